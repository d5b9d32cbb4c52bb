// Any of QuTiP's problems at one depth, on complex ADOs.

import { describeBytes } from '../../engine/footprint.js';
import { NO_JOURNAL } from '../../engine/journal.js';
import { InputError, RunError, TooLargeError } from '../../errors.js';
import { matrixOfBlocks } from '../../hierarchy/block-matrix.js';
import { grouped } from '../../input/wording.js';
import { complex, over, times } from '../../math/complex.js';
import { diagonal } from '../../math/complex-matrix.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Environment } from '../../run/options.js';
import { isTooRounded, roundingWarning } from '../../run/precision.js';
import { type Setup, setUp } from '../../run/setup.js';
import type { TaskContext } from '../../run/task.js';
import { TrialRunner } from '../../run/trial.js';
import { HierarchySolver } from '../stationary/linear.js';
import { countLabels, LabelledHierarchy } from './ados.js';
import { keepsTrace } from './lindblad-form.js';
import { entriesFrom, fieldAt, type Pairs, type QutipAnswer, type QutipProblem } from './problem.js';

type Context = TaskContext<unknown>;

/** States that the engine and the host hold besides those that are returned. */
const WORKING_STATES = 7;
/** No element of a physical ρ(t) passes N times the largest at the start. A poor truncation may, but not by this much. */
const DIVERGENCE_FACTOR = 100;

function checkSize(
  { size, exponents, times = new Float64Array(1), ados }: QutipProblem,
  depth: number,
  memory: number,
): number {
  const labels = countLabels(exponents, depth);
  const returned = { none: 0, last: 1, all: times.length }[ados];
  const bytes = 16 * size * size * labels * (WORKING_STATES + 3 * returned);
  if (bytes <= memory) return labels;
  throw new TooLargeError(
    'max_depth',
    `${grouped(labels)} ADOs need ${describeBytes(bytes)}, more than the ${describeBytes(memory)} that this machine can spare`,
    returned > 1 ? 'Lower the depth, or store the ADOs at fewer times' : 'Lower the depth, or take fewer exponents',
  );
}

/** A runner needs a job, but takes from it only the tolerance and the backend. */
async function setUpFor({ tolerance }: QutipProblem, environment: Environment): Promise<Setup> {
  const job = {
    ...{ units: 'natural' as const, baths: [], lindblad: [], tolerance, time: { end: 0 }, task: { type: 'dynamics' } },
    system: {
      hamiltonian: [
        [0, 0],
        [0, 0],
      ],
    },
    initial: { site: 1, bath: 'thermal' as const },
  };
  return setUp(job, environment);
}

/** The states at the problem's times: whole where its ADOs are wanted, and otherwise the top node. */
async function propagated(problem: QutipProblem, hierarchy: LabelledHierarchy, context: Context, isFree: boolean) {
  const { equation, tree } = hierarchy.blocks;
  const times = Array.from(problem.times ?? []);
  const drives = problem.drives.map(({ generator, field }) => ({
    // Only its norm is used, to size the steps.
    operator: diagonal([
      problem.size * largestMagnitude('hamiltonian' in generator ? generator.hamiltonian : generator.values),
    ]),
    field: (time: number) => fieldAt(field, time),
    bandwidth: 0,
  }));
  const evolution = await context.blocks(equation, {
    span: times.at(-1),
    ados: tree.count,
    drives,
    doublePrecision: isFree,
  });
  const request =
    problem.ados === 'all'
      ? { probes: Array.from({ length: equation.nodes }, (_, node) => node) }
      : {
          keepFinal: problem.ados === 'last',
          ceiling: DIVERGENCE_FACTOR * problem.size * largestMagnitude(hierarchy.start),
        };
  const { samples, final } = await evolution.propagate({ members: [hierarchy.start] }, { times, ...request });
  return final ? samples[0].with(-1, final.members[0]) : samples[0];
}

/**
 * The state that is reached from the fully mixed one. With odd parity there is none, and QuTiP's convention is kept:
 * the equation of ρ_00 gives way to Tr ρ = 1.
 */
async function stationary(
  { oddParity, generator, size }: QutipProblem,
  hierarchy: LabelledHierarchy,
  context: Context,
) {
  if ('rows' in generator && !keepsTrace(entriesFrom(generator, size), size)) {
    throw new InputError('H', 'it does not keep the trace of ρ, so there is no steady state', 'Give a Lindblad form');
  }
  const { equation, elementsOf } = hierarchy.blocks;
  const pause = () => context.progress({ fraction: 0 });
  const solver = new HierarchySolver(matrixOfBlocks(equation), equation.nodeStart[1], complex(0), pause);
  const source = oddParity ? new Float64Array(hierarchy.start.length).fill(1, 0, 1) : undefined;
  const state = await solver.solve(hierarchy.start, source);
  if (!state) throw new RunError('No steady state was found. Change max_depth, or run to a long time instead.');
  const { row, column } = elementsOf(0);
  const trace = complex(0);
  for (let k = 0; k < row.length; k++) {
    if (row[k] === column[k]) [trace.re, trace.im] = [trace.re + state[2 * k], trace.im + state[2 * k + 1]];
  }
  const factor = over(complex(1), trace);
  for (let k = 0; k < state.length; k += 2)
    ({ re: state[k], im: state[k + 1] } = times(complex(state[k], state[k + 1]), factor));
  return [state];
}

function fullyMixed(size: number): Pairs {
  return new Float64Array(2 * size * size).map((_, k) => (k % (2 * size + 2) === 0 ? 1 / size : 0));
}

export async function answerOnBlocks(
  problem: QutipProblem,
  depth: number,
  environment: Environment,
): Promise<QutipAnswer> {
  const { size, start = fullyMixed(size) } = problem;
  const labels = checkSize(problem, depth, environment.platform.memory);
  const hierarchy = new LabelledHierarchy(problem, depth, start);
  const setup = await setUpFor(problem, environment);
  const runner = new TrialRunner(setup, () => Promise.reject(new Error('This problem runs no other job.')));
  try {
    const { context, summary } = await runner.open(undefined, NO_JOURNAL);
    const states = await (problem.times
      ? propagated(problem, hierarchy, context, environment.backend !== 'webgpu')
      : stationary(problem, hierarchy, context));
    const exported = (chosen: Float64Array[], count: number) => {
      const pairs = new Float64Array(chosen.length * count * 2 * size * size);
      for (const [index, state] of chosen.entries())
        hierarchy.export(state, count, pairs.subarray(index * count * 2 * size * size));
      return pairs;
    };
    const trial = summary();
    const isRounded = isTooRounded(trial, setup);
    return {
      rho: exported(states, 1),
      ...(problem.ados !== 'none' && { ados: exported(problem.ados === 'all' ? states : states.slice(-1), labels) }),
      depth,
      warnings: [...trial.warnings, ...(isRounded ? [roundingWarning(trial, setup)] : [])],
      run: { backend: trial.backend, ados: labels, error_estimate: null, converged: isRounded ? false : null },
    };
  } finally {
    await runner.dispose();
  }
}
