// Puts tiles on the canvas. A tile here has its `content`, its `left`, `top` and `size`, and the square to `clip` to.
/* global camera, pixelOf, COLOURS, edgeOf */
/* exported clearCanvas, paintImage, paintCells, paintShapes, paintOutline, paintPin, visibleFeatures */

const SMALLEST_PIXELS = 2;
const EDGE_PIXELS = 0.6;
const POINT_RADIUS_PIXELS = 4;

function clearCanvas(canvas) {
  const [width, height] = [camera.width, camera.height].map(pixels => Math.round(pixels * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, camera.width, camera.height);
  context.lineJoin = "round";
  return context;
}

// A rectangle on whole pixels of the device, so that neighbours meet without a seam.
function snapped(left, top, width, height) {
  const snap = pixels => Math.round(pixels * devicePixelRatio) / devicePixelRatio;
  return [snap(left), snap(top), snap(left + width) - snap(left), snap(top + height) - snap(top)];
}

function withinTile(context, { clip }, paint) {
  context.save();
  context.beginPath();
  context.rect(...snapped(clip.left, clip.top, clip.size, clip.size));
  context.clip();
  paint();
  context.restore();
}

function visibleFeatures({ content, left, top, size, clip }) {
  const margin = 2 * POINT_RADIUS_PIXELS;
  const west = (Math.max(clip.left, 0) - margin - left) / size;
  const north = (Math.max(clip.top, 0) - margin - top) / size;
  const east = (Math.min(clip.left + clip.size, camera.width) + margin - left) / size;
  const south = (Math.min(clip.top + clip.size, camera.height) + margin - top) / size;
  return content.filter(({ box }) => box.right >= west && box.left <= east && box.bottom >= north && box.top <= south);
}

function paintImage(context, tile) {
  withinTile(context, tile, () =>
    context.drawImage(tile.content, ...snapped(tile.left, tile.top, tile.size, tile.size)));
}

function paintCells(context, tile, fillOf) {
  const { left, top, size } = tile;
  withinTile(context, tile, () => {
    for (const { box, values } of visibleFeatures(tile)) {
      context.fillStyle = fillOf(values);
      context.fillRect(...snapped(left + box.left * size, top + box.top * size, (box.right - box.left) * size,
        (box.bottom - box.top) * size));
    }
  });
}

function tracePolygon(context, { rings }, { left, top, size }) {
  for (const ring of rings) {
    context.moveTo(left + ring[0] * size, top + ring[1] * size);
    for (let index = 2; index < ring.length; index += 2) {
      context.lineTo(left + ring[index] * size, top + ring[index + 1] * size);
    }
    context.closePath();
  }
}

function tracePoints(context, { rings }, { left, top, size }) {
  for (const [x, y] of rings) {
    context.moveTo(left + x * size + POINT_RADIUS_PIXELS, top + y * size);
    context.arc(left + x * size, top + y * size, POINT_RADIUS_PIXELS, 0, 2 * Math.PI);
  }
}

function trace(context, feature, tile) {
  context.beginPath();
  if (feature.isPoint) tracePoints(context, feature, tile);
  else tracePolygon(context, feature, tile);
}

// A dot reaches past its tile's edge, and a polygon must not: it was cut there.
function paintEach(context, tile, features, paint) {
  withinTile(context, tile, () => features.filter(feature => !feature.isPoint).forEach(paint));
  features.filter(feature => feature.isPoint).forEach(paint);
}

// A feature for which `fillOf` gives no colour is left out. One too small to see is drawn as a speck.
function paintShapes(context, tile, fillOf, hasEdges) {
  const { left, top, size } = tile;
  context.lineWidth = EDGE_PIXELS;
  paintEach(context, tile, visibleFeatures(tile), feature => {
    const { box, isPoint, values } = feature;
    const fill = fillOf(values);
    if (!fill) return;
    context.fillStyle = fill;
    if (!isPoint && Math.max(box.right - box.left, box.bottom - box.top) * size < SMALLEST_PIXELS) {
      context.fillRect(left + box.left * size, top + box.top * size, SMALLEST_PIXELS, SMALLEST_PIXELS);
      return;
    }
    trace(context, feature, tile);
    context.fill("evenodd");
    if (!hasEdges || fill === COLOURS.filtered) return;
    context.strokeStyle = edgeOf(fill);
    context.stroke();
  });
}

function strokeWithHalo(context) {
  for (const [strokeStyle, lineWidth] of [["#fff", 6], [COLOURS.selection, 3]]) {
    Object.assign(context, { strokeStyle, lineWidth });
    context.stroke();
  }
}

function paintOutline(context, tile, features) {
  paintEach(context, tile, features, feature => {
    trace(context, feature, tile);
    strokeWithHalo(context);
  });
}

function paintPin(context, point) {
  const { x, y } = pixelOf(point);
  context.beginPath();
  context.arc(x, y, 7, 0, 2 * Math.PI);
  strokeWithHalo(context);
}
