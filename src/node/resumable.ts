import { prepareJob } from '../job/prepare.js';
import type { Environment } from '../run/options.js';
import { runJob } from '../run/run.js';

/** Runs a job, with a checkpoint if a file is named for one. */
export async function runResumably(
  input: unknown,
  environment: Environment,
  checkpoint: string | undefined,
  tell: (message: string) => void,
) {
  if (checkpoint === undefined) return runJob(input, environment);
  const { checkpointFile } = await import('./checkpoint.js');
  const { resumably } = await import('../run/checkpoint/resume.js');
  const job = await prepareJob(input, environment);
  const store = await checkpointFile(checkpoint);
  return resumably(store, job, environment, tell, (journal) => runJob(job, { ...environment, journal }));
}
