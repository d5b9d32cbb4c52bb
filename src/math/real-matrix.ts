// Dense real matrices are flat row-major arrays. A square one carries its size in its length.
import { workspace } from './matrix-memory.js';

/** From this many multiplications, a product is worth copying to WebAssembly. */
const LARGE_PRODUCT = 8000;

export function sizeOf(matrix: Float64Array): number {
  return Math.round(Math.sqrt(matrix.length));
}

export function realIdentity(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) matrix[i * size + i] = 1;
  return matrix;
}

/** target += weight · source, which is returned. */
export function accumulate(target: Float64Array, source: Float64Array, weight = 1): Float64Array {
  for (let k = 0; k < source.length; k++) target[k] += weight * source[k];
  return target;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The Euclidean norm of a vector, or the Frobenius norm of a matrix. */
export function norm(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

export function transposed(matrix: Float64Array, columns = sizeOf(matrix)): Float64Array {
  const rows = matrix.length / columns;
  const result = new Float64Array(matrix.length);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result[j * rows + i] = matrix[i * columns + j];
  }
  return result;
}

/** a·b, where `a` has `inner` columns and `b` has `inner` rows. By default `a` is square; `b` may be a vector. */
export function product(a: Float64Array, b: Float64Array, inner = sizeOf(a)): Float64Array {
  return addProduct(new Float64Array((a.length / inner) * (b.length / inner)), a, b, inner);
}

/** target += a·b, which is returned. */
export function addProduct(target: Float64Array, a: Float64Array, b: Float64Array, inner = sizeOf(a)): Float64Array {
  const rows = (a.length / inner) | 0;
  const columns = (b.length / inner) | 0;
  if (a.length * columns >= LARGE_PRODUCT) {
    const [left, right] = [target.length, target.length + a.length];
    const memory = workspace(right + b.length);
    memory.reals.set(target);
    memory.reals.set(a, left);
    memory.reals.set(b, right);
    memory.addProduct([0, columns], [left, inner], [right, columns], rows, inner, columns);
    target.set(memory.reals.subarray(0, left));
    return target;
  }
  // Two rows at a time give the processor two sums to overlap.
  for (let i = 0; i < rows; i += 2) {
    const next = i + 1 < rows ? inner : 0;
    for (let j = 0; j < columns; j++) {
      let upper = 0;
      let lower = 0;
      for (let p = i * inner, q = j, end = p + inner; p < end; p++, q += columns) {
        upper += a[p] * b[q];
        lower += a[p + next] * b[q];
      }
      target[i * columns + j] += upper;
      if (next) target[(i + 1) * columns + j] += lower;
    }
  }
  return target;
}

/** A + iB as the real matrix [[A, −B], [B, A]], which acts on vectors [re…, im…]. */
export function embedComplex(re: ArrayLike<number>, im: ArrayLike<number>): Float64Array {
  const n = Math.round(Math.sqrt(re.length));
  const matrix = new Float64Array(4 * n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const [upper, lower] = [2 * n * i + j, 2 * n * (n + i) + j];
      matrix[upper] = matrix[lower + n] = re[i * n + j];
      matrix[lower] = im[i * n + j];
      matrix[upper + n] = -im[i * n + j];
    }
  }
  return matrix;
}
