// Finds the roof or cell at a point, and the faces of a roof.
/* global state, isNumber */
/* exported pick, facesOf */

function slotAt(point, zoom) {
  const count = 2 ** zoom;
  return { zoom, column: Math.floor(point.x * count), row: Math.floor(point.y * count) };
}

// The tiles that lie within `reach` of a point, with their features.
async function tilesNear(store, zoom, point, reach) {
  const count = 2 ** zoom;
  const first = slotAt({ x: point.x - reach, y: point.y - reach }, zoom);
  const last = slotAt({ x: point.x + reach, y: point.y + reach }, zoom);
  const tiles = [];
  for (let row = Math.max(0, first.row); row <= Math.min(count - 1, last.row); row++) {
    for (let column = first.column; column <= last.column; column++) {
      const slot = { zoom, column: (column % count + count) % count, row };
      tiles.push(store.load(slot).then(features => ({ slot, column, row, features: features || [] })));
    }
  }
  return Promise.all(tiles);
}

// The distance from x, y to a feature, which is 0 inside it.
function distanceTo({ rings }, x, y) {
  let isInside = false;
  let nearest = Infinity;
  for (const ring of rings) {
    for (let index = 0, before = ring.length - 2; index < ring.length; before = index, index += 2) {
      const [fromX, fromY] = [ring[before] - x, ring[before + 1] - y];
      const [stepX, stepY] = [ring[index] - ring[before], ring[index + 1] - ring[before + 1]];
      if ((ring[before + 1] > y) !== (ring[index + 1] > y) && fromX - fromY * stepX / stepY > 0) isInside = !isInside;
      const along = Math.max(0, Math.min(1, -(fromX * stepX + fromY * stepY) / (stepX ** 2 + stepY ** 2) || 0));
      nearest = Math.min(nearest, Math.hypot(fromX + along * stepX, fromY + along * stepY));
    }
  }
  return isInside ? 0 : nearest;
}

// Resolves to the nearest feature within `reach` whose values are wanted, or to null.
// Of two that hold the point it takes the smaller, which could not be reached otherwise.
async function pick(point, zoom, reach, isWanted = () => true) {
  const { archive, store } = state.layers.roofs;
  const count = 2 ** zoom;
  const found = [];
  for (const { slot, column, row, features } of await tilesNear(store, zoom, point, reach)) {
    for (const feature of features.filter(({ values }) => isWanted(values))) {
      const distance = distanceTo(feature, point.x * count - column, point.y * count - row) / count;
      if (distance > reach) continue;
      const { left, top, right, bottom } = feature.box;
      const centre = { x: (column + (left + right) / 2) / count, y: (row + (top + bottom) / 2) / count };
      found.push({ feature, slot, centre, distance, span: Math.max(right - left, bottom - top) / count });
    }
  }
  const [best] = found.sort((a, b) => a.distance - b.distance || a.span - b.span);
  if (!best) return null;
  return { ...best, kind: zoom === archive.maxZoom ? "roofs" : "cells", point: best.distance ? best.centre : point };
}

// Resolves to the values of a roof's faces, the most productive first.
async function facesOf({ feature, centre, span }) {
  if (!state.layers.faces) return [];
  const { archive, store } = state.layers.faces;
  // `span` is of the part in one tile, so look further, to take in the rest.
  const reach = Math.min(span + 0.5 / 2 ** archive.maxZoom, 3 / 2 ** archive.maxZoom);
  const faces = new Map();
  for (const { features } of await tilesNear(store, archive.maxZoom, centre, reach)) {
    for (const { values } of features) if (values.feature === feature.values.feature) faces.set(values.face, values);
  }
  const energy = face => isNumber(face.energy_kwh) ? face.energy_kwh : 0;
  return [...faces.values()].sort((a, b) => energy(b) - energy(a));
}
