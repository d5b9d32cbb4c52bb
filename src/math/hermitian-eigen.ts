import { type ComplexMatrix, identity, realDiagonalOf, rowSumNorm, zeros } from './complex-matrix.js';

const MOST_SWEEPS = 60;

/** Ascending eigenvalues, and the eigenvectors as columns, by complex Jacobi rotations. Real input gives real vectors. */
export function hermitianEigen(matrix: ComplexMatrix): { values: number[]; vectors: ComplexMatrix } {
  const n = matrix.size;
  const a = { size: n, re: matrix.re.slice(), im: matrix.im.slice() };
  const basis = identity(n);
  const negligible = 1e-17 * rowSumNorm(matrix);
  for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const coupling = Math.hypot(a.re[p * n + q], a.im[p * n + q]);
        if (coupling <= negligible) continue;
        rotated = true;
        const theta = (a.re[q * n + q] - a.re[p * n + p]) / (2 * coupling);
        const tangent = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.hypot(theta, 1));
        const cosine = 1 / Math.hypot(tangent, 1);
        const sineRe = (tangent * cosine * a.re[p * n + q]) / coupling;
        const sineIm = (tangent * cosine * a.im[p * n + q]) / coupling;
        rotate(a, p, q, n, cosine, sineRe, sineIm);
        rotate(a, p * n, q * n, 1, cosine, sineRe, -sineIm);
        rotate(basis, p, q, n, cosine, sineRe, sineIm);
        a.re[p * n + q] = a.im[p * n + q] = a.re[q * n + p] = a.im[q * n + p] = 0;
      }
    }
  }
  const values = realDiagonalOf(a);
  const order = values.map((_, k) => k).sort((x, y) => values[x] - values[y]);
  const vectors = zeros(n);
  for (let k = 0; k < n * n; k++) {
    const source = k - (k % n) + order[k % n];
    vectors.re[k] = basis.re[source];
    vectors.im[k] = basis.im[source];
  }
  return { values: order.map((k) => values[k]), vectors };
}

/** (x, y) ← (c·x − s*·y, s·x + c·y) on two rows or two columns. */
function rotate(matrix: ComplexMatrix, x: number, y: number, stride: number, c: number, sRe: number, sIm: number) {
  const { size, re, im } = matrix;
  for (let k = 0; k < size * stride; k += stride) {
    const xRe = re[x + k];
    const xIm = im[x + k];
    const yRe = re[y + k];
    const yIm = im[y + k];
    re[x + k] = c * xRe - sRe * yRe - sIm * yIm;
    im[x + k] = c * xIm - sRe * yIm + sIm * yRe;
    re[y + k] = c * yRe + sRe * xRe - sIm * xIm;
    im[y + k] = c * yIm + sRe * xIm + sIm * xRe;
  }
}
