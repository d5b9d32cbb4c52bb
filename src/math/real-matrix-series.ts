import { MatrixMemory } from './matrix-memory.js';

interface SeriesShape {
  /** A_i is rows × inner, and B_j is inner × columns. */
  rows: number;
  inner: number;
  columns: number;
  /** How many of each there can be. */
  lefts: number;
  rights: number;
  /** How many series there are on each side, any left one to be multiplied by any right one; 1 by default. */
  series?: number;
}

/**
 * Terms Σ_i A_i B_(n−i) of the product of two matrix series. The A_i are stored side by side and the B_j last to first,
 * which makes each term one long matrix product.
 */
export class SeriesProduct {
  readonly #shape: SeriesShape;
  readonly #memory: MatrixMemory;
  readonly #leftStart: number;
  readonly #rightStart: number;

  constructor(shape: SeriesShape) {
    const { rows, inner, columns, lefts, rights, series = 1 } = shape;
    this.#shape = shape;
    this.#leftStart = rows * columns;
    this.#rightStart = this.#leftStart + series * rows * inner * lefts;
    this.#memory = new MatrixMemory(this.#rightStart + series * columns * inner * rights);
  }

  setLeft(i: number, matrix: Float64Array, series = 0): void {
    const { rows, inner, lefts } = this.#shape;
    for (let row = 0; row < rows; row++) {
      this.#memory.reals.set(
        matrix.subarray(row * inner, (row + 1) * inner),
        this.#left(i, series) + row * lefts * inner,
      );
    }
  }

  setRight(j: number, matrix: Float64Array, series = 0): void {
    this.#memory.reals.set(matrix, this.#right(j, series));
  }

  /** target += Σ A_i B_(n−i) over from ≤ i ≤ to, for one series of each side. Returns the target. */
  addTerm(target: Float64Array, n: number, from: number, to: number, left = 0, right = 0): Float64Array {
    if (to < from) return target;
    const { rows, inner, columns, lefts } = this.#shape;
    const memory = this.#memory;
    const [a, b] = [this.#left(from, left), this.#right(n - from, right)];
    memory.reals.set(target);
    memory.addProduct([0, columns], [a, lefts * inner], [b, columns], rows, (to - from + 1) * inner, columns);
    target.set(memory.reals.subarray(0, target.length));
    return target;
  }

  #left(i: number, series: number): number {
    const { rows, inner, lefts } = this.#shape;
    return this.#leftStart + (series * rows * lefts + i) * inner;
  }

  #right(j: number, series: number): number {
    const { inner, columns, rights } = this.#shape;
    return this.#rightStart + ((series + 1) * rights - 1 - j) * inner * columns;
  }
}
