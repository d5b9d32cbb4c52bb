import { zeros } from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import type { BosePole } from './bose.js';

/**
 * The poles of the [N−1/N] Padé form of the Bose function (Hu, Xu and Yan 2010), slowest first.
 * coth x − 1/x = x/(3 + x²/(5 + …)), cut after 2N levels, is (x/3) [(1 + x²Λ²)⁻¹]₀₀ with a tridiagonal Λ.
 * With `first` 1 in place of 3 it is tanh x, for the Fermi function.
 */
export function padePoles(terms: number, first = 3): BosePole[] {
  if (terms === 0) return [];
  const size = 2 * terms;
  const tridiagonal = zeros(size);
  for (let m = 0; m + 1 < size; m++) {
    tridiagonal.re[m * size + m + 1] = tridiagonal.re[(m + 1) * size + m] =
      ((2 * m + first) * (2 * m + first + 2)) ** -0.5;
  }
  const { values, vectors } = hermitianEigen(tridiagonal);
  return Array.from({ length: terms }, (_, k) => {
    const position = 1 / values[size - 1 - k];
    return { position, weight: (vectors.re[size - 1 - k] * position) ** 2 / first };
  });
}
