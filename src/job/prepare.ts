import { TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { grouped } from '../input/wording.js';
import { buildModel } from './model.js';
import type { Job } from './schema/job.js';
import { readJob } from './schema/reader.js';
import { outputCount } from './times.js';

/**
 * A job in its standard spelling, checked, with its defaults filled in and its matrix and density files read in.
 * Preparing the result again changes nothing.
 */
export async function prepareJob(input: unknown, readFile: (path: string) => Promise<Uint8Array>): Promise<Job> {
  let { job, matrixFiles } = readJob(input);
  if (job.time) outputCount(job.time);
  const densities = job.baths.flatMap((bath) => bath.spectral_density);
  if (matrixFiles.length > 0 || densities.some((density) => 'file' in density)) {
    const { withFilesRead } = await import('./prepare-files.js');
    // What the files hold is subject to the same limits.
    job = readJob(await withFilesRead(job, matrixFiles, readFile)).job;
  }
  // A sweep may supply keys that the job leaves out, so its points are checked one by one as they are prepared.
  if (!job.sweep) checkResultSize(job, buildModel(job).hamiltonian.size);
  return job;
}

function checkResultSize({ task, time }: Job, sites: number): void {
  const points = time && task.type === 'dynamics' ? outputCount(time) : 0;
  if (points * sites ** 2 <= LIMITS.resultElements) return;
  throw new TooLargeError(
    'time.output_step',
    `${grouped(points)} density matrices of ${sites} × ${sites} are more than the limit of ${grouped(LIMITS.resultElements)} elements`,
    'Take a longer output_step, which does not affect accuracy',
  );
}
