/** A multiple of the size of every kind of element, in words. */
const ALIGNMENT = 12;

export interface Region {
  start: number;
  end: number;
}

/** Hands out regions of one buffer, each the first that is free and long enough. */
export class Arena {
  readonly buffer: GPUBuffer;
  readonly #taken: Region[] = [];

  constructor(buffer: GPUBuffer) {
    this.buffer = buffer;
  }

  take(words: number): Region | undefined {
    const length = ALIGNMENT * Math.ceil(words / ALIGNMENT);
    for (let k = 0; k <= this.#taken.length; k++) {
      const start = this.#taken[k - 1]?.end ?? 0;
      if (start + length > (this.#taken[k]?.start ?? this.buffer.size / 4)) continue;
      this.#taken.splice(k, 0, { start, end: start + length });
      return this.#taken[k];
    }
    return undefined;
  }

  give(region: Region): void {
    const index = this.#taken.indexOf(region);
    if (index >= 0) this.#taken.splice(index, 1);
  }
}
