import { accumulate, dot, norm, product } from './real-matrix.js';

/**
 * Pⁿ y for large n, from a few products with P. Arnoldi's method gives an orthonormal basis V of y, P y, P² y, …, in
 * which P is a small matrix H, and Pⁿ y ≈ ‖y‖ V Hⁿ e₁ (Saad 1992). With m vectors that is exact for n ≤ m, and it holds
 * for every n once the basis spans all the modes that P does not quickly damp.
 */
export class ArnoldiPowers {
  readonly #basis: Float64Array[];
  /** Of H, each with the element below the diagonal. */
  readonly #columns: Float64Array[] = [];
  readonly #length: number;
  /** H, H², H⁴, … */
  #squares: Float64Array[] = [];
  #last: { n: number; coordinates: Float64Array } | undefined;

  constructor(y: Float64Array) {
    this.#length = norm(y);
    this.#basis = [y.map((value) => value / (this.#length || 1))];
  }

  /** How many products have been taken in. */
  get size(): number {
    return this.#columns.length;
  }

  /** The vector to multiply by P next. */
  get next(): Float64Array {
    return this.#basis[this.size];
  }

  /** The length of the part of the last product that lies outside the basis. */
  get leak(): number {
    return this.#columns[this.size - 1][this.size];
  }

  /** Takes over `image`, which is P times `next`. */
  extend(image: Float64Array): void {
    const column = new Float64Array(this.size + 2);
    // A second pass removes what rounding leaves of the first.
    for (let pass = 0; pass < 2; pass++) {
      for (const [k, vector] of this.#basis.entries()) {
        const overlap = dot(vector, image);
        accumulate(image, vector, -overlap);
        column[k] += overlap;
      }
    }
    const leak = norm(image);
    column[this.size + 1] = leak;
    this.#columns.push(column);
    this.#basis.push(leak > 0 ? image.map((value) => value / leak) : image);
    this.#squares = [];
    this.#last = undefined;
  }

  get basis(): Float64Array[] {
    return this.#basis.slice(0, this.size);
  }

  /** Those of Pⁿ y in the basis. It is quickest when n rises from call to call. */
  coordinatesAt(n: number): Float64Array {
    if (!this.#last || n < this.#last.n)
      this.#last = { n: 0, coordinates: new Float64Array(this.size).fill(this.#length, 0, 1) };
    let { coordinates } = this.#last;
    for (let bit = 0, rest = n - this.#last.n; rest > 0; bit++, rest = Math.floor(rest / 2)) {
      if (rest % 2 === 1) coordinates = product(this.#square(bit), coordinates);
    }
    this.#last = { n, coordinates };
    return coordinates;
  }

  /** P times the vector with these coordinates. The last product is known whole, so this step adds no error. */
  imageOf(coordinates: Float64Array): Float64Array {
    const weights = new Float64Array(this.size + 1);
    for (const [k, column] of this.#columns.entries()) accumulate(weights, column, coordinates[k]);
    const image = new Float64Array(this.#basis[0].length);
    for (const [k, vector] of this.#basis.entries()) accumulate(image, vector, weights[k]);
    return image;
  }

  /**
   * The largest n up to `most` for which Pⁿ y errs by less than each of the `allowed` amounts. Every step loses
   * leak × the last coordinate, and is rounded. `improves` tells whether a larger basis would reach further.
   */
  reach(most: number, allowed: { lost: number; rounded: number }): { steps: number; improves: boolean } {
    let steps = this.size;
    let coordinates = this.coordinatesAt(steps - 1);
    for (let lost = 0; steps < most; ) {
      const stride = Math.min(most - steps, 2 ** Math.max(0, Math.floor(Math.log2(steps)) - 3));
      const later = this.coordinatesAt(steps + stride - 1);
      lost += stride * this.leak * Math.max(Math.abs(coordinates[this.size - 1]), Math.abs(later[this.size - 1]));
      if (!(lost <= allowed.lost)) return { steps, improves: true };
      if (!((steps + stride) * Number.EPSILON * norm(later) <= allowed.rounded)) break;
      [steps, coordinates] = [steps + stride, later];
    }
    return { steps, improves: false };
  }

  #square(bit: number): Float64Array {
    const { size } = this;
    if (this.#squares.length === 0) {
      const element = (_: unknown, k: number) => this.#columns[k % size][Math.floor(k / size)] ?? 0;
      this.#squares.push(Float64Array.from({ length: size * size }, element));
    }
    for (let k = this.#squares.length; k <= bit; k++)
      this.#squares.push(product(this.#squares[k - 1], this.#squares[k - 1]));
    return this.#squares[bit];
  }
}
