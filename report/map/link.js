// Keeps the view in the address: #map=ZOOM/LAT/LON&measure=npv&min_kwp=5&detail=0&roof=FEATURE/LAT/LON.
// The street map is left out, since each reader must switch it on.
/* global state, byId, camera, toPoint, toLonLat, placeCamera, stopGlide, isNumber, offeredMeasures, FILTERS,
   readControls, selectRoof, closeCard, homeView */
/* exported writeLink, followLink */

let followedHash = null;

function placeText(first, point) {
  const { lat, lon } = toLonLat(point);
  return `${first}/${lat.toFixed(6)}/${lon.toFixed(6)}`;
}

function parsePlace(text) {
  const parts = (text || "").split("/").map(parseFloat);
  return parts.length === 3 && parts.every(isNumber) ? { first: parts[0], point: toPoint(parts[2], parts[1]) } : null;
}

function writeLink() {
  if (location.hash !== followedHash) return; // The reader has entered another, which is about to be followed.
  const { measure, filters, showsDetail, selection } = state;
  // Rounding the zoom up could cross from cells to roofs.
  const fields = { map: placeText(Math.floor(camera.zoom * 100 + 1e-4) / 100, camera), measure, ...filters };
  if (!showsDetail) fields.detail = 0;
  if (selection && selection.kind === "roofs") {
    fields.roof = placeText(selection.feature.values.feature, selection.point);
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
  stopGlide();
  placeCamera(view ? { ...view.point, zoom: view.first } : homeView());
  if (roof) selectRoof(roof.point, values => values.feature === roof.first);
  else closeCard();
}
