// Opens and closes the card, for a click, a key, a search or a link.
/* global state, byId, html, showSection, camera, pointAt, pixelOf, worldPixels, viewZoomedAt, glide, pick, facesOf,
   roofTitle, roofCard, cellCard, redraw, tileZoom */
/* exported selectAtPixel, selectRoof, closeCard */

const NAMED_ROOF_REACH = 5e-6; // About 200 m at the equator: the middle of a courtyard is not on its roof.
let latestSelection = 0;

function closeCard() {
  latestSelection++;
  if (byId("card").contains(document.activeElement)) byId("map").focus();
  state.selection = null;
  byId("card").hidden = true;
  redraw();
}

// Moves the map if the card hides the point. The card is along the bottom on a phone, and else on the right.
function keepInSight(point) {
  const { offsetLeft: left, offsetTop: top, offsetHeight: height } = byId("card");
  const { width, height: mapHeight } = byId("map").getBoundingClientRect();
  Object.assign(camera, { width, height: mapHeight }); // On a phone, opening the card has just resized the map.
  const pixel = pixelOf(point);
  if (pixel.x < left - 20 || pixel.y < top - 20 || pixel.y > top + height + 20) return;
  const free = left === 0 ? { x: width / 2, y: top / 2 } : { x: left / 2, y: pixel.y };
  glide(viewZoomedAt(free, camera.zoom, point));
}

function showCard(selection, faces) {
  const { kind, feature, centre, point } = selection;
  const zoomIn = () => {
    closeCard();
    glide({ ...centre, zoom: camera.zoom + 3 }, 600);
  };
  const close = html("button", { id: "card-close", "aria-label": "Close" }, "×");
  close.addEventListener("click", closeCard);
  const title = kind === "roofs" ? roofTitle(feature.values) : "All roofs in this square";
  const card = showSection("card", close, html("h2", { id: "card-title" }, title),
    kind === "roofs" ? roofCard(selection, faces) : cellCard(feature.values, zoomIn));
  card.scrollTop = 0;
  card.focus({ preventScroll: true });
  state.selection = selection;
  keepInSight(point);
  redraw();
}

// Shows what `picking` finds, unless the reader has chosen something else by then.
async function select(picking) {
  const turn = ++latestSelection;
  const selection = await picking;
  const faces = selection && selection.kind === "roofs" ? await facesOf(selection) : [];
  if (turn !== latestSelection) return;
  if (selection) showCard(selection, faces);
  else closeCard();
}

function selectAtPixel(pixel, reachPixels) {
  state.pin = null;
  return select(pick(pointAt(pixel), tileZoom(), reachPixels / worldPixels()));
}

// The roof near `point` whose values are wanted, or without `isWanted` the roof under it.
function selectRoof(point, isWanted) {
  return select(pick(point, state.layers.roofs.archive.maxZoom, isWanted ? NAMED_ROOF_REACH : 0, isWanted));
}
