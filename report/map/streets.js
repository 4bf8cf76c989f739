// The street map. It comes from another host, so nothing is fetched until the reader switches it on.
/* global state, byId, TileStore, redraw, showFault, showCredits */
/* exported startStreets */

function loadStreetTile({ zoom, column, row }) {
  return new Promise((resolve, reject) => {
    const image = new Image();
    image.addEventListener("load", () => resolve(image));
    image.addEventListener("error", () => reject(new Error("The street map could not be loaded.")));
    image.src = state.site.street_map.replace(/{z}/g, zoom).replace(/{x}/g, column).replace(/{y}/g, row);
  });
}

function startStreets() {
  const template = state.site.street_map;
  byId("streets").parentElement.hidden = !template;
  if (!template) return;
  const [, host = location.host] = template.match(/^(?:\w+:)?\/\/([^/]+)/) || [];
  const credit = /(^|\.)openstreetmap\.\w+$/.test(host) ? "© OpenStreetMap contributors" : host;
  byId("streets-label").textContent = `Street map (tells ${host} which area you are viewing)`;
  byId("streets").addEventListener("change", ({ target }) => {
    if (state.streets) state.streets.want([]);
    state.streets = !target.checked ? null : new TileStore(loadStreetTile, error => {
      if (error && state.streets) showFault(error.message);
      redraw();
    });
    showFault("");
    showCredits(target.checked ? [`Street map: ${credit}.`] : []);
    redraw();
  });
}
