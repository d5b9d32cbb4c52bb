import { InputError } from '../../errors.js';
import { type AnyEquation, stateSize } from '../../hierarchy/blocks.js';
import { Random } from '../../math/random.js';
import { largestDifference, largestMagnitude } from '../../math/vector.js';
import type { Backend, Batch } from '../backend.js';
import type { Candidate, Driver, Resident } from './driver.js';
import { everyKindOfEdge } from './samples.js';

/** Rounding leaves about 2e-7. */
const LARGEST_ERROR = 2e-5;

/**
 * Tries each kernel against the CPU before it is trusted with a run. A GPU's compiler can get a shader wrong without a
 * word: Safari has skipped whole pipelines (https://bugs.webkit.org/show_bug.cgi?id=317110).
 */
export class Audit {
  readonly #openReference: () => Backend;
  readonly #trials = new Map<string, Promise<void>>();

  constructor(openReference: () => Backend) {
    this.#openReference = openReference;
  }

  async check(driver: Driver, candidate: Candidate, equation: AnyEquation): Promise<void> {
    const sample = everyKindOfEdge(equation);
    const edges = sample.form === 'blocks' ? [] : sample.terms.map(({ operator, re, im }) => [operator, !re, !im]);
    const key = JSON.stringify([driver.description, candidate.identify(sample), edges]);
    const trial = this.#trials.get(key) ?? this.#try(driver, candidate, sample);
    this.#trials.set(key, trial);
    // A lost or full device may do better next time.
    await trial.catch((error) => {
      this.#trials.delete(key);
      throw error;
    });
  }

  async #try(driver: Driver, candidate: Candidate, sample: AnyEquation): Promise<void> {
    const batch: Batch = { members: 1, probes: [sample.nodes - 1] };
    const reference = this.#openReference();
    const wanted = await reference
      .load(sample, batch)
      .then(() => exercise(reference, sample))
      .finally(() => reference.dispose());
    const resident = await candidate.load(sample, batch);
    const got = await exercise(resident, sample).finally(() => resident.release());
    const error = largestDifference(got, wanted) / largestMagnitude(wanted);
    if (!(error <= LARGEST_ERROR)) {
      throw new InputError(
        'backend',
        `${driver.description} gets a trial step wrong (relative error ${error.toPrecision(2)})`,
        'Update the browser or the graphics driver, or use the cpu backend',
      );
    }
  }
}

/** All that one stage, one record and one measurement give, on a random state. */
async function exercise(target: Omit<Resident, 'release'>, equation: AnyEquation): Promise<number[]> {
  const random = new Random(1);
  const state = Float64Array.from({ length: stateSize(equation) }, () => random.normal());
  const scale = 1 / equation.spectrum.frequency;
  const sum = { register: 2, keep: 0, input: 0.5, output: 1 } as const;
  const fields =
    equation.form === 'blocks'
      ? Array.from({ length: equation.driveCount }, (_, d) => 0.5 + 1 / (d + 3))
      : equation.drives.map(({ re, im }) => 1 / (scale * (largestMagnitude(re) + largestMagnitude(im) || 1)));
  await target.write(0, 0, state);
  const { records, magnitudes } = await target.execute([
    { op: 'stage', input: 0, output: 1, base: 0, scale, shift: 0.25, baseWeight: 0.5, sum, fields },
    { op: 'record', register: 1 },
    { op: 'measure', register: 1 },
  ]);
  return [...records[0], ...magnitudes, ...(await target.read(2, 0))];
}
