// The wire format of Protocol Buffers, whose varints PMTiles directories use too.
/* global BigInt */
/* exported WireReader, unzigzag */

const WIRE_TYPE = { varint: 0, fixed64: 1, delimited: 2, fixed32: 5 };

function unzigzag(value) {
  return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
}

class WireReader {
  constructor(bytes) {
    this.bytes = bytes;
    this.position = 0;
  }

  get hasMore() {
    return this.position < this.bytes.length;
  }

  // Exact up to 2^53. JavaScript's shifts have only 32 bits, so this multiplies.
  varint() {
    let value = 0;
    for (let weight = 1; this.hasMore; weight *= 128) {
      const byte = this.bytes[this.position++];
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw new RangeError("a number is cut short");
  }

  // All 64 bits, as a BigInt.
  longVarint() {
    const start = this.position;
    this.varint();
    return this.bytes.subarray(start, this.position)
      .reduceRight((value, byte) => value << 7n | BigInt(byte & 127), 0n);
  }

  take(length) {
    this.position += length;
    if (this.position > this.bytes.length) throw new RangeError("a field is cut short");
    return this.bytes.subarray(this.position - length, this.position);
  }

  delimited() {
    return this.take(this.varint());
  }

  fixed(length) {
    const bytes = this.take(length);
    return new DataView(bytes.buffer, bytes.byteOffset, length);
  }

  // Calls `readers[number]` to read each field of a message, and skips the fields that have none.
  fields(readers) {
    while (this.hasMore) {
      const key = this.varint();
      if (readers[key >> 3]) readers[key >> 3]();
      else this.skip(key & 7);
    }
  }

  skip(type) {
    if (type === WIRE_TYPE.varint) this.varint();
    else if (type === WIRE_TYPE.fixed64) this.take(8);
    else if (type === WIRE_TYPE.delimited) this.delimited();
    else if (type === WIRE_TYPE.fixed32) this.take(4);
    else throw new RangeError("a field has an unknown type");
  }
}
