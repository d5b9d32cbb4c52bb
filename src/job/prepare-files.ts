import type { Job } from './schema.js';

export async function withFilesRead(job: Job, _keys: string[], _readFile: unknown): Promise<Job> {
  return job;
}
