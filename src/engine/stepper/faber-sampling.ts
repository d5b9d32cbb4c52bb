// Dense output: the probed nodes of every term F_k(L) y give their value at any time within the step.
import { workspace } from '../../math/matrix-memory.js';
import type { Instruction, Readings } from '../backend.js';
import type { Samples } from '../propagation.js';
import type { StepPlan } from './faber-control.js';
import { deficitAtZero, differentiated, type Ellipse, faberCoefficients } from './faber-series.js';
import { noSamples, type Position, type StepperSetting } from './stepper.js';

const INSTRUCTIONS_PER_GLIMPSE = 12;
/** Good enough for a curve on a screen. */
const GLIMPSE_ACCURACY = 1e-4;
/** Multiplications from which it pays to compile the kernel for matrix products. */
const LARGE_SAMPLING = 1e7;
const SAMPLES_PER_PRODUCT = 64;

/** The requested times up to `reached`, from the records of equal steps that start at `from`. */
export function sampleSteps(
  { times, derivatives }: StepperSetting,
  ellipse: Ellipse,
  from: Position,
  steps: Float64Array[][],
  length: number,
  reached: number,
): { sampled: number; samples: Samples } {
  const samples = noSamples(derivatives);
  let sampled = from.sampled;
  for (const [index, records] of steps.entries()) {
    const weights: number[][] = [];
    for (; sampled < times.length && times[sampled] <= reached; sampled++) {
      const elapsed = times[sampled] - from.time;
      if (index < steps.length - 1 && Math.floor(elapsed / length) > index) break;
      weights.push(faberCoefficients(ellipse, Math.max(0, elapsed - index * length), records.length + derivatives));
      for (let k = 0; k < derivatives; k++) weights.push(differentiated(ellipse, weights[weights.length - 1]));
    }
    for (const [k, values] of combinations(records, weights).entries()) samples[k % (derivatives + 1)].push(values);
  }
  return { sampled, samples };
}

/** Runs one step in pieces, and shows its early times as soon as the terms so far give them. */
export async function executeWatched(
  setting: StepperSetting,
  ellipse: Ellipse,
  from: Position,
  { length, order }: StepPlan,
  program: Instruction[],
): Promise<Readings> {
  const { backend, signal, times, glimpse } = setting;
  const all: Readings = { records: [], magnitudes: [] };
  for (let start = 0, next = from.sampled; start < program.length; start += INSTRUCTIONS_PER_GLIMPSE) {
    const { records, magnitudes } = await backend.execute(
      program.slice(start, start + INSTRUCTIONS_PER_GLIMPSE),
      signal,
    );
    all.records.push(...records);
    all.magnitudes.push(...magnitudes);
    const terms = all.records.slice(0, all.records.length & ~1);
    const values: Float64Array[] = [];
    for (; next < times.length && times[next] <= from.time + length; next++) {
      const coefficients = faberCoefficients(ellipse, times[next] - from.time, terms.length);
      const remainder = Math.abs(deficitAtZero(ellipse, coefficients)) + Math.abs(coefficients[terms.length - 1]);
      if (!(remainder < GLIMPSE_ACCURACY)) break;
      values.push(combination(terms, coefficients));
    }
    const early = () => sampleSteps(setting, ellipse, from, [terms], length, times[next - 1] ?? -1).samples;
    glimpse?.(from.time + (length * terms.length) / (order + 1), next - values.length, values, early);
  }
  return all;
}

/** `combination` for each list of weights; as one matrix product where there is much to do. */
function combinations(records: Float64Array[], weights: number[][]): Float64Array[] {
  const [terms, size] = [records.length, records[0].length];
  if (weights.length < 4 || weights.length * terms * size < LARGE_SAMPLING)
    return weights.map((each) => combination(records, each));
  const [left, right] = [terms * size, terms * (size + SAMPLES_PER_PRODUCT)];
  const memory = workspace(right + SAMPLES_PER_PRODUCT * size);
  for (const [k, record] of records.entries()) memory.reals.set(record, k * size);
  const values: Float64Array[] = [];
  for (let first = 0; first < weights.length; first += SAMPLES_PER_PRODUCT) {
    const batch = weights.slice(first, first + SAMPLES_PER_PRODUCT);
    for (const [row, each] of batch.entries()) memory.reals.set(each.slice(0, terms), left + row * terms);
    memory.reals.fill(0, right, right + batch.length * size);
    memory.addProduct([right, size], [left, terms], [0, size], batch.length, terms, size);
    for (const row of batch.keys()) values.push(memory.reals.slice(right + row * size, right + (row + 1) * size));
  }
  return values;
}

/** There is an even number of records. */
function combination(records: Float64Array[], coefficients: number[]): Float64Array {
  const total = new Float64Array(records[0].length);
  for (let k = 0; k < records.length; k += 2) {
    const even = records[k];
    const odd = records[k + 1];
    const a = coefficients[k];
    const b = coefficients[k + 1];
    for (let element = 0; element < total.length; element++) total[element] += a * even[element] + b * odd[element];
  }
  return total;
}
