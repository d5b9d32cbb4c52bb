// Dense real matrices are flat row-major arrays. A square one carries its size in its length.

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

/** target += a·b, which is returned. Blocks of 4 × 2 sums stay in registers. */
export function addProduct(target: Float64Array, a: Float64Array, b: Float64Array, inner = sizeOf(a)): Float64Array {
  const rows = (a.length / inner) | 0;
  const columns = (b.length / inner) | 0;
  const blocked = rows & ~3;
  for (let i = 0; i < blocked; i += 4) {
    const first = i * inner;
    const last = first + inner;
    let j = 0;
    for (; j + 1 < columns; j += 2) {
      let s00 = 0;
      let s01 = 0;
      let s10 = 0;
      let s11 = 0;
      let s20 = 0;
      let s21 = 0;
      let s30 = 0;
      let s31 = 0;
      for (let p = first, q = j; p < last; p++, q += columns) {
        const b0 = b[q];
        const b1 = b[q + 1];
        let x = a[p];
        s00 += x * b0;
        s01 += x * b1;
        x = a[p + inner];
        s10 += x * b0;
        s11 += x * b1;
        x = a[p + 2 * inner];
        s20 += x * b0;
        s21 += x * b1;
        x = a[p + 3 * inner];
        s30 += x * b0;
        s31 += x * b1;
      }
      const at = i * columns + j;
      target[at] += s00;
      target[at + 1] += s01;
      target[at + columns] += s10;
      target[at + columns + 1] += s11;
      target[at + 2 * columns] += s20;
      target[at + 2 * columns + 1] += s21;
      target[at + 3 * columns] += s30;
      target[at + 3 * columns + 1] += s31;
    }
  }
  for (let i = 0; i < rows; i++) {
    for (let j = i < blocked ? columns & ~1 : 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < inner; k++) sum += a[i * inner + k] * b[k * columns + j];
      target[i * columns + j] += sum;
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
