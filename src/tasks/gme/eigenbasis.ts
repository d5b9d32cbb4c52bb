import { accumulate, embedComplex, norm, product, realIdentity, transposed } from '../../math/real-matrix.js';
import { inverse } from '../../math/real-matrix-solve.js';
import { realEigen } from '../../math/real-matrix-spectra.js';
import { finiteOrNull, largestMagnitude } from '../../math/vector.js';
import { type Basis, type Parts, vectorsOut } from '../../solvers/maps/basis.js';
import { each, type Steps } from '../../solvers/steps.js';

/** How much of the generator's first change is mixed into R(0) to split its equal eigenvalues. */
const SPLITTING = 1e-7;
const WORST_CONDITION = 1e8;

/** R and C in the eigenbasis of R(0) (Sayer and Montoya-Castillo 2023, Fig. 4). */
export interface Eigenbasis {
  /** [mode][a], of unit length. */
  vectors: Parts<(number | null)[][]>;
  /** Diagonal elements, [time][mode]. */
  generator: Parts<(number | null)[][]>;
  map: Parts<(number | null)[][]>;
  /** The share of the rotated generator's Frobenius norm that is off the diagonal, [time]. */
  off_diagonal: (number | null)[];
}

/**
 * R(0) always has equal eigenvalues, and is zero for the populations projector. Among those the basis is the one
 * that R(t) = R(0) − K(0) t + … picks as t → 0. Null when R(0) has no full set of eigenvectors.
 */
export function* inEigenbasis(
  basis: Basis,
  drift: Float64Array,
  firstKernel: Float64Array,
  values: Float64Array[],
  generators: (Float64Array | undefined)[],
): Steps<Eigenbasis | null> {
  const n = Math.sqrt(drift.length);
  const rate = Math.max(largestMagnitude(drift), Math.sqrt(largestMagnitude(firstKernel))) || 1;
  const early = accumulate(drift.slice(), firstKernel, (-SPLITTING * rate) / (largestMagnitude(firstKernel) || 1));
  if (basis.kind === 'complex') {
    // The real form has each eigenvalue and its conjugate. A shift along i puts the map's own above the real axis.
    accumulate(early, embedComplex(new Float64Array(basis.size ** 2), realIdentity(basis.size)), 2 * n * rate);
  }
  const { re, im, vectors } = realEigen(early);
  const columns = transposed(vectors);
  const column = (k: number) => columns.subarray(k * n, (k + 1) * n);
  const partner = (k: number) => k + Math.sign(im[k]);
  const lengths = im.map((_, k) => Math.hypot(norm(column(k)), im[k] ? norm(column(partner(k))) : 0));
  for (let k = 0; k < n; k++) column(k).set(column(k).map((value) => value / lengths[k]));
  const right = transposed(columns);
  const left = inverse(right);
  if (!(largestMagnitude(left) < WORST_CONDITION)) return null;

  const modes = im
    .map((_, k) => k)
    .filter((k) => basis.kind !== 'complex' || im[k] > 0)
    .sort((j, k) => Math.abs(im[j]) - Math.abs(im[k]) || re[k] - re[j] || im[k] - im[j]);
  const rotate = (matrix: Float64Array | undefined) => {
    const rotated = matrix ? product(left, product(matrix, right)) : drift.map(() => Number.NaN);
    const at = (j: number, k: number) => rotated[j * n + k];
    return {
      re: modes.map((k) => (at(k, k) + at(partner(k), partner(k))) / 2),
      im: modes.map((k) => (at(k, partner(k)) - at(partner(k), k)) / 2),
      squares: (norm(rotated) ** 2 * modes.length) / n,
    };
  };
  const rotated = yield* each(values, (value, t) => ({ map: rotate(value), generator: rotate(generators[t]) }));
  return {
    vectors: vectorsOut(
      modes.map((k) => {
        const [u, v] = [Math.min(k, partner(k)), Math.max(k, partner(k))].map((j) => basis.vectorOut(column(j)));
        const re = accumulate(u.re.slice(), v.im, -Math.sign(im[k]));
        const imaginary = accumulate(u.im.slice(), v.re, Math.sign(im[k]));
        const length = Math.hypot(norm(re), norm(imaginary));
        return { re: re.map((value) => value / length), im: imaginary.map((value) => value / length) };
      }),
    ),
    generator: vectorsOut(rotated.map(({ generator }) => generator)),
    map: vectorsOut(rotated.map(({ map }) => map)),
    off_diagonal: rotated.map(({ generator: { re, im, squares } }) =>
      squares === 0 ? 0 : finiteOrNull(Math.sqrt(Math.max(0, 1 - Math.hypot(...re, ...im) ** 2 / squares))),
    ),
  };
}
