// Keeps the view in the address: #map=ZOOM/LAT/LON&measure=npv&min_kwp=5&detail=0&roof=FEATURE/LAT/LON.
// The street map is left out, since each reader must switch it on.
/* global L, state, byId, map, jumpTo, showAllRoofs, isNumber, offeredMeasures, FILTERS, readControls, selectRoof,
   closeCard */
/* exported writeLink, followLink */

let followedHash = null;

function placeText(first, place) {
  const { lat, lng } = place.wrap();
  return `${first}/${lat.toFixed(6)}/${lng.toFixed(6)}`;
}

function parsePlace(text) {
  const parts = (text || "").split("/").map(parseFloat);
  if (parts.length !== 3 || !parts.every(isNumber)) return null;
  return { first: parts[0], place: L.latLng(parts[1], parts[2]).wrap() };
}

function writeLink() {
  if (location.hash !== followedHash) return; // The reader has entered another, which is about to be followed.
  const { measure, filters, showsDetail, selection } = state;
  const fields = { map: placeText(map.getZoom(), map.getCenter()), measure, ...filters };
  if (!showsDetail) fields.detail = 0;
  if (selection && selection.kind === "roofs") {
    fields.roof = placeText(selection.feature.values.feature, selection.place);
  }
  history.replaceState(null, "", `#${String(new URLSearchParams(fields)).replace(/%2F/g, "/")}`);
  followedHash = location.hash;
}

// What a link lacks, or has wrong, takes its default.
function followLink() {
  followedHash = location.hash;
  const fields = new URLSearchParams(location.hash.slice(1));
  const [view, roof] = [parsePlace(fields.get("map")), parsePlace(fields.get("roof"))];
  byId("measure").selectedIndex = Math.max(0, offeredMeasures().indexOf(fields.get("measure")));
  for (const { name } of FILTERS) {
    const limit = parseFloat(fields.get(name));
    byId(name).value = isNumber(limit) ? limit : "";
  }
  byId("detail").checked = fields.get("detail") !== "0";
  readControls();
  // A link may have a zoom between two levels. Rounding it up could cross from cells to roofs.
  if (view) jumpTo(view.place, Math.floor(view.first));
  else showAllRoofs();
  if (roof) selectRoof(roof.place, values => values.feature === roof.first);
  else closeCard();
}
