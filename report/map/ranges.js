// Parts of the map's files, by range requests.
/* exported RangedFile */

class RangedFile {
  constructor(url) {
    this.url = url;
    this.whole = null; // Kept when the host ignores ranges, so that the file comes only once.
    this.headers = new Headers(); // Of the latest response.
  }

  async read(offset, length) {
    if (!this.whole) {
      const response = await this.request(`bytes=${offset}-${offset + length - 1}`);
      const bytes = new Uint8Array(await response.arrayBuffer());
      if (response.status === 206) return this.complete(bytes, length);
      this.whole = bytes;
    }
    return this.complete(this.whole.subarray(offset, offset + length), length);
  }

  async request(range) {
    let response;
    try {
      // Cached ranges of an earlier map would not fit those of this one.
      response = await fetch(this.url, { headers: { Range: range }, cache: "no-store" });
    } catch (error) {
      throw new Error(`${this.url} could not be fetched: its server does not answer.`);
    }
    if (!response.ok) throw new Error(`${this.url} could not be fetched: its server answers ${response.status}.`);
    this.headers = response.headers;
    return response;
  }

  complete(bytes, length) {
    if (bytes.length < length) throw new Error(`${this.url} is cut short.`);
    return bytes;
  }
}
