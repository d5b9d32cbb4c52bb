// A panel is an interval on which a smooth function is held as the Legendre series through its values at Gauss nodes.
// Positions in a panel are fractions of its length, from 0 to 1. A series of arrays is stored as [term][element].
import { gaussLegendre } from './quadrature.js';
import { product } from './real-matrix.js';

/** Polynomials, and nodes, in a panel. Sixteen hold about 10 radians of oscillation to 1e-8. */
export const TERMS = 16;

const rule = gaussLegendre(TERMS);
/** The Gauss rule on [0, 1]. */
export const NODES = Array.from(rule.nodes, (x) => (x + 1) / 2);
const WEIGHTS = Array.from(rule.weights, (weight) => weight / 2);

/** P_0 … P_(terms − 1), shifted to 0 ≤ u ≤ 1, as [point][term]. */
export function legendre(points: number[], terms: number): Float64Array {
  const values = new Float64Array(points.length * terms);
  points.forEach((u, k) => {
    for (let a = 0, lower = 0, value = 1; a < terms; a++) {
      values[k * terms + a] = value;
      const higher = ((2 * a + 1) * (2 * u - 1) * value - a * lower) / (a + 1);
      lower = value;
      value = higher;
    }
  });
  return values;
}

/** The matrix [term][node] that takes values at the Gauss nodes of from ≤ u ≤ from + length to their share of a series. */
export function projection(from: number, length: number, terms: number): Float64Array {
  const values = legendre(
    NODES.map((u) => from + u * length),
    terms,
  );
  const matrix = new Float64Array(values.length);
  for (let a = 0; a < terms; a++) {
    for (let k = 0; k < TERMS; k++) matrix[a * TERMS + k] = (2 * a + 1) * WEIGHTS[k] * length * values[k * terms + a];
  }
  return matrix;
}

const ANALYSIS = projection(0, 1, TERMS);

/** The series through an array at each node. */
export function seriesThrough(values: ArrayLike<number>[]): Float64Array {
  const stacked = new Float64Array(TERMS * values[0].length);
  for (let k = 0; k < TERMS; k++) stacked.set(values[k], k * values[0].length);
  return product(ANALYSIS, stacked);
}

/** The value of a series of numbers at a position, by Clenshaw's recurrence. */
export function sumAt(series: Float64Array, position: number): number {
  let sum = 0;
  for (let n = series.length - 1, later = 0; n >= 0; n--) {
    const next = series[n] + ((2 * n + 1) / (n + 1)) * (2 * position - 1) * sum - ((n + 1) / (n + 2)) * later;
    later = sum;
    sum = next;
  }
  return sum;
}

/** How far the series of one complex function, as (re, im) pairs, may be from it: the size of its last two terms. */
export function roughnessOf(series: Float64Array): number {
  const [re, im, lastRe, lastIm] = series.subarray(-4);
  return Math.hypot(lastRe, lastIm) + Math.hypot(re, im);
}

/** The weight of each node in the value at a position. */
export function valueWeights(position: number): number[] {
  return Array.from(product(legendre([position], TERMS), ANALYSIS, TERMS));
}

/** The weight of each node in the integral from the start of a panel of this length to a position. */
export function integralWeights(position: number, length: number): number[] {
  const values = legendre([position], TERMS + 1);
  const integrals = values
    .subarray(0, TERMS)
    .map((_, n) => length * (n === 0 ? position : (values[n + 1] - values[n - 1]) / (4 * n + 2)));
  return Array.from(product(integrals, ANALYSIS, TERMS));
}

/** `integralWeights` up to each node, for a panel of length 1. */
export const NODE_INTEGRALS = NODES.map((position) => integralWeights(position, 1));
