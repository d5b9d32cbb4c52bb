import { NO_JOURNAL } from '../engine/journal.js';
import type { Platform } from '../engine/platform.js';
import { InputError } from '../errors.js';
import { prepareJob } from '../job/prepare.js';
import type { EnsembleResult } from './ensemble/result.js';
import type { Environment, RunOptions } from './options.js';
import type { Result } from './result.js';
import { solve } from './solve.js';

/** Checks a job and runs it, with its sweep and disorder. */
export async function runJob(input: unknown, environment: Environment): Promise<Result | EnsembleResult> {
  const job = await prepareJob(input, environment.readFile);
  if (!job.sweep && !job.disorder && !environment.shard) return solve(job, environment);
  const { runEnsemble } = await import('./ensemble/run.js');
  return runEnsemble(job, environment, solve);
}

export function environmentOf(platform: Platform, options: RunOptions, readFile = refuseFile): Environment {
  return { ...options, platform, journal: NO_JOURNAL, readFile: options.readFile ?? readFile };
}

async function refuseFile(path: string): Promise<Uint8Array> {
  throw new InputError(
    path,
    'the job names this file, but there are no files here',
    'Pass the option readFile, or put the numbers in the job',
  );
}
