// Sums of products of a panel of the matrix G and a panel of y, for every pair of their Legendre terms.
import type { Panels } from '../../math/panel-row.js';
import { transposed } from '../../math/real-matrix.js';
import { SeriesProduct } from '../../math/real-matrix-series.js';
import { largestMagnitude } from '../../math/vector.js';

export interface PanelProducts {
  /** Stores panel j of y, [term][row][column]. */
  set(j: number, panel: Float64Array): void;
  /** target += Σ G_i y_(n−i) over from ≤ i ≤ to, as [G's term][y's term][row][column]. Returns the target. */
  add(target: Float64Array, n: number, from: number, to: number): Float64Array;
}

/** For a vector y of at most `capacity` panels. All terms go into one product, in which those of y are the columns. */
export function vectorProducts({ terms, coefficients }: Panels, size: number, capacity: number): PanelProducts {
  const products = new SeriesProduct({
    rows: terms * size,
    inner: size,
    columns: terms,
    lefts: coefficients.length,
    rights: capacity,
  });
  for (const [i, panel] of coefficients.entries()) products.setLeft(i, panel);
  const sums = new Float64Array(terms * size * terms);
  return {
    set: (j, panel) => products.setRight(j, transposed(panel, size)),
    add(target, n, from, to) {
      products.addTerm(sums.fill(0), n, from, to);
      for (let c = 0, k = 0; c < terms; c++) {
        for (let row = 0; row < size; row++)
          for (let b = 0; b < terms; b++) target[(c * terms + b) * size + row] += sums[k++];
      }
      return target;
    },
  };
}

/**
 * For a square matrix y. High terms are small, and so is all of a function that has decayed. Products of two terms whose
 * largest elements multiply to less than `negligible` are left out, which is most of them.
 */
export function matrixProducts(
  { terms, coefficients }: Panels,
  size: number,
  capacity: number,
  negligible: number,
): PanelProducts {
  const products = new SeriesProduct({
    rows: size,
    inner: size,
    columns: size,
    lefts: coefficients.length,
    rights: capacity,
    series: terms,
  });
  const block = (values: Float64Array, k: number) => values.subarray(k * size * size, (k + 1) * size * size);
  const store = (panel: Float64Array, set: (matrix: Float64Array, term: number) => void) =>
    Array.from({ length: terms }, (_, term) => {
      set(block(panel, term), term);
      return largestMagnitude(block(panel, term));
    });
  const lefts = coefficients.map((panel, i) => store(panel, (matrix, term) => products.setLeft(i, matrix, term)));
  const rights: number[][] = [];
  return {
    set(j, panel) {
      rights[j] = store(panel, (matrix, term) => products.setRight(j, matrix, term));
    },
    add(target, n, from, to) {
      for (let pair = 0; pair < terms * terms; pair++) {
        const [c, b] = [Math.floor(pair / terms), pair % terms];
        const isSmall = (i: number) => lefts[i][c] * rights[n - i][b] < negligible;
        for (let first = from, end = from; first <= to; first = ++end) {
          while (end <= to && !isSmall(end)) end++;
          products.addTerm(block(target, pair), n, first, end - 1, c, b);
        }
      }
      return target;
    },
  };
}
