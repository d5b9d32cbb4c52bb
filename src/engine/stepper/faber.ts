import { DivergenceError } from '../../errors.js';
import type { SpectrumEstimate } from '../../hierarchy/equation.js';
import type { Instruction, Readings } from '../backend.js';
import { assess, type Growth, planStep } from './faber-control.js';
import { executeWatched, sampleSteps } from './faber-sampling.js';
import {
  bestEllipse,
  deficitAtZero,
  type Ellipse,
  faberCoefficients,
  growthFactor,
  type SeriesLimits,
  valueAtZero,
} from './faber-series.js';
import { otherRegisters, roundingOf, type Stepper, type StepperSetting } from './stepper.js';

const MEASUREMENTS_PER_STEP = 4;
const MOST_ATTEMPTS = 30;

/** One step's registers, and what has been issued of it. */
interface Step {
  start: number;
  /** F_k goes to terms[k % 2]. */
  terms: [number, number];
  sum: number;
  /** The weights that are in the sum so far; their count is the order plus one. */
  weights: number[];
  /** The k of each measurement; the last is always of the sum. */
  measured: number[];
  records: Float64Array[];
  magnitudes: number[];
}

/**
 * The stepper for equations that do not depend on time. Each step is one Faber series, whose remainder and cancellation
 * are checked against the measured terms. The probed nodes of every term are kept, which gives any time within the step.
 */
export function faberStepper(
  setting: StepperSetting,
  spectrum: SpectrumEstimate,
  limitsAt: (magnitude: number) => SeriesLimits,
): Stepper {
  const { backend, times, blockStages, signal } = setting;
  const span = times[times.length - 1];
  const { ellipse } = bestEllipse(spectrum, span || 1 / (spectrum.decay + spectrum.frequency || 1), limitsAt(0));
  const round = roundingOf(backend);

  return async (position, register, until = span) => {
    const end = Math.min(until, span);
    let growth: Growth = position.memory.length > 0 ? position.memory : [1, Math.log(growthFactor(ellipse, spectrum))];
    const limits = limitsAt(position.magnitude);
    let applications = 0;
    const run = async (steps: Step[], length: number, order: number) => {
      const weights = weightsOf(ellipse, length, order, round);
      const programs = steps.map((step) => issue(ellipse, step, weights, setting.noFields));
      const whole = ([] as Instruction[]).concat(...programs);
      applications += whole.filter(({ op }) => op === 'stage').length;
      const watched = setting.glimpse && steps.length === 1 && steps[0].records.length === 0;
      const readings = watched
        ? executeWatched(setting, ellipse, position, { length, order }, programs[0])
        : backend.execute(whole, signal);
      collect(steps, programs, await readings);
    };

    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const remaining = end - position.time;
      const { length, order } = planStep(
        ellipse,
        growth,
        remaining / 2 ** Math.max(0, attempt - 1) || Number.MIN_VALUE,
        limits,
      );
      if (order === Infinity) break;
      const stepsLeft = Math.max(1, Math.floor(remaining / length + 1e-6));
      const steps = chain(register, Math.min(stepsLeft, Math.ceil(blockStages / order)));
      await run(steps, length, order);

      let magnitude = position.magnitude;
      let sound = true;
      for (let index = 0; sound && index < steps.length; ) {
        const step = steps[index];
        growth = growthOf(step, magnitude) ?? [1, growth[growth.length - 1] / growth[growth.length - 2] + 1];
        const needed = assess(ellipse, length, growth, limits.accuracy, 2 * limits.mostTerms);
        const short = needed.order >= step.weights.length;
        // Only the last step still has its terms in the registers, and can take more of them.
        sound =
          needed.largestTerm <= limits.cancellation &&
          !(short && (index < steps.length - 1 || needed.order === Infinity));
        sound &&= step.magnitudes.every(Number.isFinite);
        if (sound && short) await run([step], length, needed.order + 2);
        else magnitude = steps[index++].magnitudes.at(-1) ?? magnitude;
      }
      if (!sound) continue;
      const time = remaining - steps.length * length < 1e-9 * length ? end : position.time + steps.length * length;
      const { sampled, samples } = sampleSteps(
        setting,
        ellipse,
        position,
        steps.map(({ records }) => records),
        length,
        time,
      );
      const { sum } = steps[steps.length - 1];
      return { position: { time, sampled, magnitude, memory: growth }, register: sum, samples, applications };
    }
    throw new DivergenceError(position.time, 'No step was short enough: look for an extreme number in the job');
  };
}

