// Loads the tiles that the view asks for, a few at a time, and keeps the most recently used.
/* exported TileStore, standIns */

const PARALLEL_LOADS = 6;
const SPARE_TILES = 64;

function tileKey({ zoom, column, row }) {
  return `${zoom}/${column}/${row}`;
}

class TileStore {
  // `fetchTile(slot)` resolves to a tile's content. `onSettled(error)` follows each load.
  constructor(fetchTile, onSettled) {
    Object.assign(this, { fetchTile, onSettled, loaded: new Map(), loading: new Map(), failed: new Set(), wanted: [] });
  }

  get(slot) {
    return this.loaded.get(tileKey(slot));
  }

  get isBusy() {
    return this.loading.size > 0;
  }

  // Replaces the wish list, so tiles that have left the view before their turn are never fetched.
  want(slots) {
    this.wanted = slots;
    for (const slot of slots) {
      const [key, content] = [tileKey(slot), this.get(slot)];
      if (content) {
        this.loaded.delete(key); // A Map keeps the order of insertion, so this makes it the newest.
        this.loaded.set(key, content);
      } else if (this.loading.size < PARALLEL_LOADS && !this.failed.has(key)) {
        this.load(slot);
      }
    }
    for (const key of this.loaded.keys()) {
      if (this.loaded.size <= slots.length + SPARE_TILES) break;
      this.loaded.delete(key);
    }
  }

  // Resolves to the content, or to undefined after a failure.
  async load(slot) {
    const key = tileKey(slot);
    if (!this.loaded.has(key) && !this.loading.has(key)) this.loading.set(key, this.fetchAndKeep(slot));
    await this.loading.get(key);
    return this.get(slot);
  }

  async fetchAndKeep(slot) {
    const key = tileKey(slot);
    let failure = null;
    try {
      this.loaded.set(key, await this.fetchTile(slot));
    } catch (error) {
      this.failed.add(key);
      failure = error;
    }
    this.loading.delete(key);
    this.want(this.wanted);
    this.onSettled(failure);
  }
}

// What to draw in a slot: its own tile, or while that loads its nearest ancestor, or else its children.
// Each comes with its content, and with the place of the whole tile on the screen.
function standIns(store, slot) {
  for (let up = 0; up <= slot.zoom; up++) {
    const span = 2 ** up;
    const ancestor = { zoom: slot.zoom - up, column: slot.column >> up, row: slot.row >> up, size: slot.size * span,
      left: slot.left - slot.column % span * slot.size, top: slot.top - slot.row % span * slot.size };
    if (store.get(ancestor)) return [{ ...ancestor, content: store.get(ancestor), clip: slot }];
  }
  const size = slot.size / 2;
  return [[0, 0], [1, 0], [0, 1], [1, 1]]
    .map(([right, down]) => ({ zoom: slot.zoom + 1, column: 2 * slot.column + right, row: 2 * slot.row + down, size,
      left: slot.left + right * size, top: slot.top + down * size }))
    .filter(child => store.get(child))
    .map(child => ({ ...child, content: store.get(child), clip: child }));
}
