// Decodes a Mapbox Vector Tile of version 2. Coordinates are scaled to a `square`: its left, top and side.
/* global L, BigInt, WireReader, unzigzag */
/* exported decodeFeatures */

const POINT_GEOMETRY = 1;
const COMMAND = { moveTo: 1, closePath: 7 };
const utf8 = new TextDecoder();

// An integer that a number cannot hold, such as a long identifier, keeps its digits as text.
function exactInteger(long) {
  return Number.isSafeInteger(Number(long)) ? Number(long) : String(long);
}

function decodeValue(bytes) {
  const reader = new WireReader(bytes);
  const signed = long => (long >> 1n) ^ -(long & 1n);
  let value;
  reader.fields({
    1: () => { value = utf8.decode(reader.delimited()); },
    2: () => { value = Number(reader.fixed(4).getFloat32(0, true).toPrecision(7)); },
    3: () => { value = reader.fixed(8).getFloat64(0, true); },
    4: () => { value = exactInteger(BigInt.asIntN(64, reader.longVarint())); },
    5: () => { value = exactInteger(reader.longVarint()); },
    6: () => { value = exactInteger(signed(reader.longVarint())); },
    7: () => { value = String(reader.varint() !== 0); },
  });
  return value;
}

// Each ring is x, y, x, y and so on. A point is a ring of one vertex.
function decodeGeometry(bytes, extent, { left, top, side }) {
  const reader = new WireReader(bytes);
  const rings = [];
  const box = new L.Bounds();
  let [x, y] = [left, top];
  while (reader.hasMore) {
    const command = reader.varint();
    if ((command & 7) === COMMAND.closePath) continue;
    for (let count = command >>> 3; count > 0; count--) {
      x += unzigzag(reader.varint()) * side / extent;
      y += unzigzag(reader.varint()) * side / extent;
      if ((command & 7) === COMMAND.moveTo) rings.push([]);
      rings[rings.length - 1].push(x, y);
      box.extend([x, y]);
    }
  }
  return { rings, box };
}

function decodeFeature(bytes, { keys, values, extent, square }) {
  const reader = new WireReader(bytes);
  // Without a prototype, a column may have any name.
  const feature = { values: Object.create(null), isPoint: false, rings: [], box: null };
  reader.fields({
    2: () => {
      const tags = new WireReader(reader.delimited());
      while (tags.hasMore) {
        const key = keys[tags.varint()];
        feature.values[key] = values[tags.varint()];
      }
    },
    3: () => { feature.isPoint = reader.varint() === POINT_GEOMETRY; },
    4: () => Object.assign(feature, decodeGeometry(reader.delimited(), extent, square)),
  });
  return feature;
}

function decodeLayer(bytes, square) {
  const reader = new WireReader(bytes);
  const layer = { keys: [], values: [], extent: 4096, square };
  const features = [];
  reader.fields({
    2: () => features.push(reader.delimited()),
    3: () => layer.keys.push(utf8.decode(reader.delimited())),
    4: () => layer.values.push(decodeValue(reader.delimited())),
    5: () => { layer.extent = reader.varint(); },
  });
  return features.map(feature => decodeFeature(feature, layer)).filter(feature => feature.rings.length > 0);
}

// Each of the map's tiles has one layer, which its archive and zoom imply.
function decodeFeatures(bytes, square) {
  const reader = new WireReader(bytes);
  const layers = [];
  reader.fields({ 3: () => layers.push(decodeLayer(reader.delimited(), square)) });
  return layers.flat();
}
