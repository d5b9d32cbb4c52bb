// A long span in a few propagations. After some memory times of the bath, only a few slow modes of L are left in the
// state. Propagating a basis of them over one period τ gives P = exp(τL) as a small matrix, whose powers reach any time.
import { ArnoldiPowers } from '../../math/arnoldi-powers.js';
import { accumulate } from '../../math/real-matrix.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Backend } from '../backend.js';
import type { Samples } from '../propagation.js';
import { readMembers, writeMembers } from '../session.js';
import { type Advance, noSamples, type Position, type Stepper, type StepperSetting } from './stepper.js';

/** The first period, in applications of L. It is lengthened while the slow modes are too many for one basis. */
const PERIOD_APPLICATIONS = 400;
const LENGTHENING = 4;
/** In first periods: the time that is stepped through at the start, and the least that is worth a leap. */
const WARM_UP = 8;
const SHORTEST_LEAP = 64;
const MOST_VECTORS = 256;
const FEWEST_VECTORS = 40;
/** The reals that the basis may take, and so may its samples. */
const BASIS_REALS = 1.2e7;
/** Updates of a real in one leap, which no checkpoint can interrupt: about a minute. */
const LEAP_UPDATES = 3e10;
/** Each time within the period is sampled for every vector, which costs about as much as this many applications. */
const APPLICATIONS_PER_OFFSET = 200;

interface LeapSetting extends StepperSetting {
  members: number;
  /** In the whole batch. */
  reals: number;
  /** Of L, by the series. */
  applicationsPerTime: number;
  /** The error allowed, in the units of the state. */
  error: number;
  /** A stepper over one period, which samples these times, as accurate as a state of this magnitude needs. */
  within(times: number[], magnitude: number): Stepper;
}

/** Whether a propagation of this size would leap. */
export function leaps(reals: number, applications: number): boolean {
  return reals <= BASIS_REALS / FEWEST_VECTORS && applications >= (WARM_UP + SHORTEST_LEAP) * PERIOD_APPLICATIONS;
}

/** Roughly what is left of a propagation's applications if it leaps. The slow modes are not known beforehand. */
export function applicationsWithLeaps(reals: number, applications: number): number {
  return leaps(reals, applications) ? (WARM_UP + Math.min(reals, FEWEST_VECTORS)) * PERIOD_APPLICATIONS : applications;
}

/** Leaps where that pays, and leaves the start and the rest to `series`. */
export function leapingStepper(setting: LeapSetting, series: Stepper): Stepper {
  const { times, reals, applicationsPerTime } = setting;
  const firstPeriod = PERIOD_APPLICATIONS / applicationsPerTime;
  const vectors = Math.min(reals, MOST_VECTORS, Math.floor(BASIS_REALS / reals));
  const longestPeriod = LEAP_UPDATES / (vectors * reals * applicationsPerTime);
  const interval = usualInterval(times);
  let declinedUntil = 0;

  // After a leap the memory holds minus the next period. That of the series starts with a positive number.
  return async (position, register, until = Infinity) => {
    const { time, memory, magnitude } = position;
    const end = Math.min(until, times[times.length - 1]);
    const hasLeapt = memory[0] < 0;
    const wanted = Math.min(hasLeapt ? -memory[0] : firstPeriod, longestPeriod, (end - time) / SHORTEST_LEAP);
    if (time >= Math.max(declinedUntil, WARM_UP * firstPeriod) && wanted >= firstPeriod && magnitude > 0) {
      // A period in step with the output times sees them all at a few offsets.
      const period =
        interval > wanted ? interval / Math.round(interval / wanted) : interval * Math.round(wanted / interval);
      const grid = gridOf(times, position, period, end);
      if (grid.offsets.length * APPLICATIONS_PER_OFFSET < (end - time) * applicationsPerTime) {
        return leap(setting, position, register, grid, vectors);
      }
      declinedUntil = end;
    }
    return series(hasLeapt ? { ...position, memory: [] } : position, register, until);
  };
}

function usualInterval(times: number[]): number {
  const intervals = times.map((time, k) => time - (times[k - 1] ?? 0)).filter((interval) => interval > 0);
  return intervals.sort((a, b) => a - b)[intervals.length >> 1];
}

/** Each time still to be sampled, as whole periods from now and one of a few offsets. */
interface Grid {
  period: number;
  /** The whole periods that fit before the end. Some time is always left, so that the series samples the last time. */
  periods: number;
  offsets: number[];
  outputs: { periods: number; offset: number }[];
}

