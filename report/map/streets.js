// The street map. It comes from another host, so nothing is fetched until the reader switches it on.
/* global L, state, byId, map, showFault, showCredits */
/* exported startStreets */

function startStreets() {
  const template = state.site.street_map;
  byId("streets").parentElement.hidden = !template;
  if (!template) return;
  const [, host = location.host] = template.match(/^(?:\w+:)?\/\/([^/]+)/) || [];
  const credit = /(^|\.)openstreetmap\.\w+$/.test(host) ? "© OpenStreetMap contributors" : host;
  const url = template.replace(/{(?![zxy]})/g, "%7B"); // Leaflet throws at a placeholder that it does not know.
  const streets = L.tileLayer(url, { maxZoom: map.getMaxZoom(), maxNativeZoom: 19, opacity: 0.6 });
  streets.on("tileerror", () => map.hasLayer(streets) && showFault("The street map could not be loaded."));
  byId("streets-label").textContent = `Street map (tells ${host} which area you are viewing)`;
  byId("streets").addEventListener("change", ({ target }) => {
    if (target.checked) streets.addTo(map);
    else streets.remove();
    showFault("");
    showCredits(target.checked ? [`Street map: ${credit}.`] : []);
  });
}
