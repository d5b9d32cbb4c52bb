/** A 64-bit digest of plain data and typed arrays, to tell one piece of work from another. It is not cryptographic. */
export function fingerprint(data: unknown): string {
  let [low, high] = [0x811c9dc5, 0x2545f491];
  const absorb = (words: ArrayLike<number>) => {
    for (let k = 0; k < words.length; k++) {
      low = Math.imul(low ^ words[k], 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high + words[k], 0x85ebca6b) ^ low;
      high = (high << 13) | (high >>> 19);
    }
  };
  const text = JSON.stringify(data, (key, value) => {
    if (value instanceof Uint8Array && key === 'conjugate') return value.join('');
    if (!(value instanceof Float64Array || value instanceof Uint32Array)) return value;
    absorb(new Uint32Array(value.buffer, value.byteOffset, value.byteLength / 4));
    return value.length;
  });
  absorb(new TextEncoder().encode(text));
  return [low, high].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
}
