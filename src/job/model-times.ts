import { TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { grouped } from '../input/wording.js';
import type { Job } from './schema.js';

const DEFAULT_INTERVALS = 100;
/** A last interval shorter than this share of a step is rounding, and joins the one before. */
const SLIVER = 1e-7;

type Time = NonNullable<Job['time']>;

const outputStep = (time: Time) => time.output_step ?? time.end / DEFAULT_INTERVALS;

/** The number of output times, checked against the limits. */
export function outputCount(time: Time): number {
  if (time.end === 0) return 1;
  const points = Math.max(1, Math.ceil(time.end / outputStep(time) - SLIVER)) + 1;
  if (!(points <= LIMITS.outputPoints)) {
    throw new TooLargeError(
      'time.output_step',
      `${outputStep(time)} up to time.end = ${time.end} makes ${grouped(points)} output points, and the limit is ${grouped(LIMITS.outputPoints)}`,
      'Take a longer output_step, which does not affect accuracy',
    );
  }
  if (time.step !== undefined && time.end / time.step > LIMITS.steps) {
    throw new TooLargeError(
      'time.step',
      `${time.step} up to time.end = ${time.end} makes more than the limit of ${grouped(LIMITS.steps)} steps`,
      'Take a longer step, or leave it out',
    );
  }
  return points;
}

/** 0, `output_step`, …, `end`; undefined when the job has no `time`. */
export function outputTimes({ time }: Pick<Job, 'time'>): number[] | undefined {
  if (!time) return undefined;
  const [points, step] = [outputCount(time), outputStep(time)];
  // Fifteen digits turn 3 × 0.1 into 0.3.
  return Array.from({ length: points }, (_, k) => (k === points - 1 ? time.end : Number((k * step).toPrecision(15))));
}
