// Kept apart from the other matrix code, since ml-matrix takes a while to load.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { sizeOf } from './real-matrix.js';
import { largestMagnitude } from './vector.js';

/** The matrix divided by its largest element, since the library's thresholds are absolute. */
function normalised(matrix: Float64Array): { unit: Matrix; scale: number } {
  const scale = largestMagnitude(matrix) || 1;
  if (!Number.isFinite(scale)) throw new RangeError('A matrix that is not finite has no spectrum');
  const n = sizeOf(matrix);
  return { unit: Matrix.from1DArray(n, n, matrix).div(scale), scale };
}

/** The Moore–Penrose inverse of a square matrix, with singular values up to `threshold` taken as zero. */
export function pseudoInverse(matrix: Float64Array, threshold: number): Float64Array {
  const { unit, scale } = normalised(matrix);
  const { diagonal, leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(unit);
  const reciprocals = diagonal.map((value) => (value * scale > threshold ? 1 / (value * scale) : 0));
  const result = rightSingularVectors.mulRowVector(reciprocals).mmul(leftSingularVectors.transpose());
  return Float64Array.from(result.to1DArray());
}

/**
 * Eigenvalues re + i·im, and eigenvectors as columns. A conjugate pair takes two adjacent places, im > 0 first,
 * and its two columns are the real and the imaginary part of the first one's eigenvector.
 */
export function realEigen(matrix: Float64Array): { re: number[]; im: number[]; vectors: Float64Array } {
  const { unit, scale } = normalised(matrix);
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(unit);
  return {
    re: realEigenvalues.map((value) => value * scale),
    im: imaginaryEigenvalues.map((value) => value * scale),
    vectors: Float64Array.from(eigenvectorMatrix.to1DArray()),
  };
}
