import { spawnSync } from 'node:child_process';
import { InputError, RunError } from '../errors.js';

/** Options that webheom sets itself, and finds its jobs by. */
const RESERVED = /^(--(array|chdir|wrap|parsable|test-only)(=|$)|-[aD])/;

export interface QueuedJob {
  id: string;
  /** Its place in a job array; undefined for the merge. */
  shard: number | undefined;
}

/** Runs one of Slurm's commands, without a shell. */
function slurm(command: string, args: string[]): string {
  // SQUEUE_* variables filter what squeue lists.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SQUEUE_')));
  const { error, status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', env, maxBuffer: 2 ** 28 });
  if (error) {
    const remedy = 'Run this on a login node of the cluster, or see the commands with --dry-run';
    throw new InputError(command, `cannot be run (${(error as NodeJS.ErrnoException).code})`, remedy);
  }
  if (status !== 0) throw new RunError(`${command} failed: ${stderr.trim() || `exit status ${status}`}`);
  return stdout;
}

export function checkSbatchOptions(options: string[]): void {
  const reserved = options.find((option) => RESERVED.test(option));
  if (reserved) {
    throw new InputError(
      reserved,
      'webheom sets this option of sbatch itself',
      'Leave it out; see --shards and --at-once',
    );
  }
  if (options.length > 0 && !options[0].startsWith('-')) {
    throw new InputError(
      options[0],
      'is not an option of sbatch',
      'Give one job file, and the options of sbatch after --',
    );
  }
}

/** The user's pending and running jobs that work in `folder`. Slurm itself is the record, so none is ever missed. */
export function queuedIn(folder: string): QueuedJob[] {
  const args = ['--noheader', '--all', '--array', `--user=${process.getuid?.()}`, '--format=%F|%K|%Z'];
  return slurm('squeue', args)
    .split('\n')
    .flatMap((line) => {
      const [, id, task, directory] = /^\s*(\d+)\|([^|]*)\|(.*)$/.exec(line) ?? [];
      return directory === folder ? [{ id, shard: /^\d+$/.test(task) ? Number(task) : undefined }] : [];
    });
}

/** Returns the job's id. */
export function submit(args: string[]): string {
  const answer = slurm('sbatch', args);
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (!id) throw new RunError(`sbatch gave no job id: ${answer.trim()}`);
  return id;
}

export function cancel(ids: string[]): void {
  if (ids.length > 0) slurm('scancel', ids);
}
