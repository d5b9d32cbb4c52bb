import { accumulate, product, realIdentity, sizeOf } from './real-matrix.js';
import { largestMagnitude } from './vector.js';

/** P A = L U, with L (unit diagonal) and U in one array. */
export interface LuFactors {
  size: number;
  factors: Float64Array;
  /** Row i of P A is row `order[i]` of A. */
  order: Uint32Array;
  /** The sign of det A; 0 when a pivot vanished. */
  sign: number;
}

/** Gaussian elimination with partial pivoting, a column at a time so that every sum is a contiguous dot product. */
export function factorise(matrix: Float64Array): LuFactors {
  const n = sizeOf(matrix);
  const factors = matrix.slice();
  const order = Uint32Array.from({ length: n }, (_, i) => i);
  const column = new Float64Array(n);
  let sign = 1;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) column[i] = factors[i * n + j];
    let pivot = j;
    for (let i = 0; i < n; i++) {
      column[i] -= rowSum(factors, i * n, column, 0, Math.min(i, j));
      factors[i * n + j] = column[i];
      if (i > j && Math.abs(column[i]) > Math.abs(column[pivot])) pivot = i;
    }
    if (pivot !== j) {
      const row = factors.slice(j * n, (j + 1) * n);
      factors.copyWithin(j * n, pivot * n, (pivot + 1) * n).set(row, pivot * n);
      [order[j], order[pivot]] = [order[pivot], order[j]];
      sign = -sign;
    }
    sign *= Math.sign(column[pivot]);
    if (column[pivot] !== 0) for (let i = j + 1; i < n; i++) factors[i * n + j] /= column[pivot];
  }
  return { size: n, factors, order, sign: sign || 0 };
}

/** Σ matrix[row + k] · vector[k] over from ≤ k < to, in two chains that the processor overlaps. */
function rowSum(matrix: Float64Array, row: number, vector: Float64Array, from: number, to: number): number {
  let even = 0;
  let odd = 0;
  let k = from;
  for (; k + 1 < to; k += 2) {
    even += matrix[row + k] * vector[k];
    odd += matrix[row + k + 1] * vector[k + 1];
  }
  return k < to ? even + odd + matrix[row + k] * vector[k] : even + odd;
}

/** A⁻¹ B, for a vector or a matrix B. It is not finite when A is singular. */
export function solveFactored({ size: n, factors, order }: LuFactors, right: Float64Array): Float64Array {
  const columns = right.length / n;
  const solution = new Float64Array(right.length);
  const x = new Float64Array(n);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < n; i++) x[i] = right[order[i] * columns + j] - rowSum(factors, i * n, x, 0, i);
    for (let i = n - 1; i >= 0; i--) {
      x[i] = (x[i] - rowSum(factors, i * n, x, i + 1, n)) / factors[i * n + i];
      solution[i * columns + j] = x[i];
    }
  }
  return solution;
}

/** Not finite when the matrix is singular. */
export function inverse(matrix: Float64Array): Float64Array {
  return solveFactored(factorise(matrix), realIdentity(sizeOf(matrix)));
}

const PADE_DEGREE = 7;
/** Below this norm the [7/7] approximant is exact to rounding (Higham 2005). */
const PADE_RADIUS = 0.95;

/** exp(matrix · time), by Padé approximation with scaling and squaring. */
export function exponential(matrix: Float64Array, time = 1): Float64Array {
  const n = sizeOf(matrix);
  const rowSums = product(matrix.map(Math.abs), new Float64Array(n).fill(Math.abs(time)));
  const squarings = Math.max(0, Math.ceil(Math.log2(largestMagnitude(rowSums) / PADE_RADIUS)));
  if (!Number.isFinite(squarings)) return matrix.map(() => Number.NaN);
  const small = matrix.map((value) => (value * time) / 2 ** squarings);
  const [numerator, denominator] = [realIdentity(n), realIdentity(n)];
  for (let k = 1, weight = 1, power: Float64Array = small; k <= PADE_DEGREE; k++) {
    if (k > 1) power = product(power, small);
    weight *= (PADE_DEGREE - k + 1) / (k * (2 * PADE_DEGREE - k + 1));
    accumulate(numerator, power, weight);
    accumulate(denominator, power, k % 2 ? -weight : weight);
  }
  let result = solveFactored(factorise(denominator), numerator);
  for (let k = 0; k < squarings; k++) result = product(result, result);
  return result;
}
