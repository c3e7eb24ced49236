/* The page's matrices, unpacked as packing.py packs them: a strip of rows at a time. */

const ESCAPE = -128;

function inflate(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

export class Matrices {
  constructor(skim) {
    this.skim = skim;
    this.position = new Int32Array(skim.order.length);
    skim.order.forEach((zone, at) => {
      this.position[zone] = at;
    });
  }

  isOrigin(zone) {
    return this.position[zone] < this.skim.origins;
  }

  /* The values from one origin, by zone; null where there is none. */
  async row({ id, step }, origin) {
    const codes = await this.codes(id, origin, this.position.length);
    const value = (code) => Number(((code - 1) * step).toPrecision(10));
    return Array.from(this.position, (at) => (codes[at] ? value(codes[at]) : null));
  }

  /* An origin's row of the element of this id, which has so many columns. */
  async codes(id, origin, columns) {
    const { stripRows, origins } = this.skim;
    const [strip, last] = [
      Math.floor(this.position[origin] / stripRows),
      this.position[origin] % stripRows,
    ];
    const buffer = await inflate(document.getElementById(id).textContent.split(" ")[strip]);
    const small = new Int8Array(
      buffer,
      0,
      Math.min(stripRows, origins - strip * stripRows) * columns,
    );
    const large = new DataView(buffer, small.length);
    const codes = new Int32Array(columns);
    let escapes = 0;
    for (let row = 0; row <= last; row++) {
      let sum = 0;
      for (let column = 0; column < columns; column++) {
        const byte = small[row * columns + column];
        sum += byte === ESCAPE ? large.getInt32(4 * escapes++, true) : byte;
        codes[column] += sum;
      }
    }
    return codes;
  }
}