/** Steps that follow one another and leave `start` as it is, so that the block can be run again. */
function chain(start: number, count: number): Step[] {
  const [odd, first, second] = otherRegisters(start);
  return Array.from({ length: count }, (_, index) => {
    const [even, sum] = index % 2 === 0 ? [first, second] : [second, first];
    const empty = { weights: [], measured: [], records: [], magnitudes: [] };
    return { start: index === 0 ? start : even, terms: [even, odd], sum, ...empty };
  });
}

/** The coefficients as the backend will use them, mended so that z = 0, the trace and steady states, stays exact. */
function weightsOf(ellipse: Ellipse, length: number, order: number, round: (value: number) => number): number[] {
  const weights = faberCoefficients(ellipse, length, order + 1);
  const omitted = faberCoefficients(ellipse, length, order + 20).slice(order + 1);
  weights[order] +=
    omitted.reduce((sum, c, k) => sum + c * valueAtZero(ellipse, order + 1 + k), 0) / valueAtZero(ellipse, order);
  const rounded = weights.map(round);
  rounded[0] += deficitAtZero(ellipse, rounded);
  return rounded;
}

/** The instructions that take a step from the terms it has to those of `weights`. */
function issue({ radius, shape }: Ellipse, step: Step, weights: number[], fields?: number[]): Instruction[] {
  const order = weights.length - 1;
  const first = Math.max(1, step.weights.length);
  const spacing = Math.ceil(order / MEASUREMENTS_PER_STEP);
  const registerOf = (k: number) => (k === 0 ? step.start : step.terms[k % 2]);
  const program: Instruction[] = first === 1 ? [{ op: 'record', register: step.start }] : [];
  for (let k = first; k <= order; k++) {
    const [input, output] = [registerOf(k - 1), registerOf(k)];
    const base = registerOf(Math.max(0, k - 2));
    const baseWeight = k === 1 ? 0 : k === 2 ? -2 * shape : -shape;
    const added =
      k % 2 === 1 ? [weights[k - 1], weights[k]] : k === first ? [weights[k - 1] - step.weights[k - 1], 0] : undefined;
    const sum = added && {
      register: step.sum,
      keep: k === 1 ? (0 as const) : (1 as const),
      input: added[0],
      output: added[1],
    };
    program.push({ op: 'stage', input, output, scale: 1 / radius, shift: 1 + shape, base, baseWeight, sum, fields });
    program.push({ op: 'record', register: output });
    if (k >= order - 1 || (k % spacing === 0 && k < order - spacing / 2 && first === 1)) {
      program.push({ op: 'measure', register: output });
      step.measured.push(k);
    }
  }
  program.push({ op: 'measure', register: step.sum });
  step.weights = weights;
  return program;
}

function collect(steps: Step[], programs: Instruction[][], { records, magnitudes }: Readings): void {
  steps.forEach((step, index) => {
    const count = (wanted: string) => programs[index].filter(({ op }) => op === wanted).length;
    step.records.push(...records.splice(0, count('record')));
    step.magnitudes.pop();
    step.magnitudes.push(...magnitudes.splice(0, count('measure')));
  });
}

/** Undefined after an overflow. F_k can pass through zero, so neighbouring measurements count as their larger. */
function growthOf({ measured, magnitudes }: Step, magnitude: number): Growth | undefined {
  if (!magnitudes.every(Number.isFinite)) return undefined;
  const growth: Growth = [];
  const order = measured[measured.length - 1];
  let largest = 1;
  measured.forEach((k, index) => {
    largest = Math.max(largest, magnitude > 0 ? magnitudes[index] / magnitude : 0);
    // The last rate of growth is taken over several terms.
    if (measured[index + 1] !== k + 1 && (k === order || k <= order - 5)) growth.push(k, Math.log(largest));
  });
  return growth;
}
