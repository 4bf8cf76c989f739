// Moves the map by mouse, touch and keyboard.
/* global byId, camera, pointAt, placeCamera, viewZoomedAt, worldPixels, glide, stopGlide, selectAtPixel, closeCard */
/* exported startGestures */

const DRAG_PIXELS = 5;
const DOUBLE_CLICK_MILLISECONDS = 300;
const REACH_PIXELS = { mouse: 6, touch: 16, keyboard: 120 };
const ARROWS = new Map([["ArrowLeft", [-1, 0]], ["ArrowRight", [1, 0]], ["ArrowUp", [0, -1]], ["ArrowDown", [0, 1]]]);

function eventPixel(event) {
  const { left, top } = byId("map").getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

function middlePixel() {
  return { x: camera.width / 2, y: camera.height / 2 };
}

function pixelsBetween(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

// Steps add up, even while the last one is under way.
function zoomBy(change, pixel = middlePixel()) {
  glide(viewZoomedAt(pixel, (camera.goal || camera).zoom + change));
}

function startPointers(canvas) {
  const pointers = new Map();
  let grip = null; // The point under the fingers, with their place and spread, and the zoom, when they came down.
  let hasDragged = false;
  let pendingClick = null;
  const fingers = () => {
    const [first, second = first] = pointers.values();
    const pixel = { x: (first.x + second.x) / 2, y: (first.y + second.y) / 2 };
    return { pixel, spread: Math.max(1, pixelsBetween(first, second)) };
  };
  const takeGrip = () => {
    grip = pointers.size > 0 ? { ...fingers(), point: pointAt(fingers().pixel), zoom: camera.zoom } : null;
  };
  // A click waits to see whether it is the first of two, because its card could cover the place of the second.
  const click = (pixel, reach) => {
    const isSecond = pendingClick && pixelsBetween(pixel, pendingClick.pixel) < 2 * REACH_PIXELS.touch;
    if (pendingClick) clearTimeout(pendingClick.timer);
    pendingClick = null;
    if (isSecond) {
      zoomBy(1, pixel);
      return;
    }
    const timer = setTimeout(() => {
      pendingClick = null;
      selectAtPixel(pixel, reach);
    }, DOUBLE_CLICK_MILLISECONDS);
    pendingClick = { pixel, timer };
  };
  canvas.addEventListener("pointerdown", event => {
    if (event.button !== 0) return;
    stopGlide();
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, eventPixel(event));
    hasDragged = pointers.size > 1;
    takeGrip();
  });
  canvas.addEventListener("pointermove", event => {
    if (!pointers.has(event.pointerId)) return;
    pointers.set(event.pointerId, eventPixel(event));
    const { pixel, spread } = fingers();
    if (pixelsBetween(pixel, grip.pixel) > DRAG_PIXELS) hasDragged = true;
    if (hasDragged) placeCamera(viewZoomedAt(pixel, grip.zoom + Math.log2(spread / grip.spread), grip.point));
  });
  const release = event => {
    if (!pointers.delete(event.pointerId)) return;
    takeGrip();
    if (hasDragged || event.type === "pointercancel") return;
    click(eventPixel(event), event.pointerType === "touch" ? REACH_PIXELS.touch : REACH_PIXELS.mouse);
  };
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
}

function onWheel(event) {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40);
  // A pinch on a touchpad comes as a wheel with Ctrl held, in much smaller steps.
  zoomBy(Math.max(-1, Math.min(1, -pixels / (event.ctrlKey ? 60 : 200))), eventPixel(event));
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (ARROWS.has(event.key)) {
    const [right, down] = ARROWS.get(event.key);
    const { x, y, zoom } = camera.goal || camera;
    const step = (event.shiftKey ? 15 : 80) / worldPixels(zoom);
    glide({ x: x + right * step, y: y + down * step, zoom });
  } else if (event.key === "+" || event.key === "=") {
    zoomBy(1);
  } else if (event.key === "-") {
    zoomBy(-1);
  } else if (event.key === "Enter" || event.key === " ") {
    selectAtPixel(middlePixel(), REACH_PIXELS.keyboard);
  } else {
    return;
  }
  event.preventDefault();
}

function startGestures() {
  const canvas = byId("map");
  startPointers(canvas);
  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.addEventListener("keydown", onKey);
  canvas.parentElement.addEventListener("keydown", event => event.key === "Escape" && closeCard());
  byId("zoom-in").addEventListener("click", () => zoomBy(1));
  byId("zoom-out").addEventListener("click", () => zoomBy(-1));
}
