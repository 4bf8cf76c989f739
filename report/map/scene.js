// Decides what each frame shows: which tiles of which layers, and in what colours.
/* global state, byId, camera, tilesInView, standIns, colouringOf, classify, colourOf, COLOURS, passesFilters,
   clearCanvas, paintImage, paintCells, paintShapes, paintOutline, paintPin, visibleFeatures, showLegend, showScale,
   writeLink */
/* exported redraw, tileZoom, DETAIL_ZOOMS */

const DETAIL_ZOOMS = { faces: 18, modules: 19 };
const EDGE_ZOOM = 16.5;
const MAX_STREET_ZOOM = 19;
const REST_MILLISECONDS = 150;

// `classes` holds the colours of each level, since a cell's sums grow with its size. They change only at rest.
const scene = { classes: new Map(), isFramePending: false, restTimer: 0 };

function tileZoom() {
  const { minZoom, maxZoom } = state.layers.roofs.archive;
  return Math.max(minZoom, Math.min(maxZoom, Math.floor(camera.zoom + 1e-6)));
}

function kindAt(zoom) {
  return zoom === state.layers.roofs.archive.maxZoom ? "roofs" : "cells";
}

function wantTiles(store, slots) {
  store.want(slots);
  return slots.flatMap(slot => standIns(store, slot));
}

function detailTiles(name) {
  const layer = state.layers[name];
  if (!layer) return [];
  const { maxZoom } = layer.archive;
  const isShown = state.showsDetail && kindAt(tileZoom()) === "roofs" &&
    camera.zoom >= Math.max(DETAIL_ZOOMS[name], maxZoom);
  return wantTiles(layer.store, isShown ? tilesInView(maxZoom) : []);
}

function tilesOfFrame() {
  const faces = detailTiles("faces");
  return {
    streets: state.streets
      ? wantTiles(state.streets, tilesInView(Math.min(MAX_STREET_ZOOM, Math.round(camera.zoom)))) : [],
    roofs: wantTiles(state.layers.roofs.store, tilesInView(tileZoom())),
    faces: faces.some(tile => visibleFeatures(tile).length > 0) ? faces : [],
    modules: detailTiles("modules"),
  };
}

// The classes of the `tiles` of one zoom. They come from whole tiles, so a small move does not change them.
function classesOf(kind, zoom, tiles, isRenewed) {
  const level = `${kind} ${zoom} ${state.measure}`;
  const kept = scene.classes.get(level);
  if (kept && kept.highest !== undefined && !isRenewed) return kept;
  const contents = new Set(tiles.filter(tile => tile.zoom === zoom).map(tile => tile.content));
  scene.classes.set(level, classify([...contents].flat(), colouringOf(kind)));
  return scene.classes.get(level);
}

// The classes that the legend explains.
function leadingClasses({ roofs, faces }, isRenewed) {
  if (faces.length > 0) return classesOf("faces", faces[0].zoom, faces, isRenewed);
  return classesOf(kindAt(tileZoom()), tileZoom(), roofs, isRenewed);
}

// Returns the `feature` numbers of the roofs in view that the filters leave out.
function paintRoofs(context, { roofs, faces }) {
  const filtered = new Set();
  for (const tile of roofs) {
    const classes = classesOf(kindAt(tile.zoom), tile.zoom, roofs);
    if (classes.kind === "cells") {
      paintCells(context, tile, values => colourOf(classes, values));
      continue;
    }
    paintShapes(context, tile, values => {
      if (passesFilters(values)) return faces.length > 0 ? COLOURS.underFaces : colourOf(classes, values);
      filtered.add(values.feature);
      return COLOURS.filtered;
    }, camera.zoom >= EDGE_ZOOM);
  }
  return filtered;
}

function paintDetail(context, frame, filtered) {
  const unlessFiltered = fillOf => values => !filtered.has(values.feature) && fillOf(values);
  const classes = leadingClasses(frame);
  for (const tile of frame.faces) paintShapes(context, tile, unlessFiltered(values => colourOf(classes, values)), true);
  for (const tile of frame.modules) paintShapes(context, tile, unlessFiltered(() => COLOURS.module), true);
}

function paintSelection(context, tiles) {
  const { kind, slot, feature } = state.selection;
  const isSameTile = tile => tile.column === slot.column && tile.row === slot.row;
  const isSame = (other, tile) => kind === "roofs" ? other.values.feature === feature.values.feature
    : isSameTile(tile) && other.box.left === feature.box.left && other.box.top === feature.box.top;
  for (const tile of tiles.filter(({ zoom }) => zoom === slot.zoom)) {
    paintOutline(context, tile, tile.content.filter(other => isSame(other, tile)));
  }
}

function paintFrame(frame) {
  const context = clearCanvas(byId("map"));
  context.globalAlpha = 0.6;
  for (const tile of frame.streets) paintImage(context, tile);
  context.globalAlpha = state.streets && kindAt(tileZoom()) === "cells" ? 0.7 : 1;
  const filtered = paintRoofs(context, frame);
  context.globalAlpha = 1;
  paintDetail(context, frame, filtered);
  if (state.selection) paintSelection(context, frame.roofs);
  if (state.pin) paintPin(context, state.pin);
  showScale();
}

function rest() {
  if (camera.goal) return;
  const frame = tilesOfFrame();
  writeLink();
  if (Object.values(state.layers).some(layer => layer.store.isBusy)) {
    byId("status").textContent = "Loading…";
    return;
  }
  const hasAny = tiles => tiles.some(tile => visibleFeatures(tile).length > 0);
  showLegend(leadingClasses(frame, true), hasAny(frame.modules));
  paintFrame(frame);
  byId("status").textContent = hasAny(frame.roofs) || !byId("fault").hidden ? "" : "No roofs in view";
  byId("map").setAttribute("aria-busy", "false");
}

// Draws once in the next frame, however often it is called.
function redraw() {
  if (scene.isFramePending) return;
  scene.isFramePending = true;
  clearTimeout(scene.restTimer);
  byId("map").setAttribute("aria-busy", "true");
  requestAnimationFrame(() => {
    scene.isFramePending = false;
    paintFrame(tilesOfFrame());
    scene.restTimer = setTimeout(rest, REST_MILLISECONDS);
  });
}
