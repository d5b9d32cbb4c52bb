// The times and frequencies of a task with a spectrum. They depend on the job alone, never on the trial.

import { lineReach } from '../../bath/scales.js';
import type { Bath } from '../../bath/types.js';
import { InputError } from '../../errors.js';
import { spectralWidth } from '../../hierarchy/spectrum.js';
import { LIMITS } from '../../input/limits.js';
import { buildModel } from '../../job/model.js';
import type { Job } from '../../job/schema/job.js';
import type { SpectrumSpec } from '../../job/schema/spectrum.js';
import { endOf, requireTimes } from '../../job/times.js';
import { magnitude } from '../../math/complex.js';
import { hermitianParts, rowSumNorm } from '../../math/complex-matrix.js';
import { extremeEigenvalues } from '../../math/extreme-eigenvalues.js';
import { evenlySpaced } from '../../math/interpolation.js';
import type { Model } from '../../model/model.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { fineStep, type Sampling, samplingOf } from './signal.js';

/** A Gaussian is drawn to this many standard deviations. */
const GAUSSIAN_REACH = 4;

/** How much of its lines a spectrum shows, and on how many frequencies. */
interface Detail {
  /** The share of the wings that the baths give a line. */
  wings: number;
  /** The share of a line below which a wing is left out. */
  faintest: number;
  /** A Lorentzian is drawn to this many half widths. */
  halfWidths: number;
  points: [fewest: number, most: number];
}

const CURVE_DETAIL: Detail = { wings: 1, faintest: 0, halfWidths: 10, points: [400, 8000] };
/** Contours do not show the far wings, and a map has the square of its points. */
export const MAP_DETAIL: Detail = { wings: 0.45, faintest: 0.02, halfWidths: 3, points: [80, 300] };

/** A bath without those of its given exponents whose wings hold less than this share of a line, such as Matsubara terms. */
function withoutFaintTerms(bath: Bath, strength: number, share: number): Bath {
  const terms = bath.given?.terms.filter(
    ({ amplitude, rate }) => strength * magnitude(amplitude) >= share * magnitude(rate) ** 2,
  );
  return bath.given && terms?.length ? { ...bath, given: { ...bath.given, terms } } : bath;
}

/** The frequencies, in engine units, between which the signal has its weight. */
export function bandOf(
  { task }: Job,
  { hamiltonian, baths, channels }: Model,
  { wings, faintest, halfWidths } = CURVE_DETAIL,
): [number, number] {
  // Dipoles lead from a ground state, so their lines lie at the energies and not at the differences.
  const optical = 'dipoles' in task;
  const [, loss] = hermitianParts(hamiltonian);
  const [lowest, highest] = extremeEigenvalues(hamiltonian);
  const decay = channels.reduce((sum, { operator, rate }) => sum + rate * rowSumNorm(operator) ** 2, rowSumNorm(loss));
  const reaches = baths.map((bath) => {
    const [coupling] = bath.couplings;
    // A coherence with the ground state feels Q itself; one between two sites feels the baths of both.
    const copies = Math.min(2, bath.couplings.length);
    const strength = optical ? rowSumNorm(coupling) ** 2 : copies * spectralWidth(coupling) ** 2;
    return lineReach(withoutFaintTerms(bath, strength, faintest), strength);
  });
  const margin = wings * Math.hypot(...reaches) + halfWidths * decay + (wings * (highest - lowest)) / 5;
  return optical ? [lowest - margin, highest + margin] : [lowest - highest - margin, highest - lowest + margin];
}

/** The output times and a grid fine enough for the spectrum. Throws if the job has no use as a spectrum. */
export function samplingFor({ job, model, times: given, spec }: TaskSetting<SpectrumSpec>): Sampling {
  const times = requireTimes(given);
  const end = times[times.length - 1];
  if (end === 0) throw new InputError('time.end', '0 gives no spectrum', 'Give the time in which the signal decays');
  const [from, to] = bandOf(job, model);
  const fastest = (to - from) / 2 + (spec.broadening ?? 0) * model.units.energy;
  const samples = Math.ceil(end / fineStep(end, fastest));
  if (samples > LIMITS.outputPoints) {
    const problem = `${end} needs ${samples} samples for its spectrum, and the limit is ${LIMITS.outputPoints}`;
    throw new InputError('time.end', problem, 'Shorten it, and give task.broadening if the signal has not decayed');
  }
  return samplingOf(times, fastest);
}

/** The largest of 1, 2 and 5 times a power of ten that is at most `value`. */
export function roundStep(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([5, 2].find((digit) => digit * decade <= value) ?? 1);
}

/** The task's `frequencies`, in the job's energy unit, completed so that they cover every line and its disorder. */
function rangeOf(job: Job, model: Model, { frequencies = {}, broadening = 0 }: SpectrumSpec, detail = CURVE_DETAIL) {
  const { site_energies = 0, couplings = 0 } = job.disorder ?? {};
  const widest = (widths: number | number[] | number[][]) => [widths].flat(2).reduce((a, b) => Math.max(a, b));
  const spread = Math.hypot(widest(site_energies), 2 * widest(couplings));
  // 1/end is the width of a line that has not decayed.
  const sharpest = 1 / ((endOf(job.time) || 1) * model.units.energy);
  const margin = detail.halfWidths * Math.max(broadening, sharpest) + GAUSSIAN_REACH * spread;
  const [low, high] = bandOf(job, model, detail).map((frequency) => frequency / model.units.energy);
  const width = (frequencies.to ?? high + margin) - (frequencies.from ?? low - margin);
  if (!(width > 0)) {
    const problem = `from ${frequencies.from ?? low - margin} to ${frequencies.to ?? high + margin} is no range`;
    throw new InputError('task.frequencies', problem, 'Give from and to, with from the lower');
  }
  const [fewest, most] = detail.points;
  const step = roundStep(Math.max(Math.min(2 * sharpest, width / fewest), (2.5 * width) / most));
  const { from = Math.floor((low - margin) / step) * step, to = Math.ceil((high + margin) / step) * step } =
    frequencies;
  return { from, to, points: frequencies.points ?? Math.round((to - from) / step) + 1 };
}

/** In the job's energy unit. */
export function frequenciesFor({ job, model, spec }: TaskSetting<SpectrumSpec>, detail?: Detail): number[] {
  const { from, to, points } = rangeOf(job, model, spec, detail);
  return evenlySpaced(from, to, points).map((frequency) => Number(frequency.toPrecision(14)));
}

/** The spec with its `frequencies` pinned, so that the samples of the job's disorder share them. */
export function withFrequencies<Spec extends SpectrumSpec>(spec: Spec, job: Job, detail?: Detail): Spec {
  return { ...spec, frequencies: rangeOf(job, buildModel(job), spec, detail) };
}

/** A signal cut off above this share of its largest value puts visible ripples in the spectrum. */
export const DECAYED = 0.01;

export function warnIfCutOff(name: string, remainder: number, { warn }: TaskContext<SpectrumSpec>): void {
  if (remainder <= DECAYED) return;
  // No figure that varies from sample to sample, or an ensemble would repeat the warning for each.
  const share = remainder > 10 * DECAYED ? 1000 * DECAYED : 100 * DECAYED;
  warn(
    `The ${name} is still above ${share}% of its largest value at time.end, so its spectrum has ripples and is too broad. Raise time.end, or give task.broadening.`,
  );
}
