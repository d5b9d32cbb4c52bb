// Memory traffic behind a GPU's last cache.

const WAYS = 16;
const PHASES = 16;

/** Set-associative, least recently used first out, and write-back. */
export class Cache {
  /** Lines fetched and written back. */
  transfers = 0;

  constructor(lines) {
    this.sets = Math.floor(lines / WAYS);
    // Each set by age. An entry is 2 × line + 1 if it has been written to; −2 is none.
    this.entries = new Int32Array(this.sets * WAYS).fill(-2);
  }

  /** `access` is 2 × line, plus 1 for a store, which fetches nothing. */
  touch(access) {
    const { entries } = this;
    const line = access >> 1;
    const first = WAYS * Math.floor(((Math.imul(line, 0x9e3779b1) >>> 0) / 2 ** 32) * this.sets);
    let at = first;
    let carried = entries[at];
    while (carried >> 1 !== line && ++at < first + WAYS) {
      const next = entries[at];
      entries[at] = carried;
      carried = next;
    }
    const hit = carried >> 1 === line;
    const dirty = hit ? carried & 1 : 0;
    this.transfers += access & 1 ? 1 - dirty : Number(!hit);
    entries[first] = access | dirty;
  }
}

/** So many warps run at once, evenly staggered. Their accesses reach `touch` interleaved. */
export class Scheduler {
  #batches = [[]];

  constructor(residentWarps, touch) {
    this.batchSize = Math.ceil(residentWarps / PHASES);
    this.touch = touch;
  }

  start(accesses) {
    if (this.#batches[0].push(accesses) === this.batchSize) this.#advance();
  }

  finish() {
    for (let phase = 0; phase < PHASES; phase++) this.#advance();
  }

  #advance() {
    for (const [phase, batch] of this.#batches.entries()) {
      for (const accesses of batch) {
        const end = Math.floor(((phase + 1) * accesses.length) / PHASES);
        for (let k = Math.floor((phase * accesses.length) / PHASES); k < end; k++) this.touch(accesses[k]);
      }
    }
    this.#batches = [[], ...this.#batches.slice(0, PHASES - 1)];
  }
}
