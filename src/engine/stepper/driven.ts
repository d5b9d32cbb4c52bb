import { DivergenceError, InputError } from '../../errors.js';
import type { SpectrumEstimate } from '../../hierarchy/equation.js';
import type { Drive } from '../../model/model.js';
import { applicationsOf, changeByRow, extrapolatedStep, remainderProgram, stableReach } from './extrapolation.js';
import { drivenTime, fieldRadians, isResolved, justAfter, type Stretch, stretchFrom } from './fields.js';
import {
  type Advance,
  otherRegisters,
  type Position,
  roundingOf,
  type Stepper,
  type StepperSetting,
  sampleHere,
} from './stepper.js';

/** The rows of extrapolation to choose from, the error allowed in a whole run, and the rounding noise of a step. */
const LIMITS = {
  double: { rows: [3, 4, 5, 6], accuracy: 3e-8, noise: 1e-13 },
  single: { rows: [3, 4], accuracy: 3e-6, noise: 3e-6 },
};
/** A step aims at this share of the error allowed, so that few are rejected. */
const SAFETY = 0.3;
const MOST_GROWTH = 4;
const RADIANS_OF_FIELD = 3;
const APPLICATIONS_PER_RADIAN = 15;
const STEPS_BETWEEN_REMAINDERS = 4;
const MOST_ATTEMPTS = 60;
/** A jump takes some tens of tiny steps. This many in a row mean that the field is noise. */
const MOST_TINY_STEPS = 2000;
const TINY_SHARE = 1e-9;

/** The longest step for each choice of rows, by either estimate of the error. It is kept as a `Position.memory`. */
interface Control {
  /** From the recorded nodes, with the change of the fields in it. */
  byRecords: number[];
  /** From all ADOs at fixed fields. It sees a bath that moves while the system rests, until a later pulse. */
  byRemainder: number[];
  stepsToRemainder: number;
}

/** Roughly how many applications of L the time under the fields takes. */
export function drivenApplications({ decay, frequency }: SpectrumEstimate, drives: Drive[], span: number): number {
  const perDecay = applicationsOf(3) / stableReach(3);
  const radians = drivenTime(drives, span) * frequency + fieldRadians(drives, span);
  return Math.max(APPLICATIONS_PER_RADIAN * radians, perDecay * drivenTime(drives, span) * decay);
}

/**
 * The stepper for an L that depends on time. Where every field is zero it hands over to `undriven`. Elsewhere it takes
 * extrapolated steps of adaptive length and order, none of which passes an output time or a break of a field.
 * `scale` is the size of the initial top ADO.
 */
