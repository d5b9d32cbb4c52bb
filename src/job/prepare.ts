import { buildModel } from './model.js';
import type { Job, JobSchema } from './schema/job.js';
import { type FileKey, readJob } from './schema/reader.js';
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
  files = [...files, ...tablesOf(job)];
  if (files.length > 0) {
    const { withFilesRead } = await import('./prepare-files.js');
    // What the files hold is subject to the same limits.
    job = readJob(await withFilesRead(job, files, readFile), jobSchema).job;
  }
  // A sweep may supply keys that the job leaves out, so its points are checked one by one as they are prepared.
  if (!job.sweep) buildModel(job);
  return job;
}

/** The densities and fields that are given by a file alone, and the tables with a negative J. */
function tablesOf({ baths, system }: Job): FileKey[] {
  const densities = baths.flatMap(({ spectral_density: terms = [] }, b) =>
    [terms].flat().flatMap((term, k): FileKey[] => {
      const key = `baths.${b}.spectral_density${Array.isArray(terms) ? `.${k}` : ''}`;
      if ('file' in term && !term.points) return [{ key, kind: term.type }];
      const isNoisy =
        term.type === 'table' && term.points?.some(([frequency, density]) => frequency >= 0 && density < 0);
      return isNoisy ? [{ key, kind: 'noisy table' }] : [];
    }),
  );
  const fields = (system.drive ?? []).flatMap(({ field }, k): FileKey[] =>
    field?.file && !field.points ? [{ key: `system.drive.${k}.field`, kind: 'field' }] : [],
  );
  return [...densities, ...fields];
}
