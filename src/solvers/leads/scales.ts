// The energies that set how a model's leads are expanded and how its results are judged. All are in engine units.
import { exponentsOfTerms, filledDensity } from '../../bath/leads/exponents.js';
import type { FermiWindow } from '../../bath/leads/types.js';
import { lineReach } from '../../bath/scales.js';
import { InputError } from '../../errors.js';
import { eigenvalueRange } from '../../hierarchy/spectrum.js';
import { rowSumNorm, rowsOf } from '../../math/complex-matrix.js';
import { dot } from '../../math/real-matrix.js';
import type { CoupledLead, Model, Orbitals } from '../../model/model.js';

const FIELD_SAMPLES = 512;

export function requireOrbitals({ orbitals }: Model): Orbitals {
  if (orbitals) return orbitals;
  throw new InputError(
    'system.orbitals',
    'it is missing, and this task is for fermions',
    'Give their one-particle Hamiltonian',
  );
}

/** Γ Σ|v_i|² of a lead's strongest channel. For given exponents, Γ is the largest Γ(ω) at their own frequencies. */
export function strengthOf(lead: CoupledLead): number {
  // The first row of D holds the v_i.
  const squares = lead.couplings.map(
    ({ re, im, size }) => dot(re.subarray(0, size), re) + dot(im.subarray(0, size), im),
  );
  if (lead.band) return lead.band.strength * Math.max(0, ...squares);
  const exponents = exponentsOfTerms(lead.given);
  const heights = lead.given.minus.map(
    ({ rate }) => filledDensity(exponents, 'plus', rate.im) + filledDensity(exponents, 'minus', rate.im),
  );
  return Math.max(0, ...heights) * Math.max(0, ...squares);
}

/** Γ of the weakest lead that is coupled at all; 0 if none is. */
export function weakestStrength({ leads }: Orbitals): number {
  const strengths = leads.map(strengthOf).filter((strength) => strength > 0);
  return strengths.length > 0 ? Math.min(...strengths) : 0;
}

/** Bounds on the energy that it takes to add a particle. */
export function additionEnergies({ energies, interactions }: Orbitals): [lowest: number, highest: number] {
  const [lowest, highest] = eigenvalueRange(energies);
  const sums = (pick: typeof Math.min) =>
    rowsOf(interactions.re, interactions.size).map((row) => row.reduce((sum, energy) => sum + pick(0, energy), 0));
  return [lowest + Math.min(...sums(Math.min)), highest + Math.max(...sums(Math.max))];
}

/** The full width that the leads and the Lindblad channels give a line. */
export function lineWidthOf(model: Model): number {
  const decay = model.channels.reduce((sum, { operator, rate }) => sum + rate * rowSumNorm(operator) ** 2, 0);
  return requireOrbitals(model).leads.reduce((sum, lead) => sum + strengthOf(lead), decay);
}

/** How far the baths' side bands reach from a line. */
export function sideBandReach({ baths }: Model): number {
  return Math.hypot(...baths.map((bath) => lineReach(bath, Math.max(0, ...bath.couplings.map(rowSumNorm)) ** 2)));
}

/** One window for all leads, which holds every line as each of them sees it. `span` is the time for which drives act. */
export function fermiWindowOf(model: Model, span: number): FermiWindow {
  const orbitals = requireOrbitals(model);
  const potentials = orbitals.leads.map(({ chemicalPotential }) => chemicalPotential);
  const [lowest, highest] = additionEnergies(orbitals);
  const driven = model.drives.reduce((sum, { operator, field, bandwidth }) => {
    const fields = Array.from({ length: FIELD_SAMPLES + 1 }, (_, k) => Math.abs(field((k * span) / FIELD_SAMPLES)));
    return sum + bandwidth + Math.max(...fields) * rowSumNorm(operator);
  }, 0);
  const farthest = Math.max(highest - Math.min(...potentials), Math.max(...potentials) - lowest);
  const hottest = Math.max(...orbitals.leads.map(({ band }) => band?.temperature ?? 0));
  const range = farthest + 2 * lineWidthOf(model) + sideBandReach(model) / 2 + driven + hottest || 1;
  return { range, resolution: weakestStrength(orbitals) / 4 || range / 1000 };
}
