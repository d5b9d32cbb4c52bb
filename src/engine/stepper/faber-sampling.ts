// Dense output: the probed nodes of every term F_k(L) y give their value at any time within the step.
import type { Instruction, Readings } from '../backend.js';
import type { Samples } from '../propagation.js';
import type { StepPlan } from './faber-control.js';
import { deficitAtZero, differentiated, type Ellipse, faberCoefficients } from './faber-series.js';
import { noSamples, type Position, type StepperSetting } from './stepper.js';

const INSTRUCTIONS_PER_GLIMPSE = 12;
/** Good enough for a curve on a screen. */
const GLIMPSE_ACCURACY = 1e-4;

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
  for (; sampled < times.length && times[sampled] <= reached; sampled++) {
    const elapsed = times[sampled] - from.time;
    const index = Math.min(steps.length - 1, Math.floor(elapsed / length));
    const records = steps[index];
    let coefficients = faberCoefficients(ellipse, Math.max(0, elapsed - index * length), records.length + derivatives);
    for (let derivative = 0; derivative <= derivatives; derivative++) {
      if (derivative > 0) coefficients = differentiated(ellipse, coefficients);
      samples[derivative].push(combination(records, coefficients));
    }
  }
  return { sampled, samples };
}

/** Runs one step in pieces, and shows its early times as soon as the terms so far give them. */
export async function executeWatched(
  { backend, signal, times, glimpse }: StepperSetting,
  ellipse: Ellipse,
  from: Position,
  { length, order }: StepPlan,
  program: Instruction[],
): Promise<Readings> {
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
    glimpse?.(from.time + (length * terms.length) / (order + 1), next - values.length, values);
  }
  return all;
}

/** There is an even number of records. */
function combination(records: Float64Array[], coefficients: Float64Array): Float64Array {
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
