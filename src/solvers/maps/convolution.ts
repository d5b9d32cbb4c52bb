import { legendre, NODES, projection } from '../../math/panel.js';
import type { Panels } from '../../math/panel-row.js';
import { addProduct, product } from '../../math/real-matrix.js';
import { SeriesProduct } from '../../math/real-matrix-series.js';

/** The outer integrand's degree is beyond one Gauss rule; on this many pieces it is exact to rounding. */
const PIECES = 6;

/** [a][c][b] = width (2a + 1) ∫₀¹ du P_a(u) ∫₀ᵘ dv P_c(v) P_b(u − v) */
function triangleIntegrals({ width, terms }: Panels): Float64Array {
  const integrals = new Float64Array(terms ** 3);
  for (let piece = 0; piece < PIECES; piece++) {
    const inner = new Float64Array(NODES.length * terms * terms);
    NODES.forEach((node, k) => {
      const u = (piece + node) / PIECES;
      const overlaps = product(
        projection(0, u, terms),
        legendre(
          NODES.map((share) => u - u * share),
          terms,
        ),
        NODES.length,
      );
      inner.set(
        overlaps.map((value, cb) => (value * width) / (2 * Math.floor(cb / terms) + 1)),
        k * terms * terms,
      );
    });
    addProduct(integrals, projection(piece / PIECES, 1 / PIECES, terms), inner, NODES.length);
  }
  return integrals;
}

/** [block][i][j][run] → [block][j][i][run] */
function swapAxes(values: Float64Array, blocks: number, first: number, second: number): Float64Array {
  const swapped = new Float64Array(values.length);
  const run = (values.length / (blocks * first * second)) | 0;
  for (let block = 0, from = 0; block < blocks; block++) {
    for (let i = 0; i < first; i++) {
      for (let j = 0; j < second; j++) {
        const to = ((block * second + j) * first + i) * run;
        for (let k = 0; k < run; k++) swapped[to + k] = values[from++];
      }
    }
  }
  return swapped;
}

/**
 * Galerkin's form of (G ∗ y)(t) = ∫₀ᵗ G(s) y(t − s) ds, for a y that is being found panel by panel. The matrix G and
 * the vector or matrix y are series on the same panels. Panel i of G and panel j of y reach two panels of the result:
 * the near one, i + j, and the far one, i + j + 1. Every panel here is [term][row][column].
 */
export class Convolution {
  readonly #kernel: Panels;
  readonly #size: number;
  readonly #columns: number;
  readonly #products: SeriesProduct;
  /** Each is [result's term][G's term][y's term]. */
  readonly #near: Float64Array;
  readonly #far: Float64Array;
  #known = 0;
  #reach: number;
  /** Σ G_i y_j over i + j = the last panel, and over i + j = the next panel with i > 0. */
  #complete: Float64Array | undefined;
  #partial: Float64Array | undefined;

  /** y has `columns` columns, and at most `capacity` panels. */
  constructor(kernel: Panels, columns: number, capacity: number) {
    const { terms, coefficients } = kernel;
    const size = Math.round(Math.sqrt(coefficients[0].length / terms));
    this.#kernel = kernel;
    this.#size = size;
    this.#columns = columns;
    this.#reach = coefficients.length;
    const shape = { rows: terms * size, inner: size, columns: terms * columns, lefts: this.#reach, rights: capacity };
    this.#products = new SeriesProduct(shape);
    for (const [i, panel] of coefficients.entries()) this.#products.setLeft(i, panel);
    this.#near = triangleIntegrals(kernel);
    // Reversing time turns the near triangle into the far one, and P_a into (−1)^a P_a.
    const degree = (k: number) => Math.floor(k / terms ** 2) + (Math.floor(k / terms) % terms) + (k % terms);
    this.#far = this.#near.map((value, k) => (degree(k) % 2 ? -value : value));
  }

  /** The matrix that takes a panel of y to its share of the same panel of G ∗ y. */
  localOperator(): Float64Array {
    const [n, near, { terms, coefficients }] = [this.#size, this.#near, this.#kernel];
    const operator = new Float64Array((terms * n) ** 2);
    for (let k = 0; k < near.length; k++) {
      const [a, c, b] = [Math.floor(k / terms ** 2), Math.floor(k / terms) % terms, k % terms];
      const [first, weight] = [coefficients[0], near[k]];
      for (let row = 0; row < n; row++) {
        const to = ((a * n + row) * terms + b) * n;
        const from = (c * n + row) * n;
        for (let column = 0; column < n; column++) operator[to + column] += weight * first[from + column];
      }
    }
    return operator;
  }

  /** Starts again from these panels of y, with G zero after as many panels. */
  restart(past: Float64Array[]): void {
    this.#known = 0;
    this.#reach = past.length;
    this.#partial = undefined;
    for (const panel of past) this.push(panel);
  }

  push(panel: Float64Array): void {
    const j = this.#known++;
    this.#products.setRight(j, swapAxes(panel, 1, this.#kernel.terms, this.#size));
    this.#complete = this.#partial && this.#products.addTerm(this.#partial, j, 0, 0);
    this.#partial = undefined;
  }

  /** What the panels of y so far add to the next panel of G ∗ y. */
  inherited(): Float64Array {
    const [size, { terms }] = [this.#size, this.#kernel];
    const sum = (total: number, first: number) => {
      const target = new Float64Array(terms * size * terms * this.#columns);
      return this.#products.addTerm(target, total, first, Math.min(total, this.#reach - 1));
    };
    this.#partial = sum(this.#known, 1);
    const complete = this.#complete ?? sum(this.#known - 1, 0);
    const result = new Float64Array(terms * size * this.#columns);
    addProduct(result, this.#near, swapAxes(this.#partial, terms, size, terms), terms * terms);
    return addProduct(result, this.#far, swapAxes(complete, terms, size, terms), terms * terms);
  }
}
