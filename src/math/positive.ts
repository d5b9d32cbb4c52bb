import { type ComplexMatrix, hermitianParts, rowSumNorm } from './complex-matrix.js';

/** Whether no eigenvalue of a Hermitian matrix is below −`slack`, by attempting a Cholesky factorisation. */
export function isPositive({ size, re, im }: ComplexMatrix, slack: number): boolean {
  const lowerRe = re.slice();
  const lowerIm = im.slice();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sumRe = re[i * size + j];
      let sumIm = im[i * size + j];
      for (let a = i * size, b = j * size; b < j * size + j; a++, b++) {
        sumRe -= lowerRe[a] * lowerRe[b] + lowerIm[a] * lowerIm[b];
        sumIm -= lowerIm[a] * lowerRe[b] - lowerRe[a] * lowerIm[b];
      }
      if (i === j && !(sumRe + slack > 0)) return false;
      lowerRe[i * size + j] = i === j ? Math.sqrt(sumRe + slack) : sumRe / lowerRe[j * size + j];
      lowerIm[i * size + j] = i === j ? 0 : sumIm / lowerRe[j * size + j];
    }
  }
  return true;
}

/** An eigenvalue counts as negative below this share of a matrix's size. */
export const NEGATIVE = 1e-8;

/** Whether a matrix is Hermitian, positive and not zero. Its trace is free. */
export function isDensity(matrix: ComplexMatrix): boolean {
  const slack = NEGATIVE * rowSumNorm(matrix);
  return rowSumNorm(hermitianParts(matrix)[1]) < slack && isPositive(matrix, slack);
}
