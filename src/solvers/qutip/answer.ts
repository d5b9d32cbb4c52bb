import { InputError, TooLargeError } from '../../errors.js';
import { largestDifference } from '../../math/vector.js';
import type { Environment } from '../../run/options.js';
import { countLabels } from './ados.js';
import { answerFromJob, jobFor } from './as-job.js';
import { answerOnBlocks } from './on-blocks.js';
import type { QutipAnswer, QutipProblem } from './problem.js';

/** No deeper hierarchy is started once one has taken this long. */
const LONGEST_TRIAL_MS = 120_000;
const MOST_DEPTH = 100;

/** Deepens the hierarchy until two steps in a row have each changed ρ by less than half the tolerance. */
async function deepened(problem: QutipProblem, from: number, environment: Environment): Promise<QutipAnswer> {
  const changes = [Infinity, Infinity];
  let best = await answerOnBlocks(problem, from, environment);
  const ended = (converged: boolean, error: number | null, ...warnings: string[]) => ({
    ...best,
    warnings: [...best.warnings, ...warnings],
    run: { ...best.run, error_estimate: error, converged: best.run.converged ?? converged },
  });
  const cutShort = (reason: string) => ended(false, null, `The depth stopped at ${best.depth}: ${reason}.`);
  for (let depth = from + 1; depth <= MOST_DEPTH; depth++) {
    // Fermionic exponents fill up, and the hierarchy is then exact.
    if (countLabels(problem.exponents, depth) === best.run.ados) return ended(true, 0);
    const began = performance.now();
    const deeper = await answerOnBlocks(problem, depth, environment).catch((error) =>
      error instanceof TooLargeError ? undefined : Promise.reject(error),
    );
    if (!deeper) return cutShort('the next does not fit in memory');
    changes.push(largestDifference(deeper.rho, best.rho));
    best = deeper;
    const error = 2 * Math.max(...changes.slice(-2));
    if (error <= problem.tolerance) return ended(true, error);
    if (performance.now() - began > LONGEST_TRIAL_MS) return cutShort('the next would take long. Give max_depth');
  }
  return cutShort('ρ still changes');
}

export async function answerQutip(problem: QutipProblem, environment: Environment): Promise<QutipAnswer> {
  const { depth, drives, ados, times } = problem;
  if (!times && environment.backend === 'webgpu') {
    throw new InputError(
      'backend',
      'a steady state is solved in double precision on the processor',
      'Use cpu, or auto',
    );
  }
  const isPlain = drives.length === 0 && ados === 'none';
  const job = isPlain || depth === undefined ? jobFor(problem) : undefined;
  if (job && isPlain) return answerFromJob(job, environment);
  if (depth !== undefined) return answerOnBlocks(problem, depth, environment);
  // The search of a job knows how many quanta the system's gaps need, which no agreement of shallow depths shows.
  const searched = job && (await answerFromJob(job, environment));
  return deepened(problem, Math.max(2, (searched?.depth ?? 0) - 2), environment);
}
