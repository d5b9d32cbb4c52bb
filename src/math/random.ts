/** A seeded stream of pseudo-random numbers: xoshiro128** (Blackman and Vigna 2021). */
export class Random {
  /** All that the stream remembers. Copy it to save the stream, and `set` it to restore it. */
  readonly state = new Int32Array(4);

  /** `seed` is any safe integer. Each `stream`, from 0 to 2³² − 1, is independent of the others. */
  constructor(seed: number, stream = 0) {
    const { state } = this;
    state.set([seed % 2 ** 32, Math.floor(seed / 2 ** 32), stream, 1]);
    // Every step is invertible, so different seeds and streams never share a state.
    for (let k = 0; k < 12; k++) state[k % 4] ^= scramble(state[(k + 3) % 4] + 0x9e3779b9 * (k + 1));
  }

  /** In [0, 1), with 53 random bits. */
  uniform(): number {
    return ((this.word() >>> 5) * 2 ** 26 + (this.word() >>> 6)) / 2 ** 53;
  }

  /** With mean 0 and variance 1, by the Box–Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  private word(): number {
    const { state } = this;
    const word = Math.imul(rotateLeft(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotateLeft(state[3], 11);
    return word;
  }
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** The finaliser of MurmurHash3: each bit of the result depends on every bit of the word. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
