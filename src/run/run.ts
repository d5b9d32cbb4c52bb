import { prepareJob } from '../job/prepare.js';
import type { EnsembleResult } from './ensemble/result.js';
import type { Environment } from './options.js';
import type { Result } from './result.js';
import { solve } from './solve.js';

/** Checks a job and runs it, with its sweep and disorder. */
export async function runJob(input: unknown, environment: Environment): Promise<Result | EnsembleResult> {
  const job = await prepareJob(input, environment);
  if (!job.sweep && !job.disorder && !environment.shard) return solve(job, environment);
  const { runEnsemble } = await import('./ensemble/run.js');
  return runEnsemble(job, environment, solve);
}
