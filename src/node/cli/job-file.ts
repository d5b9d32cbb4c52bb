import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../errors.js';
import { decodeText } from '../../input/decode.js';
import { parseJobText } from '../../input/job-text.js';
import { LIMITS } from '../../input/limits.js';
import { readLimited } from '../files.js';

export interface JobFile {
  /** The job as written. */
  input: unknown;
  /** Where a file that the job names is. */
  pathOf(name: string): string;
  /** Reads a file that the job names. */
  readFile(name: string): Promise<Uint8Array>;
}

/** Loads a job file for `use`. An `InputError` about one of its keys comes out with the file and line in front. */
export async function withJobFile<T>(path: string, use: (file: JobFile) => Promise<T>): Promise<T> {
  const text = await parseJobText(decodeText(await readLimited(path, LIMITS.jobBytes), path), path);
  const folder = path.startsWith('/dev/') ? '.' : dirname(path);
  const names = new Set<string>();
  const pathOf = (name: string) => (isAbsolute(name) ? name : join(folder, name));
  const readFile = (name: string) => {
    names.add(name).add(pathOf(name));
    return readLimited(pathOf(name));
  };
  try {
    return await use({ input: text.value, pathOf, readFile });
  } catch (error) {
    if (error instanceof InputError && !error.where.startsWith('-') && !names.has(error.where.replace(/:\d+$/, ''))) {
      const line = await text.lineOf(error.where);
      error.message = `${path}${line ? `:${line}` : ''}: ${error.message}`;
    }
    throw error;
  }
}
