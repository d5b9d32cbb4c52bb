// The frequencies of a spectral function, in the job's energy unit.
import { InputError } from '../../errors.js';
import type { Job } from '../../job/schema/job.js';
import { evenlySpaced } from '../../math/interpolation.js';
import type { Model } from '../../model/model.js';
import {
  additionEnergies,
  lineWidthOf,
  requireOrbitals,
  sideBandReach,
  weakestStrength,
} from '../../solvers/leads/scales.js';
import { roundStep } from '../../solvers/spectra/grids.js';
import type { SpectralFunctionSpec } from './schema.js';

/** A line is drawn to this many full widths, and disorder to this many standard deviations. */
const REACH = 4;
const [FEWEST_POINTS, MOST_POINTS] = [400, 4000];

/** The frequencies between which every line lies, wings included. */
export function linesOf(job: Job, model: Model, { broadening = 0 }: SpectralFunctionSpec): [number, number] {
  const { energy } = model.units;
  const [lowest, highest] = additionEnergies(requireOrbitals(model));
  const disorder = Math.max(0, ...[job.disorder?.site_energies ?? 0, job.disorder?.couplings ?? 0].flat(2));
  const wings = REACH * (lineWidthOf(model) / energy + 2 * broadening + disorder) + sideBandReach(model) / energy;
  const margin = wings + (highest - lowest) / energy / 10 || 1;
  return [lowest / energy - margin, highest / energy + margin];
}

/** The task's `frequencies`, completed so that they cover every line and resolve the narrowest. */
export function rangeOf(
  job: Job,
  model: Model,
  spec: SpectralFunctionSpec,
): { from: number; to: number; points: number } {
  const { frequencies = {}, broadening = 0 } = spec;
  const orbitals = requireOrbitals(model);
  const [low, high] = linesOf(job, model, spec);
  const width = (frequencies.to ?? high) - (frequencies.from ?? low);
  if (!(width > 0)) {
    const problem = `from ${frequencies.from ?? low} to ${frequencies.to ?? high} is no range`;
    throw new InputError('task.frequencies', problem, 'Give from and to, with from the lower');
  }
  // A Kondo peak can be as narrow as kT.
  const temperatures = orbitals.leads.map(({ band }) => band?.temperature ?? Infinity);
  const narrowest = Math.min(weakestStrength(orbitals) / 2, ...temperatures) / model.units.energy + broadening;
  const step = roundStep(Math.max(Math.min(narrowest / 2, width / FEWEST_POINTS), (2.5 * width) / MOST_POINTS));
  const { from = Math.floor(low / step) * step, to = Math.ceil(high / step) * step } = frequencies;
  return { from, to, points: frequencies.points ?? Math.round((to - from) / step) + 1 };
}

export function frequenciesOf(job: Job, model: Model, spec: SpectralFunctionSpec): number[] {
  const { from, to, points } = rangeOf(job, model, spec);
  return evenlySpaced(from, to, points).map((frequency) =>
    Math.abs(frequency) < 1e-13 * (to - from) ? 0 : Number(frequency.toPrecision(14)),
  );
}
