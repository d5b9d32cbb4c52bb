import { noiseSpectrumAt } from '../../bath/correlation.js';
import { quadratureExponents } from '../../bath/rotating/pairs.js';
import { bathFrequency } from '../../bath/scales.js';
import type { Exponents } from '../../bath/types.js';
import { spectralWidth } from '../../hierarchy/spectrum.js';
import {
  addScaled,
  adjoint,
  type ComplexMatrix,
  hermitianParts,
  isDiagonal,
  multiply,
  scaled,
  traceOfProduct,
  zeros,
} from '../../math/complex-matrix.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Model } from '../../model/model.js';

/** One independent bath, with the first tier of a hierarchy state. */
interface BathState {
  coupling: ComplexMatrix;
  exponents: Exponents;
  /** The ADO with one quantum in each mode; undefined for a mode that the hierarchy leaves out. */
  firstTier: (ComplexMatrix | undefined)[];
}

/** It adds −i[operator, field] to the equation of ρ. */
interface Field {
  operator: ComplexMatrix;
  field: ComplexMatrix;
}

/** −i[A, B] */
function bracket(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return scaled(addScaled(multiply(a, b), multiply(b, a), -1), 0, -1);
}

/** Re Tr(AB) */
function traceOf(a: ComplexMatrix, b: ComplexMatrix): number {
  return traceOfProduct(a, b).re;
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
  model: Model,
  exponents: Exponents[],
  rho: ComplexMatrix,
  firstTier: (mode: number) => ComplexMatrix | undefined,
  leads: Field[] = [],
): number[] {
  let mode = 0;
  const copies = model.baths.map(({ couplings, quadrature }, b) =>
    couplings.flatMap((coupling) => {
      const own = { coupling, exponents: exponents[b], firstTier: exponents[b].modes.map(() => firstTier(mode++)) };
      return quadrature ? [own, { ...own, coupling: quadrature, exponents: quadratureExponents(exponents[b]) }] : own;
    }),
  );
  const each = currentsOfCopies(model, rho, copies.flat(), leads);
  return copies.map((own, b) =>
    each
      .splice(0, own.length)
      .reduce((sum, current) => sum + current, model.baths[b].quadrature ? crossCurrent(own, rho) : 0),
  );
}

/** −2 Im(⟨X P⟩ ⟨[Q₁, Q₂]⟩), from the correlation between the two quadratures of a rotating-wave bath. */
function crossCurrent([first, second]: BathState[], rho: ComplexMatrix): number {
  const correlation = first.exponents.modes.reduce(
    (sum, { up }, k) => sum + (first.firstTier[k] ? up * second.exponents.modes[k].downRe : 0),
    0,
  );
  return -2 * correlation * traceOf(bracket(first.coupling, second.coupling), rho);
}

function currentsOfCopies(
  { hamiltonian, channels }: Model,
  rho: ComplexMatrix,
  baths: BathState[],
  leads: Field[],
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
    for (const { operator, field } of leads) rate += traceOf(bracket(coupling, operator), bracket(coupling, field));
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

/** A thousandth of the energy that the weakest bath exchanges with the system, by the golden rule. */
export function negligibleHeatOf({ hamiltonian, baths, channels, orbitals }: Model): number {
  const leads = orbitals?.leads ?? [];
  // Given exponents may stand for any temperature, so each set counts as one of its own.
  const temperatures = new Set([
    ...baths.map(({ given, temperature }) => given ?? temperature),
    ...leads.map((lead) => lead.band?.temperature ?? lead),
  ]);
  const potentials = new Set(leads.map(({ chemicalPotential }) => chemicalPotential));
  if (channels.length === 0 && temperatures.size <= 1 && potentials.size <= 1) return 0;
  const width = spectralWidth(hermitianParts(hamiltonian)[0]);
  const flows = baths.map((bath) => {
    const frequency = Math.min(width || Number.POSITIVE_INFINITY, bathFrequency(bath));
    return frequency * noiseSpectrumAt(bath, frequency) * spectralWidth(bath.couplings[0]) ** 2;
  });
  const flowing = flows.filter((flow) => flow > 0);
  return flowing.length > 0 ? 1e-3 * Math.min(...flowing) : 0;
}

/** Numbers that change by the error of the currents relative to the largest; none in equilibrium. */
export function watchedHeat(currents: number[], negligible: number): number[] {
  const scale = largestMagnitude(currents) + negligible;
  return negligible > 0 ? [Math.log(scale), ...currents.map((current) => current / scale)] : [];
}
