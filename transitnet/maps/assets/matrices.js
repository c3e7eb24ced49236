/* The page's matrices, unpacked as tiles.py packs them. One is held at a time. */
class Matrices {
  constructor(skim, elements) {
    this.skim = skim;
    this.elements = elements;
    this.size = skim.order.length;
    this.position = new Int32Array(this.size);
    skim.order.forEach((zone, at) => { this.position[zone] = at; });
    this.held = { matrix: -1 };
  }

  isOrigin(zone) {
    return this.position[zone] < this.skim.origins;
  }

  /* The values from one origin, by zone; null where there is none. */
  async row(matrix, origin) {
    if (this.held.matrix !== matrix) this.held = { matrix, codes: this.unpack(matrix) };
    const codes = await this.held.codes;
    const { step } = this.skim.matrices[matrix];
    const start = this.position[origin] * this.size;
    return Array.from(this.position, (at) => {
      const code = codes[start + at];
      return code ? Number(((code - 1) * step).toPrecision(10)) : null;
    });
  }

  async unpack(matrix) {
    const codes = new Int32Array(this.skim.origins * this.size);
    const tiles = this.elements[matrix].textContent.split(" ");
    await Promise.all(tiles.map(async (tile, at) => {
      this.place(await Matrices.inflate(tile), this.skim.frames[at], codes);
    }));
    return codes;
  }

  static inflate(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
    return new Response(stream).arrayBuffer();
  }

  place(buffer, [top, rows, left, columns], codes) {
    const ESCAPE = -128;
    const small = new Int8Array(buffer, 0, rows * columns);
    const large = new DataView(buffer, rows * columns);
    let escapes = 0;
    for (let row = 0; row < rows; row++) {
      const start = (top + row) * this.size + left;
      let sum = 0;
      for (let column = 0; column < columns; column++) {
        const byte = small[row * columns + column];
        sum += byte === ESCAPE ? large.getInt32(4 * escapes++, true) : byte;
        codes[start + column] = row ? sum + codes[start + column - this.size] : sum;
      }
    }
  }
}
