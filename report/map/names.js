// Looks names up in names.txt: lines of key, name, longitude and latitude, sorted by the key's bytes.
/* global RangedFile */
/* exported NameIndex */

// JavaScript's own order is that of UTF-16, which differs from UTF-8's beyond U+FFFF.
function sortsBefore(a, b) {
  const [first, second] = [a, b].map(text => new TextEncoder().encode(text));
  const index = first.findIndex((byte, at) => byte !== second[at]);
  return index < 0 ? first.length < second.length : first[index] < second[index];
}

class NameIndex {
  // `blocks` has the first key and the offset of each part of the file.
  constructor({ file, size, blocks }) {
    Object.assign(this, { file: new RangedFile(file), size, blocks, latest: null });
  }

  async lines(block) {
    if (this.latest && this.latest.block === block) return this.latest.lines;
    const start = this.blocks[block][1];
    const end = block + 1 < this.blocks.length ? this.blocks[block + 1][1] : this.size;
    const lines = new TextDecoder().decode(await this.file.read(start, end - start)).split("\n");
    this.latest = { block, lines };
    return lines;
  }

  // Resolves to at most `limit` places that have a key beginning with `text`.
  async find(text, limit) {
    // Letter by letter, since a whole word's last sigma would become a final sigma.
    const prefix = Array.from(text.normalize("NFC").replace(/\s+/g, " "), letter => letter.toLowerCase()).join("");
    const first = Math.max(0, this.blocks.filter(([key]) => sortsBefore(key, prefix)).length - 1);
    const places = new Map(); // Two words of one name can both match.
    for (let block = first; block < this.blocks.length && places.size < limit; block++) {
      if (block > first && !this.blocks[block][0].startsWith(prefix)) break;
      for (const line of (await this.lines(block)).filter(item => item.startsWith(prefix))) {
        const [key, name, lon, lat] = line.split("\t");
        places.set(line.slice(key.length), { name, lon: Number(lon), lat: Number(lat) });
      }
    }
    return [...places.values()].slice(0, limit);
  }
}
