import { type Command, InvalidArgumentError, Option } from 'commander';
import type { RunOptions } from '../../run/options.js';

const MOST_THREADS = 1024;

export type EngineOptions = Pick<RunOptions, 'backend' | 'threads'>;

/** The options that say where a job runs. */
export function addEngineOptions(command: Command): Command {
  const backend = new Option('--backend <name>', 'auto takes a hardware GPU when the job gains from one');
  return command
    .addOption(backend.choices(['auto', 'webgpu', 'cpu']).default('auto'))
    .option('--threads <n>', 'threads for the cpu backend (default: all cores)', wholeNumber(1, MOST_THREADS));
}

/** A parser for an option's argument. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}
