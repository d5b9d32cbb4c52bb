import { NO_JOURNAL } from '../engine/journal.js';
import type { Platform } from '../engine/platform.js';
import { InputError } from '../errors.js';
import type { Environment, RunOptions } from '../run/options.js';
import { jobSchema, loadTask } from './catalogue.js';

export function environmentOf(platform: Platform, options: RunOptions, readFile = refuseFile): Environment {
  return { ...options, platform, jobSchema, loadTask, journal: NO_JOURNAL, readFile: options.readFile ?? readFile };
}

async function refuseFile(path: string): Promise<Uint8Array> {
  throw new InputError(
    path,
    'the job names this file, but there are no files here',
    'Pass the option readFile, or put the numbers in the job',
  );
}
