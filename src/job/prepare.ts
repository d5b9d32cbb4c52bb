import { buildModel } from './model.js';
import type { Job, JobSchema } from './schema/job.js';
import { readJob } from './schema/reader.js';
import { outputCount } from './times.js';

/** What reading a job depends on. */
export interface JobSources {
  jobSchema: JobSchema;
  readFile(path: string): Promise<Uint8Array>;
}

/**
 * A job in its standard spelling, checked, with its defaults filled in and its matrix and density files read in.
 * Preparing the result again changes nothing.
 */
export async function prepareJob(input: unknown, { jobSchema, readFile }: JobSources): Promise<Job> {
  let { job, files } = readJob(input, jobSchema);
  if (job.time) outputCount(job.time);
  const densities = job.baths.flatMap((bath) => bath.spectral_density ?? []);
  if (files.length > 0 || densities.some((density) => 'file' in density)) {
    const { withFilesRead } = await import('./prepare-files.js');
    // What the files hold is subject to the same limits.
    job = readJob(await withFilesRead(job, files, readFile), jobSchema).job;
  }
  // A sweep may supply keys that the job leaves out, so its points are checked one by one as they are prepared.
  if (!job.sweep) buildModel(job);
  return job;
}
