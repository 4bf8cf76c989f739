// What part of the world is in view. A point is in Web Mercator, from 0 to 1 eastward and southward.
/* exported camera, toPoint, toLonLat, worldPixels, pointAt, pixelOf, metresPerPixel, placeCamera, viewOfBounds,
   viewZoomedAt, glide, stopGlide, tilesInView */

const TILE_PIXELS = 256;
const MAX_ZOOM = 22;
const MAX_LATITUDE = 85.051129;
const EQUATOR_M = 40075017;
const RADIANS = Math.PI / 180;

// `goal` is the view that a glide is heading for.
const camera = { x: 0.5, y: 0.5, zoom: 0, width: 1, height: 1, goal: null, onMove: () => {} };

function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

function toPoint(lon, lat) {
  const northing = Math.asinh(Math.tan(clamp(lat, -MAX_LATITUDE, MAX_LATITUDE) * RADIANS));
  return { x: lon / 360 + 0.5, y: clamp(0.5 - northing / (2 * Math.PI), 0, 1) };
}

function toLonLat({ x, y }) {
  return { lon: (x - Math.floor(x) - 0.5) * 360, lat: Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS };
}

function worldPixels(zoom = camera.zoom) {
  return TILE_PIXELS * 2 ** zoom;
}

function pointAt(pixel) {
  return {
    x: camera.x + (pixel.x - camera.width / 2) / worldPixels(),
    y: camera.y + (pixel.y - camera.height / 2) / worldPixels(),
  };
}

// The world repeats eastward, and this takes the nearest copy of the point.
function eastOfCamera(point) {
  return point.x - camera.x - Math.round(point.x - camera.x);
}

function pixelOf(point) {
  return {
    x: camera.width / 2 + eastOfCamera(point) * worldPixels(),
    y: camera.height / 2 + (point.y - camera.y) * worldPixels(),
  };
}

function metresPerPixel() {
  return EQUATOR_M * Math.cos(toLonLat(camera).lat * RADIANS) / worldPixels();
}

function placeCamera({ x, y, zoom = camera.zoom }) {
  Object.assign(camera, { x: x - Math.floor(x), y: clamp(y, 0, 1), zoom: clamp(zoom, 0, MAX_ZOOM) });
  camera.onMove();
}

function viewOfBounds([west, south, east, north]) {
  const [low, high] = [toPoint(west, north), toPoint(east < west ? east + 360 : east, south)];
  const fit = 0.9 * Math.min(camera.width / (high.x - low.x), camera.height / (high.y - low.y));
  return { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2, zoom: clamp(Math.log2(fit / TILE_PIXELS), 0, 19) };
}

// The view at `wantedZoom` that has `point` under `pixel`.
function viewZoomedAt(pixel, wantedZoom, point = pointAt(pixel)) {
  const zoom = clamp(wantedZoom, 0, MAX_ZOOM);
  return {
    x: point.x - (pixel.x - camera.width / 2) / worldPixels(zoom),
    y: point.y - (pixel.y - camera.height / 2) / worldPixels(zoom),
    zoom,
  };
}

function stopGlide() {
  camera.goal = null;
}

// The centre moves in step with the scale, which keeps the point that is zoomed about under its pixel.
function glide(view, milliseconds = 250) {
  const from = { x: camera.x, y: camera.y, zoom: camera.zoom };
  const goal = { x: from.x + eastOfCamera(view), y: view.y, zoom: view.zoom };
  const zoomChange = goal.zoom - from.zoom;
  const isInstant = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const start = performance.now();
  const step = () => {
    if (camera.goal !== goal) return;
    const elapsed = isInstant ? 1 : Math.min(1, (performance.now() - start) / milliseconds);
    const eased = 1 - (1 - elapsed) ** 2;
    const share = Math.abs(zoomChange) < 1e-6 ? eased : (1 - 2 ** (-zoomChange * eased)) / (1 - 2 ** -zoomChange);
    if (elapsed < 1) requestAnimationFrame(step);
    else stopGlide();
    placeCamera({
      x: from.x + share * (goal.x - from.x),
      y: from.y + share * (goal.y - from.y),
      zoom: from.zoom + eased * zoomChange,
    });
  };
  camera.goal = goal;
  requestAnimationFrame(step);
}

// The tiles of `zoom` that the view touches, the middle first, each with its place on the screen.
function tilesInView(zoom) {
  const count = 2 ** zoom;
  const size = worldPixels() / count;
  const corner = pointAt({ x: 0, y: 0 });
  const slots = [];
  for (let row = Math.max(0, Math.floor(corner.y * count)); row < count; row++) {
    const top = (row - corner.y * count) * size;
    if (top >= camera.height) break;
    for (let column = Math.floor(corner.x * count); ; column++) {
      const left = (column - corner.x * count) * size;
      if (left >= camera.width) break;
      slots.push({ zoom, column: (column % count + count) % count, row, left, top, size });
    }
  }
  const distance = ({ left, top }) => Math.hypot(2 * left + size - camera.width, 2 * top + size - camera.height);
  return slots.sort((a, b) => distance(a) - distance(b));
}
