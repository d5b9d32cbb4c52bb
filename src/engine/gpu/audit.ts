import { InputError } from '../../errors.js';
import { type Equation, nodeSize } from '../../hierarchy/equation.js';
import { Random } from '../../math/random.js';
import { largestDifference, largestMagnitude } from '../../math/vector.js';
import type { Backend, Batch } from '../backend.js';
import type { Driver, Resident } from './driver.js';
import { tablesOf } from './tables.js';

/** Enough for the top ADO and some of the first tier. */
const AUDITED_NODES = 12;
/** Rounding leaves about 2e-7. */
const LARGEST_ERROR = 2e-5;

/**
 * Tries each kernel against the CPU before it is trusted with a run. A GPU's compiler can get a shader wrong without a
 * word: Safari has skipped whole pipelines (https://bugs.webkit.org/show_bug.cgi?id=317110).
 */
export class Audit {
  readonly #openReference: () => Backend;
  readonly #passed = new Set<string>();

  constructor(openReference: () => Backend) {
    this.#openReference = openReference;
  }

  async check(driver: Driver, equation: Equation): Promise<void> {
    const sample = firstNodesOf(equation);
    const key = JSON.stringify([driver.description, tablesOf(sample).variant]);
    if (this.#passed.has(key)) return;

    const batch: Batch = { members: 1, probes: [sample.nodes - 1] };
    const reference = this.#openReference();
    const wanted = await reference
      .load(sample, batch)
      .then(() => exercise(reference, sample))
      .finally(() => reference.dispose());
    const resident = await driver.load(sample, batch);
    const got = await exercise(resident, sample).finally(() => resident.release());
    const error = largestDifference(got, wanted) / largestMagnitude(wanted);
    if (!(error <= LARGEST_ERROR)) {
      throw new InputError(
        'backend',
        `${driver.description} gets a trial step wrong (relative error ${error.toPrecision(2)})`,
        'Use the cpu backend, or update the browser or the graphics driver',
      );
    }
    this.#passed.add(key);
  }
}

/** The same operators, and so the same kernel, on the first few nodes and the edges among them. */
function firstNodesOf(equation: Equation): Equation {
  const nodes = Math.min(equation.nodes, AUDITED_NODES);
  const edgeStart = new Uint32Array(nodes + 1);
  const kept: number[] = [];
  for (let node = 0; node < nodes; node++) {
    for (let e = equation.edgeStart[node]; e < equation.edgeStart[node + 1]; e++) {
      if (equation.edgeSource[e] < nodes) kept.push(e);
    }
    edgeStart[node + 1] = kept.length;
  }
  return {
    ...equation,
    nodes,
    levels: undefined,
    damping: equation.damping.slice(0, nodes),
    edgeStart,
    edgeSource: Uint32Array.from(kept, (e) => equation.edgeSource[e]),
    edgeTerm: Uint32Array.from(kept, (e) => equation.edgeTerm[e]),
  };
}

/** All that one stage, one record and one measurement give, on a random state. */
async function exercise(target: Omit<Resident, 'release'>, equation: Equation): Promise<number[]> {
  const random = new Random(1);
  const state = Float64Array.from({ length: equation.nodes * nodeSize(equation) }, () => random.normal());
  const scale = 1 / (equation.spectrum.frequency + largestMagnitude(equation.damping) || 1);
  const sum = { register: 2, keep: 0, input: 0.5, output: 1 } as const;
  const fields = equation.drives.map(({ re, im }) => 1 / (scale * (largestMagnitude(re) + largestMagnitude(im) || 1)));
  await target.write(0, 0, state);
  const { records, magnitudes } = await target.execute([
    { op: 'stage', input: 0, output: 1, base: 0, scale, shift: 0.25, baseWeight: 0.5, sum, fields },
    { op: 'record', register: 1 },
    { op: 'measure', register: 1 },
  ]);
  return [...records[0], ...magnitudes, ...(await target.read(2, 0))];
}
