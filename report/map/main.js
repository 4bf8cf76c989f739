// Reads the embedded data, opens the archives and starts the page.
/* global state, byId, showFault, openArchive, readTile, decodeFeatures, TileStore, camera, viewOfBounds, glide, redraw,
   showAbout, startControls, startStreets, startSearch, startGestures, followLink, DETAIL_ZOOMS */
/* exported homeView */

const FIRST_VIEW_BYTES = 1.5e6;
const RETRY_MILLISECONDS = 5000;

// All the roofs, but from far enough away that what it takes to show them stays within FIRST_VIEW_BYTES.
function homeView() {
  const view = viewOfBounds(state.site.bounds);
  let bytes = 0;
  for (const name of ["roofs", "faces", "modules"].filter(layer => state.layers[layer])) {
    const { tiles, maxZoom } = state.layers[name].archive;
    bytes += tiles.length;
    if (bytes > FIRST_VIEW_BYTES) view.zoom = Math.min(view.zoom, (DETAIL_ZOOMS[name] || maxZoom) - 0.05);
  }
  return view;
}

async function openLayer(name, url) {
  const archive = await openArchive(url);
  const fetchTile = async ({ zoom, column, row }) => decodeFeatures(await readTile(archive, zoom, column, row));
  let retryTimer = 0;
  const retry = () => {
    store.failed.clear();
    showFault("");
    redraw();
  };
  const store = new TileStore(fetchTile, error => {
    if (error instanceof RangeError) {
      showFault(`${url} is damaged, or has changed since this page was opened: ${error.message}.`);
    } else if (error) {
      showFault(error.message);
      clearTimeout(retryTimer);
      retryTimer = setTimeout(retry, RETRY_MILLISECONDS);
    }
    redraw();
  });
  state.layers[name] = { archive, store };
}

function measureMap() {
  const { width, height } = byId("map").getBoundingClientRect();
  Object.assign(camera, { width, height });
  redraw();
}

async function startMap() {
  state.site = JSON.parse(byId("data").textContent);
  showAbout();
  startControls();
  startStreets();
  if (location.protocol === "file:") {
    throw new Error("This map needs a web server, because a browser cannot read its tiles from a folder. " +
      "Run “roofyield serve --map FOLDER” and open /map/ at the address that it prints, or put the folder on a host.");
  }
  if (!window.DecompressionStream) throw new Error("This browser is too old to read the map's tiles.");
  const { roofs, ...details } = state.site.archives;
  await Promise.all([openLayer("roofs", roofs),
    ...Object.entries(details).map(([name, url]) => openLayer(name, url).catch(error => showFault(error.message)))]);
  camera.onMove = redraw;
  measureMap();
  new ResizeObserver(measureMap).observe(byId("map"));
  startGestures();
  startSearch();
  byId("zoom-all").addEventListener("click", () => glide(homeView(), 600));
  window.addEventListener("hashchange", followLink);
  followLink();
}

document.addEventListener("DOMContentLoaded", () => startMap().catch(error => {
  showFault(error.message);
  for (const control of document.querySelectorAll("button, input, select")) control.disabled = true;
}));