function gridOf(times: number[], { time, sampled }: Position, period: number, end: number): Grid {
  const total = Math.ceil((end - time) / period - 1e-3) - 1;
  const outputs = [];
  for (let k = sampled; times[k] < time + total * period; k++) {
    const periods = Math.min(total - 1, Math.floor((times[k] - time) / period));
    outputs.push({ periods, rest: Math.min(period, Math.max(0, times[k] - time - periods * period)), offset: 0 });
  }
  const offsets: number[] = [];
  for (const output of outputs.toSorted((a, b) => a.rest - b.rest)) {
    // Times that are meant to be evenly spaced differ by their rounding.
    if (!(output.rest - offsets[offsets.length - 1] <= 8 * Number.EPSILON * end)) offsets.push(output.rest);
    output.offset = offsets.length - 1;
  }
  return { period, periods: total, offsets, outputs };
}

async function leap(
  setting: LeapSetting,
  from: Position,
  register: number,
  grid: Grid,
  vectors: number,
): Promise<Advance> {
  const { backend, members, derivatives, error } = setting;
  const start = await readBatch(backend, register, members);
  const powers = new ArnoldiPowers(start);
  const times = [...grid.offsets, grid.period];
  const stepper = setting.within(times, from.magnitude);
  const basisSamples: Samples[] = [];
  let [applications, memory] = [0, [] as number[]];

  async function overOnePeriod(vector: Float64Array): Promise<Float64Array> {
    let position = { time: 0, sampled: 0, magnitude: largestMagnitude(vector), memory };
    let current = register;
    const samples = noSamples(derivatives);
    await writeBatch(backend, current, vector, members);
    while (position.sampled < times.length) {
      const block = await stepper(position, current);
      [position, current, memory] = [block.position, block.register, block.position.memory];
      applications += block.applications;
      for (const [derivative, added] of block.samples.entries())
        samples[derivative] = samples[derivative].concat(added);
    }
    basisSamples.push(samples);
    return readBatch(backend, current, members);
  }

  let steps = 0;
  try {
    for (let nextLook = 2; ; ) {
      powers.extend(await overOnePeriod(powers.next));
      const { size, leak } = powers;
      setting.glimpse?.(from.time + size * grid.period, from.sampled, []);
      const sampleReals = size * times.length * (derivatives + 1) * basisSamples[0][0][0].length;
      const isFull = size >= Math.min(vectors, grid.periods) || sampleReals > BASIS_REALS || !(leak > 1e-14);
      if (size < nextLook && !isFull) continue;
      nextLook = Math.ceil(1.2 * size);
      const reach = powers.reach(grid.periods, { lost: error / 10, rounded: 3 * error });
      steps = reach.steps;
      if (isFull || !reach.improves) break;
    }
  } catch (reason) {
    // A block that is stopped leaves its first state as it was.
    await writeBatch(backend, register, start, members);
    throw reason;
  }

  const samples = noSamples(derivatives);
  for (const { periods, offset } of grid.outputs) {
    if (periods >= steps) break;
    const coordinates = powers.coordinatesAt(periods);
    for (const [derivative, series] of samples.entries()) {
      const sample = new Float64Array(basisSamples[0][derivative][offset].length);
      for (const [k, own] of basisSamples.entries()) accumulate(sample, own[derivative][offset], coordinates[k]);
      series.push(sample);
    }
  }
  const state = powers.imageOf(powers.coordinatesAt(steps - 1));
  await writeBatch(backend, register, state, members);
  const position = {
    time: from.time + steps * grid.period,
    sampled: from.sampled + samples[0].length,
    magnitude: largestMagnitude(state),
    memory: [-grid.period * LENGTHENING, 0],
  };
  return { position, register, samples, applications };
}

/** All members end to end. */
async function readBatch(backend: Backend, register: number, members: number): Promise<Float64Array> {
  const states = await readMembers(backend, register, members);
  const batch = new Float64Array(members * states[0].length);
  for (const [member, state] of states.entries()) batch.set(state, member * state.length);
  return batch;
}

function writeBatch(backend: Backend, register: number, batch: Float64Array, members: number): Promise<void> {
  const size = batch.length / members;
  const states = Array.from({ length: members }, (_, member) => batch.subarray(member * size, (member + 1) * size));
  return writeMembers(backend, register, states);
}