export function drivenStepper(
  setting: StepperSetting,
  { drives, spectrum, scale }: { drives: Drive[]; spectrum: SpectrumEstimate; scale: number },
  undriven: Stepper,
): Stepper {
  const { backend, times, signal } = setting;
  const end = times[times.length - 1];
  const { rows: choices, accuracy, noise } = LIMITS[backend.precision];
  const rate = Math.max(Math.hypot(spectrum.decay, spectrum.frequency), 1 / end);
  const errorPerTime = (accuracy * scale) / drivenTime(drives, end);
  let tinySteps = 0;

  async function measureRemainders(control: Control, { time, magnitude }: Position, y: number, stretch: Stretch) {
    const most = choices[choices.length - 1];
    const program = remainderProgram(y, most, rate, stretch.at(justAfter(time, 1 / rate)));
    const { magnitudes } = await backend.execute(program, signal);
    control.byRemainder = choices.map((rows) => {
      const term = magnitudes[rows - 1];
      if (!(term > 0 && term < Infinity)) return end;
      const byTime = (errorPerTime / rate / term) ** (1 / (2 * rows));
      return Math.min(end, Math.max(byTime, ((0.1 * noise * magnitude) / term) ** (1 / (2 * rows + 1))) / rate);
    });
    control.stepsToRemainder = STEPS_BETWEEN_REMAINDERS;
    return 2 * most + 1;
  }

  /** The choice of rows that crosses `gap` in the fewest applications of L, and its equal steps. */
  function plan(control: Control, gap: number, longest: number) {
    const plans = choices.map((rows, k) => {
      const limit = Math.min(longest, control.byRecords[k], control.byRemainder[k], stableReach(rows) / rate);
      const steps = Math.max(1, Math.ceil(gap / limit));
      return { rows, length: gap / steps, cost: steps * applicationsOf(rows) };
    });
    return plans.reduce((best, other) => (other.cost < best.cost ? other : best));
  }

  async function step(control: Control, position: Position, y: number, stretch: Stretch): Promise<Advance> {
    const { time } = position;
    const stop = Math.min(stretch.until, times[position.sampled]);
    const shortest = 16 * Number.EPSILON * time;
    const unknown = stretch.active.filter(({ bandwidth, breaks }) => !bandwidth && !breaks);
    let longest = stretch.active.reduce((most, { bandwidth }) => Math.min(most, RADIANS_OF_FIELD / bandwidth), end);
    let applications = control.stepsToRemainder-- > 0 ? 0 : await measureRemainders(control, position, y, stretch);
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const planned = plan(control, stop - time, longest);
      const reached = planned.length < stop - time ? Math.min(stop, time + Math.max(shortest, planned.length)) : stop;
      const length = reached - time;
      const divisible = planned.length > shortest;
      if (divisible && !unknown.every((drive) => isResolved(drive, time, length, end))) {
        longest = length / 2;
        continue;
      }
      const fieldsAt = (elapsed: number) => stretch.at(elapsed > 0 ? time + elapsed : justAfter(time, length));
      const program = extrapolatedStep(y, length, planned.rows, fieldsAt, roundingOf(backend));
      const { records, magnitudes } = await backend.execute(program, signal);
      applications += applicationsOf(planned.rows);
      const allowed = Math.max(errorPerTime * length, noise * Math.max(scale, position.magnitude), Number.MIN_VALUE);
      const errorOf = (rows: number) => changeByRow(records, rows) / allowed;
      learn(control, choices, planned.rows, length, errorOf);
      if (divisible && !(errorOf(planned.rows) <= 1 && magnitudes[0] < Infinity)) {
        longest = 0.9 * length;
        continue;
      }
      tinySteps = unknown.length > 0 && reached < stop && length < TINY_SHARE * end ? tinySteps + 1 : 0;
      if (tinySteps > MOST_TINY_STEPS) {
        const problem = `a field jumps again and again near t = ${time.toPrecision(6)}, however short the step`;
        throw new InputError('drives', problem, 'Give a smooth function of time or a table, or pin time.step');
      }
      const memory = [control.stepsToRemainder, ...control.byRecords, ...control.byRemainder];
      const next = { ...position, time: reached, magnitude: magnitudes[0], memory };
      return sampleHere(setting, next, otherRegisters(y)[2], applications, stretch.at);
    }
    throw new DivergenceError(time, 'No step was short enough: look for an extreme number in the drive');
  }

  // A memory is a `Control` while a field is on, and else that of `undriven`, whose length is even.
  return async (position, register) => {
    const { time, sampled, memory } = position;
    const stretch = stretchFrom(drives, time);
    if (times[sampled] <= time) return sampleHere(setting, position, register, 0, stretch.at);
    if (stretch.active.length === 0) {
      return undriven(memory.length % 2 === 0 ? position : { ...position, memory: [] }, register, stretch.until);
    }
    const count = choices.length;
    const known = memory.length === 2 * count + 1 ? memory : [0, ...choices.map(() => end)];
    const control = {
      stepsToRemainder: known[0],
      byRecords: known.slice(1, count + 1),
      byRemainder: known.slice(count + 1),
    };
    return step(control, position, register, stretch);
  };
}

/** Sets the longest steps from the errors of a step of `used` rows, which are in units of the error allowed. */
function learn(control: Control, choices: number[], used: number, length: number, errorOf: (rows: number) => number) {
  const last = errorOf(used);
  // Each further row is taken to gain as much as the last did.
  const gain = Math.min(1, (2 * last) / errorOf(used - 1) || 1);
  control.byRecords = choices.map((rows, k) => {
    const error = rows <= used ? errorOf(rows) : last * gain ** (rows - used);
    const factor = (SAFETY / error) ** (1 / (2 * Math.min(rows, used + 1) - 1));
    const longest = length * Math.min(MOST_GROWTH, Math.max(0.1, factor || 0));
    // A step that was cut short by an output time says little about longer ones.
    return error < SAFETY / 30 ? Math.max(longest, control.byRecords[k]) : longest;
  });
}
