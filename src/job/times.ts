import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { grouped } from '../input/wording.js';
import { gridPoints, timeGrid } from '../model/time-grid.js';
import type { Job } from './schema/job.js';

const DEFAULT_INTERVALS = 100;

type Time = NonNullable<Job['time']>;

const outputStep = (time: Time) => time.output_step ?? time.end / DEFAULT_INTERVALS;

/** The number of output times, checked against the limits. */
export function outputCount(time: Time): number {
  const points = gridPoints(time.end, outputStep(time));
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
  if (time.step !== undefined && time.output_step === undefined) {
    throw new InputError(
      'time.step',
      `${time.step} is given without output_step, and would pin the integrator, whose error nothing then checks`,
      'For the time between outputs, write output_step. To pin the integrator, give both',
    );
  }
  return points;
}

/** 0, `output_step`, …, `end`; undefined when the job has no `time`. */
export function outputTimes({ time }: Pick<Job, 'time'>): number[] | undefined {
  if (!time) return undefined;
  outputCount(time);
  return timeGrid(time.end, outputStep(time));
}

/** The output times of a task that cannot do without them. */
export function requireTimes(times: number[] | undefined): number[] {
  if (!times) throw new InputError('time', 'it is missing', 'Add, for example, time: { end: 1000, output_step: 10 }');
  return times;
}
