import { legendre, NODES, projection } from '../../math/panel.js';
import type { Panels } from '../../math/panel-row.js';
import { addProduct, product, transposed } from '../../math/real-matrix.js';
import type { PanelProducts } from './panel-products.js';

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

/**
 * Galerkin's form of (G ∗ y)(t) = ∫₀ᵗ G(s) y(t − s) ds, for a y that is being found panel by panel. The matrix G and
 * the vector or matrix y are series on the same panels. Panel i of G and panel j of y reach two panels of the result:
 * the near one, i + j, and the far one, i + j + 1. Every panel here is [term][row][column].
 */
export class Convolution {
  readonly #kernel: Panels;
  readonly #panelLength: number;
  readonly #products: PanelProducts;
  /** Each is [result's term][G's term][y's term]. */
  readonly #integrals: { near: Float64Array; far: Float64Array };
  #known = 0;
  #reach: number;
  /** Σ G_i y_j over i + j = the last panel, and over i + j = the next panel with i > 0. */
  #complete: Float64Array;
  #partial: Float64Array;
  #has: 'nothing' | 'partial' | 'complete' = 'nothing';

  /** One value of y has `elements` numbers. */
  constructor(kernel: Panels, elements: number, products: PanelProducts) {
    const { terms, coefficients } = kernel;
    this.#kernel = kernel;
    this.#panelLength = terms * elements;
    this.#products = products;
    this.#reach = coefficients.length;
    this.#complete = new Float64Array(terms * terms * elements);
    this.#partial = new Float64Array(terms * terms * elements);
    const near = triangleIntegrals(kernel);
    // Reversing time turns the near triangle into the far one, and P_a into (−1)^a P_a.
    const degree = (k: number) => Math.floor(k / terms ** 2) + (Math.floor(k / terms) % terms) + (k % terms);
    this.#integrals = { near, far: near.map((value, k) => (degree(k) % 2 ? -value : value)) };
  }

  /** The matrix that takes a panel of y to what panel i of G makes of it in the near or the far panel of G ∗ y. */
  operator(i: number, side: 'near' | 'far'): Float64Array {
    const { terms, coefficients } = this.#kernel;
    const n = Math.round(Math.sqrt(coefficients[i].length / terms));
    const operator = new Float64Array((terms * n) ** 2);
    for (let a = 0; a < terms; a++) {
      const weights = transposed(this.#integrals[side].subarray(a * terms * terms, (a + 1) * terms * terms));
      const blocks = product(weights, coefficients[i]);
      for (let b = 0, from = 0; b < terms; b++) {
        for (let row = 0; row < n; row++) {
          for (let to = ((a * n + row) * terms + b) * n, end = to + n; to < end; to++) operator[to] = blocks[from++];
        }
      }
    }
    return operator;
  }

  /** Starts again from these panels of y, with G zero after `reach` panels. */
  restart(past: Float64Array[], reach: number): void {
    this.#known = 0;
    this.#reach = reach;
    this.#has = 'nothing';
    for (const panel of past) this.push(panel);
  }

  push(panel: Float64Array): void {
    const j = this.#known++;
    this.#products.set(j, panel);
    this.#has = this.#has === 'partial' ? 'complete' : 'nothing';
    if (this.#has === 'complete')
      [this.#complete, this.#partial] = [this.#products.add(this.#partial, j, 0, 0), this.#complete];
  }

  /** What the panels of y so far add to the next panel of G ∗ y. */
  inherited(): Float64Array {
    const pairs = this.#kernel.terms ** 2;
    const sum = (target: Float64Array, total: number, first: number) =>
      this.#products.add(target.fill(0), total, first, Math.min(total, this.#reach - 1));
    sum(this.#partial, this.#known, 1);
    if (this.#has !== 'complete') sum(this.#complete, this.#known - 1, 0);
    this.#has = 'partial';
    const result = addProduct(new Float64Array(this.#panelLength), this.#integrals.near, this.#partial, pairs);
    return addProduct(result, this.#integrals.far, this.#complete, pairs);
  }
}
