// Grids that are too coarse for the band, or too short for the lines.
import { rounded } from '../../output/text.js';
import { unitLabels } from '../../output/view.js';
import type { TaskContext } from '../../run/task.js';
import { DECAYED, roundStep } from '../../solvers/spectra/grids.js';
import { DIRECTIONS, type Planes } from './pathways.js';
import type { Spectrum2dSpec } from './schema.js';

/** The share of the times over which the rest of a signal is measured, since it may pass through zero at the end. */
const TAIL = 0.05;
/** Advice aims below the limit by this factor, so that following it is enough. */
const MARGIN = 1.5;

type Context = TaskContext<Spectrum2dSpec>;

const roundedUp = (value: number) => {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return rounded(Math.ceil(value / unit) * unit, 2);
};

/** `reach` holds the ends of the band of lines and the frequencies asked for, in the job's energy unit. */
export function warnIfCoarse(times: number[], reach: number[], { job, model, warn }: Context): void {
  const step = times.reduce((most, time, k) => Math.max(most, time - (times[k - 1] ?? 0)), 0);
  const period = (2 * Math.PI) / (step * model.units.energy);
  const width = Math.max(...reach) - Math.min(...reach);
  if (width <= period * (1 + 1e-9)) return;
  const units = unitLabels(job.units);
  warn(
    `The spectra repeat every ${rounded(period, 4)} ${units.energy}, but the lines and the frequencies span ${rounded(width, 3)} ${units.energy}, so peaks may appear at wrong places. Lower time.output_step from ${rounded(step)} to ${rounded(roundStep((step * period) / width))} ${units.time}.`,
  );
}

/** For each k, the largest broadened signal with t₁ or t₃ at times[k] or later. */
function envelopeOf(totals: Planes[], times: number[], broadening: number): number[] {
  const damping = times.map((time) => Math.exp(-broadening * time));
  const envelope = times.map(() => 0);
  for (const { re, im } of totals.flatMap((planes) => DIRECTIONS.map((direction) => planes[direction]))) {
    for (let i = 0, k = 0; i < times.length; i++) {
      for (let j = 0; j < times.length; j++, k++) {
        const size = Math.sqrt(re[k] ** 2 + im[k] ** 2) * damping[i] * damping[j];
        envelope[Math.max(i, j)] = Math.max(envelope[Math.max(i, j)], size);
      }
    }
  }
  for (let k = times.length - 2; k >= 0; k--) envelope[k] = Math.max(envelope[k], envelope[k + 1]);
  return envelope;
}

export function warnIfShort(totals: Planes[], times: number[], { spec, job, model, warn }: Context): void {
  const { broadening = 0 } = spec;
  const envelope = envelopeOf(totals, times, broadening * model.units.energy);
  const end = times[times.length - 1];
  const [middle, tail] = [
    times.findLastIndex((time) => time <= end / 2),
    times.findIndex((time) => time >= (1 - TAIL) * end),
  ];
  const left = envelope[tail] / envelope[0];
  // A signal that the polarizations cancel has only rounding errors to show.
  if (!(left > DECAYED) || envelope[0] < 1e-9) return;
  const missing = Math.log((MARGIN * left) / DECAYED);
  const rate = Math.log(envelope[middle] / envelope[tail]) / (times[tail] - times[middle]);
  const later = end + missing / rate / (1 - TAIL);
  const units = unitLabels(job.units);
  const broader = `task.broadening to ${roundedUp(broadening + missing / (times[tail] * model.units.energy))} ${units.energy}`;
  const longer = later < 100 * end ? `time.end to about ${roundedUp(later)} ${units.time}, or ` : '';
  warn(
    `The response is still ${rounded(100 * left, 2)}% of its largest value at time.end, so the spectra have ripples and are too broad. Raise ${longer}${broader}.`,
  );
}
