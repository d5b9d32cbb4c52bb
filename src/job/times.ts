import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { grouped } from '../input/wording.js';
import { gridPoints, timeGrid } from '../model/time-grid.js';
import { refuseBeside } from './choices.js';
import type { Job } from './schema/job.js';

const DEFAULT_INTERVALS = 100;

type Time = NonNullable<Job['time']>;

/** The last output time. */
export function endOf(time: Time | undefined): number {
  return time?.points?.at(-1) ?? time?.end ?? 0;
}

const outputStep = (time: Time) => time.output_step ?? endOf(time) / DEFAULT_INTERVALS;

function checkPoints(points: number[]): void {
  const wrong = points.findIndex((point, k) => (k === 0 ? point < 0 : point <= points[k - 1]));
  if (wrong < 0) return;
  const problem = wrong === 0 ? `${points[0]} is before the start` : `${points[wrong]} follows ${points[wrong - 1]}`;
  throw new InputError(`time.points.${wrong}`, problem, 'Give ascending times from 0 on, each once');
}

/** The number of output times, checked against the limits. */
export function outputCount(time: Time): number {
  if (time.points) {
    refuseBeside(time, ['end', 'output_step'], 'points', 'time');
    checkPoints(time.points);
  } else if (time.end === undefined) {
    throw new InputError('time.end', 'it is missing', 'Give the last time, or list the output times as time.points');
  }
  const points = time.points?.length ?? gridPoints(endOf(time), outputStep(time));
  if (!(points <= LIMITS.outputPoints)) {
    throw new TooLargeError(
      'time.output_step',
      `${outputStep(time)} up to time.end = ${time.end} makes ${grouped(points)} output points, and the limit is ${grouped(LIMITS.outputPoints)}`,
      'Take a longer output_step, which does not affect accuracy',
    );
  }
  if (time.step !== undefined && endOf(time) / time.step > LIMITS.steps) {
    throw new TooLargeError(
      'time.step',
      `${time.step} up to time.end = ${endOf(time)} makes more than the limit of ${grouped(LIMITS.steps)} steps`,
      'Take a longer step, or leave it out',
    );
  }
  if (time.step !== undefined && time.output_step === undefined && !time.points) {
    throw new InputError(
      'time.step',
      `${time.step} is given without output_step, and would pin the integrator, whose error nothing then checks`,
      'For the time between outputs, write output_step. To pin the integrator, give both',
    );
  }
  return points;
}

/** 0, `output_step`, …, `end`, or the job's own `points`; undefined when the job has no `time`. */
export function outputTimes({ time }: Pick<Job, 'time'>): number[] | undefined {
  if (!time) return undefined;
  outputCount(time);
  return time.points ?? timeGrid(endOf(time), outputStep(time));
}

/** The output times of a task that cannot do without them. */
export function requireTimes(times: number[] | undefined): number[] {
  if (!times) throw new InputError('time', 'it is missing', 'Add, for example, time: { end: 1000, output_step: 10 }');
  return times;
}
