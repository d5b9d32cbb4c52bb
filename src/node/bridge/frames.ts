/*
 * A message between Python and the engine, little-endian throughout:
 *
 *     "heom", u32 bytes of text, u64 count of numbers
 *     the text: JSON in UTF-8, padded with spaces to a multiple of 8 bytes
 *     the numbers, as float64
 *
 * python/src/webheom/_wire.py is the other end.
 */
const MAGIC = Buffer.from('heom');
const HEADER_BYTES = 16;

export interface Frame {
  text: string;
  /** Laid end to end. A frame that was read has one. */
  arrays: Float64Array[];
}

export function bytesOf({ text, arrays }: Frame): Uint8Array[] {
  const textBytes = 8 * Math.ceil(Buffer.byteLength(text) / 8);
  const head = Buffer.alloc(HEADER_BYTES + textBytes, ' ');
  MAGIC.copy(head);
  head.writeUInt32LE(textBytes, 4);
  head.writeBigUInt64LE(BigInt(arrays.reduce((count, { length }) => count + length, 0)), 8);
  head.write(text, HEADER_BYTES);
  return [head, ...arrays.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength))];
}

/** Joins the chunks of a stream into frames. */
export class FrameReader {
  #target = new Uint8Array(HEADER_BYTES);
  #filled = 0;
  /** Undefined while the header is being read. */
  #textBytes: number | undefined;

  *read(chunk: Uint8Array): Generator<Frame> {
    for (let start = 0; start < chunk.length; ) {
      const piece = chunk.subarray(start, start + this.#target.length - this.#filled);
      this.#target.set(piece, this.#filled);
      start += piece.length;
      this.#filled += piece.length;
      if (this.#filled < this.#target.length) return;
      const whole = Buffer.from(this.#target.buffer);
      const textBytes = this.#textBytes;
      this.#filled = 0;
      if (textBytes === undefined) {
        if (!MAGIC.equals(whole.subarray(0, MAGIC.length))) throw new Error('The input is not a webheom message');
        this.#textBytes = whole.readUInt32LE(4);
        this.#target = new Uint8Array(this.#textBytes + 8 * Number(whole.readBigUInt64LE(8)));
      } else {
        this.#textBytes = undefined;
        this.#target = new Uint8Array(HEADER_BYTES);
        yield { text: whole.toString('utf8', 0, textBytes), arrays: [new Float64Array(whole.buffer, textBytes)] };
      }
    }
  }
}
