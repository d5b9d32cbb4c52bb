import { type MatrixMemory, type Place, workspace } from './matrix-memory.js';
import { accumulate, norm, product, realIdentity, sizeOf, transposed } from './real-matrix.js';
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

/** Columns eliminated between two matrix products. */
const BAND = 16;

/** Gaussian elimination with partial pivoting, a band of columns at a time, so that most of it is matrix products. */
export function factorise(matrix: Float64Array): LuFactors {
  const n = sizeOf(matrix);
  const memory = n > BAND ? workspace(n * n) : undefined;
  const factors = memory?.reals.subarray(0, n * n) ?? new Float64Array(n * n);
  factors.set(matrix);
  const order = new Uint32Array(n).map((_, i) => i);
  const column = new Float64Array(n);
  const at = (row: number, first: number): Place => [row * n + first, n];
  let sign = 1;
  for (let first = 0; first < n; first += BAND) {
    const end = Math.min(n, first + BAND);
    for (let j = first; j < end; j++) {
      let pivot = j;
      for (let i = first; i < n; i++) {
        column[i] = factors[i * n + j] - rowSum(factors, i * n, column, first, Math.min(i, j));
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
    for (let i = first + 1; i < end; i++)
      memory?.addProduct(at(i, end), at(i, first), at(first, end), 1, i - first, n - end, -1);
    memory?.addProduct(at(end, end), at(end, first), at(first, end), n - end, BAND, n - end, -1);
  }
  return { size: n, factors: memory ? factors.slice() : factors, order, sign: sign || 0 };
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
  if (n > BAND && columns >= 4) {
    const memory = workspace(n * (n + columns));
    memory.reals.set(factors, right.length);
    for (let i = 0; i < n; i++)
      memory.reals.set(right.subarray(order[i] * columns, (order[i] + 1) * columns), i * columns);
    substituteRows(memory, n, columns);
    return memory.reals.slice(0, right.length);
  }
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

/** Forward and back substitution, four rows at a time. The memory holds the right-hand sides, and then the factors. */
function substituteRows(memory: MatrixMemory, n: number, columns: number): void {
  const { reals } = memory;
  const start = n * columns;
  const eliminate = (row: number, rows: number, from: number, to: number) =>
    memory.addProduct(
      [row * columns, columns],
      [start + row * n + from, n],
      [from * columns, columns],
      rows,
      to - from,
      columns,
      -1,
    );
  for (let first = 0; first < n; first += 4) {
    const end = Math.min(n, first + 4);
    eliminate(first, end - first, 0, first);
    for (let i = first + 1; i < end; i++) eliminate(i, 1, first, i);
  }
  for (let end = n; end > 0; end -= 4) {
    const first = Math.max(0, end - 4);
    eliminate(first, end - first, end, n);
    for (let i = end - 1; i >= first; i--) {
      eliminate(i, 1, i + 1, end);
      const diagonal = reals[start + i * n + i];
      for (let k = i * columns; k < (i + 1) * columns; k++) reals[k] /= diagonal;
    }
  }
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
  const rowSums = new Float64Array(n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) rowSums[i] += Math.abs(matrix[i * n + j] * time);
  const squarings = Math.max(0, Math.ceil(Math.log2(largestMagnitude(rowSums) / PADE_RADIUS)));
  if (!Number.isFinite(squarings)) return matrix.map(() => Number.NaN);
  const small = accumulate(new Float64Array(n * n), matrix, time / 2 ** squarings);
  // The numerator is even + small · odd, and the denominator is even − small · odd.
  const [even, odd] = [new Float64Array(n * n), new Float64Array(n * n)];
  const square = product(small, small);
  for (let k = 0, weight = 1, power = realIdentity(n); k <= PADE_DEGREE; k++) {
    if (k > 0 && k % 2 === 0) power = k === 2 ? square : product(power, square);
    accumulate(k % 2 === 0 ? even : odd, power, weight);
    weight *= (PADE_DEGREE - k) / ((k + 1) * (2 * PADE_DEGREE - k));
  }
  const oddPart = product(small, odd);
  let result = solveFactored(factorise(accumulate(even.slice(), oddPart, -1)), accumulate(even, oddPart));
  for (let k = 0; k < squarings; k++) result = product(result, result);
  return result;
}

/** ln‖Aⁿ‖ / n is within about 10⁻¹² of its limit after this many doublings of n, and often far sooner. */
const DOUBLINGS = { fewest: 10, most: 44 };

/** The logarithm of the largest modulus of an eigenvalue, as the limit of ln‖Aⁿ‖ / n (Gelfand's formula). */
export function logSpectralRadius(matrix: Float64Array): number {
  let [power, logarithm, last]: [Float64Array, number, number] = [matrix.slice(), 0, 0];
  for (let k = 0; k < DOUBLINGS.most; k++) {
    const size = norm(power);
    const term = Math.log(size) / 2 ** k;
    if (!Number.isFinite(term)) return term;
    // Once one eigenvalue is left, each squaring scales the norm alike, and the further terms are a geometric series.
    if (k >= DOUBLINGS.fewest && Math.abs(size - last) <= 1e-13 * size) return logarithm + 2 * term;
    [logarithm, last] = [logarithm + term, size];
    for (let element = 0; element < power.length; element++) power[element] *= 1 / size;
    power = product(power, power);
  }
  return logarithm;
}

/** The largest singular value; not finite if an element is not. */
export function spectralNorm(matrix: Float64Array): number {
  return Math.exp(logSpectralRadius(product(transposed(matrix), matrix)) / 2);
}
