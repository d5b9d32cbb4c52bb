import type { Equation } from '../../hierarchy/equation.js';

/** Where each node is stored. Each thread takes a range of places, so few edges should lead from one range to another. */
export class Placement {
  /** By place. */
  readonly nodes: Uint32Array;
  /** By node. */
  readonly places: Uint32Array;
  readonly #inOrder: boolean;

  /** Sorts the nodes by `levels`, and keeps their order within a level. */
  constructor(count: number, levels: Equation['levels']) {
    this.nodes = new Uint32Array(count);
    this.places = levels ? new Uint32Array(count) : this.nodes;
    this.#inOrder = !levels;
    const free = new Uint32Array(2 ** 8 + 1);
    if (levels) for (let node = 0; node < count; node++) free[levels[node] + 1]++;
    for (let level = 1; level < free.length; level++) free[level] += free[level - 1];
    for (let node = 0; node < count; node++) {
      const place = levels ? free[levels[node]]++ : node;
      this.nodes[place] = node;
      this.places[node] = place;
    }
  }

  /** Copies nodes of `size` reals to their places. Those past the end of `values` become zero. */
  scatter(values: Float64Array, stored: Float64Array, size: number): void {
    if (this.#inOrder) {
      stored.set(values);
      stored.fill(0, values.length);
      return;
    }
    if (values.length < stored.length) stored.fill(0);
    for (let node = 0, from = 0; from < values.length; node++) {
      for (let to = this.places[node] * size, end = to + size; to < end; ) stored[to++] = values[from++];
    }
  }

  gather(stored: Float64Array, size: number): Float64Array {
    if (this.#inOrder) return stored.slice();
    const values = new Float64Array(stored.length);
    for (let node = 0, to = 0; to < values.length; node++) {
      for (let from = this.places[node] * size, end = from + size; from < end; ) values[to++] = stored[from++];
    }
    return values;
  }
}
