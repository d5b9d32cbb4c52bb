import { type AnyEquation, nodeOffset } from '../../hierarchy/blocks.js';

/**
 * Where each node is stored. Each thread and each piece takes a range of places, so few edges should lead from one range
 * to another. Only nodes of equal size are reordered, so `nodeOffset` serves for places too.
 */
export class Placement {
  /** By place. */
  readonly nodes: Uint32Array;
  /** By node. */
  readonly places: Uint32Array;
  /** The reals in a node, if the nodes are reordered. */
  readonly #size: number | undefined;

  /** Sorts the nodes by `levels`, and keeps their order within a level. */
  constructor(equation: AnyEquation) {
    const count = equation.nodes;
    const levels = equation.form === 'blocks' ? undefined : equation.levels;
    this.nodes = new Uint32Array(count);
    this.places = levels ? new Uint32Array(count) : this.nodes;
    this.#size = levels && nodeOffset(equation, 1);
    const free = new Uint32Array(2 ** 8 + 1);
    if (levels) for (let node = 0; node < count; node++) free[levels[node] + 1]++;
    for (let level = 1; level < free.length; level++) free[level] += free[level - 1];
    for (let node = 0; node < count; node++) {
      const place = levels ? free[levels[node]]++ : node;
      this.nodes[place] = node;
      this.places[node] = place;
    }
  }

  /** Cuts `count` reals of a state into runs that are stored together. `index` counts from `first`. */
  forRuns(first: number, count: number, visit: (stored: number, index: number, length: number) => void): void {
    const size = this.#size;
    if (!size) {
      visit(first, 0, count);
      return;
    }
    for (let node = Math.floor(first / size), index = 0; index < count; node++) {
      const within = first + index - node * size;
      const length = Math.min(size - within, count - index);
      visit(this.places[node] * size + within, index, length);
      index += length;
    }
  }
}
