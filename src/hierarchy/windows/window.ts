import { GrowingList } from '../../math/growing-list.js';

/** The lowest cost offered for each element of one triangle. */
export class Window {
  readonly #size: number;
  /** One more than the cost, and 0 for none: the pages that are never touched take no memory. */
  readonly #costs: Uint32Array;
  readonly #places = new GrowingList(Uint32Array);

  constructor(size: number) {
    this.#size = size;
    this.#costs = new Uint32Array(size * size);
  }

  offer(i: number, j: number, cost: number): void {
    const place = i < j ? i * this.#size + j : j * this.#size + i;
    const known = this.#costs[place];
    if (known === 0) this.#places.push(place);
    if (known === 0 || cost < known) this.#costs[place] = cost + 1;
  }

  /** Empties it, and visits its elements in order. */
  drain(visit: (row: number, column: number, cost: number) => void): void {
    const places = this.#places.finish().toSorted();
    const costs = places.map((place) => this.#costs[place] - 1);
    for (const place of places) this.#costs[place] = 0;
    this.#places.length = 0;
    for (let k = 0; k < places.length; k++) visit(Math.floor(places[k] / this.#size), places[k] % this.#size, costs[k]);
  }
}
