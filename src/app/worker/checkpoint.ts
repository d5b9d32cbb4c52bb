import type { Job } from '../../job/schema/job.js';
import { CHECKPOINT_FORMAT } from '../../run/checkpoint/format.js';
import { type CheckpointStore, resumably } from '../../run/checkpoint/resume.js';
import type { Environment } from '../../run/options.js';
import { runJob } from '../../run/run.js';
import { keep, recall } from '../storage.js';

/** Runs a job with a checkpoint in the browser's storage, from which the run of the same id goes on. */
export function runResumably(id: string, job: Job, environment: Environment, tell: (message: string) => void) {
  // A checkpoint names its files by their digests, which a page served over plain HTTP cannot compute.
  if (!crypto.subtle) {
    tell('Warning: the run has no checkpoint, since the page is not served over HTTPS.');
    return runJob(job, environment);
  }
  let isDone = false;
  const store: CheckpointStore = {
    name: 'its checkpoint',
    nameInErrors: 'The checkpoint in this browser',
    async load() {
      const stored = await recall('checkpoint', id);
      if (!stored || stored.format === CHECKPOINT_FORMAT) return stored;
      tell(`The run starts afresh: its checkpoint is in the format of webheom ${stored.webheom}.`);
    },
    async save(checkpoint) {
      if (!isDone) await keep('checkpoint', id, { ...checkpoint, format: CHECKPOINT_FORMAT });
    },
  };
  return resumably(store, job, environment, tell, async (journal) => {
    const result = await runJob(job, { ...environment, journal });
    isDone = true;
    return result;
  });
}
