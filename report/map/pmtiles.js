// Finds tiles in a PMTiles archive of version 3, whose directories and tiles are compressed with gzip.
/* global DecompressionStream, RangedFile, WireReader */
/* exported openArchive, readTile */

const HEADER_BYTES = 127;
const MAX_DIRECTORY_DEPTH = 4;

async function gunzip(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  try {
    return new Uint8Array(await new Response(stream).arrayBuffer());
  } catch (error) {
    throw new RangeError("it is not gzip");
  }
}

// Tiles are numbered zoom by zoom, and within a zoom along a Hilbert curve.
function tileId(zoom, column, row) {
  let id = (4 ** zoom - 1) / 3;
  let [x, y] = [column, row];
  for (let half = 2 ** zoom / 2; half >= 1; half /= 2) {
    const [isRight, isLower] = [x >= half, y >= half];
    const quadrant = isRight ? 3 - Number(isLower) : Number(isLower);
    id += quadrant * half * half;
    [x, y] = [x % half, y % half];
    if (quadrant === 0) [x, y] = [y, x];
    if (quadrant === 3) [x, y] = [half - 1 - y, half - 1 - x];
  }
  return id;
}

// An entry with a run of 0 points to a leaf directory; any other, to the data of that many tiles.
function parseDirectory(bytes) {
  const reader = new WireReader(bytes);
  const entries = [];
  for (let left = reader.varint(), id = 0; left > 0; left--) {
    id += reader.varint();
    entries.push({ id, run: 0, length: 0, offset: 0 });
  }
  for (const entry of entries) entry.run = reader.varint();
  for (const entry of entries) entry.length = reader.varint();
  let previousEnd = 0;
  for (const entry of entries) {
    const stored = reader.varint();
    entry.offset = stored === 0 ? previousEnd : stored - 1;
    previousEnd = entry.offset + entry.length;
  }
  return entries;
}

function readDirectory({ file, directories }, { offset, length }) {
  if (!directories.has(offset)) {
    const entries = file.read(offset, length).then(gunzip).then(parseDirectory);
    entries.catch(() => directories.delete(offset));
    directories.set(offset, entries);
  }
  return directories.get(offset);
}

function lastEntryUpTo(entries, id) {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle].id <= id) low = middle + 1;
    else high = middle;
  }
  return entries[low - 1];
}

async function openArchive(url) {
  const file = new RangedFile(url);
  const header = new WireReader(await file.read(0, HEADER_BYTES));
  if (String.fromCharCode(...header.take(8)) !== "PMTiles\x03") {
    throw new Error(`${url} is not a PMTiles archive of version 3.`);
  }
  const long = () => Number(header.fixed(8).getBigUint64(0, true));
  const [root, , leaves, tiles] = Array.from({ length: 4 }, () => ({ offset: long(), length: long() }));
  const [minZoom, maxZoom] = header.bytes.subarray(100, 102);
  return { file, root, leaves, tiles, minZoom, maxZoom, directories: new Map() };
}

// Resolves to the tile's bytes, of which there are none where the archive has no tile.
async function readTile(archive, zoom, column, row) {
  const id = tileId(zoom, column, row);
  let directory = archive.root;
  for (let depth = 0; depth < MAX_DIRECTORY_DEPTH; depth++) {
    const entry = lastEntryUpTo(await readDirectory(archive, directory), id);
    if (!entry || (entry.run > 0 && id >= entry.id + entry.run)) return new Uint8Array();
    if (entry.run > 0) return gunzip(await archive.file.read(archive.tiles.offset + entry.offset, entry.length));
    directory = { offset: archive.leaves.offset + entry.offset, length: entry.length };
  }
  throw new RangeError("its directories nest too deep");
}
