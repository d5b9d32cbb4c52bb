import { addProduct } from '../../math/real-matrix.js';
import { legendre, NODES, type Panels, WEIGHTS } from './panels.js';

/**
 * Galerkin's form of (G ∗ y)(t) = ∫₀ᵗ G(s) y(t − s) ds, where the matrix G and the vector or matrix y are series on
 * the same panels. Panel i of G and panel j of y reach panels i + j (`near`) and i + j + 1 (`far`) of the result.
 */
export interface Convolver {
  size: number;
  terms: number;
  /** G's panels. It is zero past the last. */
  blocks: Float64Array[];
  /** Each is [result's term][G's term][y's term]. */
  near: Float64Array;
  far: Float64Array;
}

/** The outer integrand's degree is beyond one Gauss rule; on this many pieces it is exact to rounding. */
const PIECES = 6;

export function convolverOf({ width, terms, coefficients }: Panels, size: number): Convolver {
  // near[a][c][b] = width (2a + 1) ∫₀¹ du P_a(u) ∫₀ᵘ dv P_c(v) P_b(u − v)
  const near = new Float64Array(terms ** 3);
  for (let piece = 0; piece < PIECES; piece++) {
    NODES.forEach((node, k) => {
      const u = (piece + node) / PIECES;
      const inner = new Float64Array(terms * terms);
      NODES.forEach((share, l) => {
        const weighted = legendre(u * share, terms).map((value) => value * u * WEIGHTS[l]);
        addProduct(inner, weighted, legendre(u - u * share, terms), 1);
      });
      const outer = legendre(u, terms).map((value, a) => (value * width * (2 * a + 1) * WEIGHTS[k]) / PIECES);
      addProduct(near, outer, inner, 1);
    });
  }
  // Reversing time turns the near triangle into the far one, and P_a into (−1)^a P_a.
  const degree = (k: number) => Math.floor(k / terms ** 2) + (Math.floor(k / terms) % terms) + (k % terms);
  const far = near.map((value, k) => (degree(k) % 2 ? -value : value));
  return { size, terms, blocks: coefficients, near, far };
}

/** The matrix that takes a panel of y, [term][row], to its share of the same panel of G ∗ y. */
export function localOperator({ size: n, terms, blocks, near }: Convolver): Float64Array {
  const order = terms * n;
  const operator = new Float64Array(order * order);
  for (let k = 0; k < near.length; k++) {
    const [a, c, b] = [Math.floor(k / terms ** 2), Math.floor(k / terms) % terms, k % terms];
    for (let row = 0; row < n; row++) {
      const [to, from] = [(a * n + row) * order + b * n, (c * n + row) * n];
      for (let column = 0; column < n; column++) operator[to + column] += near[k] * blocks[0][from + column];
    }
  }
  return operator;
}

/** [block][i][j][run] → [block][j][i][run] */
function swapAxes(values: Float64Array, blocks: number, first: number, second: number): Float64Array {
  const swapped = new Float64Array(values.length);
  const run = values.length / (blocks * first * second);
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

/** The panels of y so far, and what they add to the next panel of G ∗ y. */
export class History {
  readonly #convolver: Convolver;
  readonly #columns: number;
  /** Each is [row][term][column]; undefined where y is zero. */
  readonly #panels: (Float64Array | undefined)[] = [];
  /** Σ G_i y_j over i + j = the last panel, and over i + j = the next panel with i > 0. */
  #complete: Float64Array | undefined;
  #partial: Float64Array | undefined;

  constructor(convolver: Convolver, columns: number, past: Float64Array[] = []) {
    this.#convolver = convolver;
    this.#columns = columns;
    for (const panel of past) this.push(panel);
  }

  /** Adds a panel, [term][row][column], or one of zeros. */
  push(panel: Float64Array | undefined): void {
    const { size, terms, blocks } = this.#convolver;
    const stored = panel && swapAxes(panel, 1, terms, size);
    this.#panels.push(stored);
    this.#complete = this.#partial;
    this.#partial = undefined;
    if (this.#complete && stored) addProduct(this.#complete, blocks[0], stored, size);
  }

  /** [term][row][column] */
  inherited(): Float64Array {
    const { size, terms, near, far } = this.#convolver;
    const next = this.#panels.length;
    this.#partial = this.#sum(next, 1);
    const result = new Float64Array(terms * size * this.#columns);
    addProduct(result, near, swapAxes(this.#partial, terms, size, terms), terms * terms);
    return addProduct(
      result,
      far,
      swapAxes(this.#complete ?? this.#sum(next - 1, 0), terms, size, terms),
      terms * terms,
    );
  }

  /** Σ G_i y_(total − i) over i ≥ first, as [G's term][row][y's term][column]. */
  #sum(total: number, first: number): Float64Array {
    const { size, terms, blocks } = this.#convolver;
    const sum = new Float64Array(terms * size * terms * this.#columns);
    for (let i = first; i <= Math.min(total, blocks.length - 1); i++) {
      const panel = this.#panels[total - i];
      if (panel) addProduct(sum, blocks[i], panel, size);
    }
    return sum;
  }
}
