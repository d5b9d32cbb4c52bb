import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { describeError, InputError, TooLargeError } from '../errors.js';
import { withValue } from '../job/paths.js';
import type { Job } from '../job/schema/job.js';
import { filesOf } from '../run/checkpoint/identity.js';
import { type ShardedJob, shardMismatch } from '../run/ensemble/merge.js';
import { writeAtomically } from './files.js';
import { readShard } from './shard-files.js';

export const SCRIPTS = { shard: 'shard.sh', merge: 'merge.sh' };
const RECORD = 'submitted.json';

/** One word for a POSIX shell, whatever it holds. */
export function shellWord(text: string): string {
  return /^[\w./=:,%+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The folder beside a result in which its shards run. It holds all that they need and leave. */
export class SlurmFolder {
  readonly path: string;

  constructor(out: string) {
    const path = join(realpathSync(dirname(resolve(out))), `${basename(out)}.shards`);
    this.path = existsSync(path) ? realpathSync(path) : path;
    if (/[\p{Cc}\\]/u.test(this.path)) {
      throw new InputError(
        '--out',
        'its path holds a backslash or a control character, which Slurm misreads',
        'Choose another',
      );
    }
  }

  /** What was submitted from here before. */
  earlier(): ShardedJob | undefined {
    const path = join(this.path, RECORD);
    if (!existsSync(path)) return undefined;
    try {
      const { job, shard } = JSON.parse(readFileSync(path, 'utf8'));
      if (job.task && shard.files && Number.isInteger(shard.count)) return { job, shard };
    } catch {}
    throw new InputError('--out', `${path} is damaged`, 'Delete that file');
  }

  record(wanted: ShardedJob): Promise<void> {
    return writeAtomically(join(this.path, RECORD), JSON.stringify({ format: 1, ...wanted }));
  }

  /** Whether any shard has left a result or a checkpoint. */
  holdsWork(): boolean {
    return readdirSync(this.path).some((name) => /^shard-\d+\.(json|checkpoint)$/.test(name));
  }

  /** When each shard of this job finished; undefined for one that has not, or whose file is damaged or out of date. */
  async finishTimes(wanted: ShardedJob): Promise<(number | undefined)[]> {
    const times: (number | undefined)[] = [];
    for (let index = 1; index <= wanted.shard.count; index++) {
      const path = join(this.path, `shard-${index}.json`);
      // Running a shard again mends any fault but its size.
      const found = await readShard(path).catch((error) =>
        error instanceof TooLargeError ? Promise.reject(error) : undefined,
      );
      const isFinished = found?.result.shard.index === index && !shardMismatch(found.result, wanted);
      times.push(isFinished ? statSync(path).mtimeMs : undefined);
    }
    return times;
  }

  /** Writes a copy of the job, so that its file may change while shards wait, and the scripts. */
  async fill(wanted: ShardedJob, pathOf: (name: string) => string, args: { run: string[]; merge: string[] }) {
    try {
      mkdirSync(this.path, { recursive: true });
    } catch (error) {
      throw new InputError('--out', `cannot make a folder for the shards (${describeError(error)})`, 'Choose another');
    }
    const job = filesOf(wanted.job).reduce<Job>(
      (all, [key, name]) => withValue(all, key, resolve(pathOf(name))),
      wanted.job,
    );
    const webheom = [process.execPath, realpathSync(process.argv[1])].map(shellWord).join(' ');
    const script = (...lines: string[]) =>
      ['#!/bin/sh', 'set -eu', `cd ${shellWord(this.path)}`, ...lines, ''].join('\n');
    const contents = {
      'job.json': JSON.stringify(job),
      [SCRIPTS.shard]: script(
        'shard=$SLURM_ARRAY_TASK_ID',
        `exec ${webheom} run job.json --shard "$shard/${wanted.shard.count}" --out "shard-$shard.json" \\`,
        `  --checkpoint "shard-$shard.checkpoint" --threads "\${SLURM_CPUS_ON_NODE:-1}" ${args.run.map(shellWord).join(' ')}`,
      ),
      [SCRIPTS.merge]: script(`exec ${webheom} merge . ${args.merge.map(shellWord).join(' ')}`),
    };
    for (const [name, text] of Object.entries(contents)) await writeAtomically(join(this.path, name), text);
  }
}
