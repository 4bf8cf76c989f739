// The map: the atlas's layers with their legend, and optional streets.
/* global L, byId, html, setChildren, formatNumber */
/* exported map, showAtlas, startStreets */

const MAX_ZOOM = 22;
const map = L.map("map", { maxZoom: MAX_ZOOM, zoomAnimation: false, fadeAnimation: false, worldCopyJump: true })
  .setView([15, 0], 2);
const atlasTiles = L.tileLayer("", { maxZoom: MAX_ZOOM, zIndex: 2 });
map.attributionControl.setPrefix("");
L.control.scale({ imperial: false }).addTo(map);

function showLayer(layer) {
  atlasTiles.setUrl(`/api/atlas/tile?layer=${encodeURIComponent(layer.name)}&z={z}&x={x}&y={y}`).addTo(map);
  const labels = [formatNumber(layer.min), (layer.unit || "").replace("m2", "m²"), formatNumber(layer.max)];
  setChildren(byId("ramp-labels"), labels.map(text => html("span", {}, text)));
}

function showAtlas({ layers, bounds, colours, credit }) {
  byId("credit").textContent = layers.length ? credit : "The server has no atlas to draw.";
  if (bounds) map.fitBounds([[bounds[1], bounds[0]], [bounds[3], bounds[2]]], { animate: false });
  if (!layers.length) return;
  const select = setChildren(byId("layer"), layers.map(layer => html("option", {}, layer.name)));
  select.selectedIndex = Math.max(0, layers.findIndex(layer => layer.name === "GHI"));
  select.addEventListener("change", () => showLayer(layers[select.selectedIndex]));
  byId("ramp").style.background = `linear-gradient(to right, ${colours.join(", ")})`;
  byId("legend").hidden = false;
  showLayer(layers[select.selectedIndex]);
}

function startStreets(tilesUrl) {
  const streets = L.tileLayer(tilesUrl, {
    maxZoom: MAX_ZOOM,
    maxNativeZoom: 19,
    attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  });
  streets.on("tileerror", () => { byId("found").textContent = "Street tiles could not be loaded."; });
  byId("streets").addEventListener("change", ({ target }) => {
    if (target.checked) streets.addTo(map);
    else streets.remove();
    atlasTiles.setOpacity(target.checked ? 0.35 : 1);
  });
}
