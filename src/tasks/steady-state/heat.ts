import type { Exponents } from '../../bath/types.js';
import {
  addScaled,
  adjoint,
  type ComplexMatrix,
  isDiagonal,
  multiply,
  scaled,
  zeros,
} from '../../math/complex-matrix.js';
import { dot } from '../../math/real-matrix.js';
import type { Model } from '../../model/model.js';

/** One independent bath, with the first tier of a hierarchy state. */
interface BathState {
  coupling: ComplexMatrix;
  exponents: Exponents;
  /** The ADO with one quantum in each mode; undefined for a mode that the hierarchy leaves out. */
  firstTier: (ComplexMatrix | undefined)[];
}

/** −i[A, B] */
function bracket(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return scaled(addScaled(multiply(a, b), multiply(b, a), -1), 0, -1);
}

/** Tr(AB), for Hermitian A and B. */
function traceOf(a: ComplexMatrix, b: ComplexMatrix): number {
  return dot(a.re, b.re) + dot(a.im, b.im);
}

/** Tr_bath(B ρ) = Σ up_k ρ_k − iΔ[Q, ρ], the last being the part of the modes that the terminator stands for. */
function fieldOf({ coupling, exponents, firstTier }: BathState, rho: ComplexMatrix): ComplexMatrix {
  return exponents.modes.reduce(
    (sum, { up }, k) => addScaled(sum, firstTier[k] ?? zeros(rho.size), up),
    scaled(bracket(coupling, rho), exponents.terminator),
  );
}

/**
 * The rate of change of each bath's own energy, −⟨Q Ḃ⟩ (Kato and Tanimura 2016). Where couplings do not commute this
 * differs from the rate at which a bath changes ⟨H_S⟩, and only this one obeys the second law.
 */
export function heatCurrents(
  { hamiltonian, channels }: Pick<Model, 'hamiltonian' | 'channels'>,
  rho: ComplexMatrix,
  baths: BathState[],
): number[] {
  const diagonals = baths.map(({ coupling }) => isDiagonal(coupling));
  const fields = baths.map((bath) => fieldOf(bath, rho));
  return baths.map((bath, b) => {
    const { coupling } = bath;
    // The terminator's modes follow −iΔ[Q, ρ], so their share is the rate at which all else changes its overlap with Q.
    const slaved = bracket(coupling, rho);
    let rate = traceOf(bracket(coupling, hamiltonian), slaved);
    for (const [other, { coupling: operator }] of baths.entries()) {
      if (diagonals[b] && diagonals[other]) continue;
      rate += traceOf(bracket(coupling, operator), bracket(coupling, fields[other]));
    }
    for (const channel of channels) rate += channel.rate * traceOf(coupling, dissipated(channel.operator, slaved));
    return modeCurrent(bath, rho) + bath.exponents.terminator * rate;
  });
}

/** Σ (upᵀΓ)_k Tr(Q ρ_k) − 2 Im C(0) ⟨Q²⟩ */
function modeCurrent({ coupling, exponents: { modes, links }, firstTier }: BathState, rho: ComplexMatrix): number {
  const square = traceOf(multiply(coupling, coupling), rho);
  const overlaps = firstTier.map((ado) => (ado ? traceOf(coupling, ado) : 0));
  const ups = modes.map(({ up }, k) => (firstTier[k] ? up : 0));
  const own = modes.reduce(
    (sum, { decay, downIm }, k) => sum + ups[k] * (decay * overlaps[k] - 2 * downIm * square),
    0,
  );
  return links.reduce((sum, { row, column, rate }) => sum + ups[row] * rate * overlaps[column], own);
}

/** L X L† − {L†L, X}/2 */
function dissipated(operator: ComplexMatrix, matrix: ComplexMatrix): ComplexMatrix {
  const loss = multiply(multiply(adjoint(operator), operator), matrix);
  const jump = multiply(multiply(operator, matrix), adjoint(operator));
  return addScaled(jump, addScaled(loss, adjoint(loss), 1), -0.5);
}
