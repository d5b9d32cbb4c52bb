import * as z from 'zod';
import { InputError } from '../../errors.js';
import { isTree } from '../../job/paths.js';
import type { Job, JobSchema } from '../../job/schema/job.js';
import { count, ordinal } from '../../job/schema/parts.js';
import { identityOf, mismatch } from '../checkpoint/identity.js';
import { RESULT_FORMAT } from '../result.js';
import { assemble } from './assemble.js';
import { gridOf } from './grid.js';
import type { EnsembleResult } from './result.js';
import { MAX_SHARDS, spansOf } from './shards.js';
import { runShape, STORED_TALLY } from './tally.js';

const shardSchema = z.object({
  run: runShape(),
  shard: z.object({
    index: ordinal,
    count: ordinal.max(MAX_SHARDS),
    files: z.record(z.string(), z.string()),
    parts: z.array(z.object({ point: count, from: count, to: count, tally: STORED_TALLY.shape() })),
  }),
});

/** What all the shards of one run have in common. */
export interface ShardedJob {
  job: Job;
  shard: { count: number; files: Record<string, string> };
}

type ShardResult = EnsembleResult & Required<Pick<EnsembleResult, 'shard'>>;

export interface NamedShard {
  name: string;
  result: ShardResult;
}

/** Checks that parsed JSON is the whole result of one shard. */
export function shardFrom(data: unknown, name: string, jobSchema: JobSchema): NamedShard {
  if (isTree(data) && typeof data.format === 'number' && data.format > RESULT_FORMAT) {
    throw new InputError(name, `has format ${data.format}, from a later version`, 'Upgrade webheom');
  }
  if (!isTree(data) || data.shard === undefined) {
    throw new InputError(name, 'is not the result of a shard', 'Merge only the files that run --shard wrote');
  }
  const damaged = (where: string) => new InputError(name, `is damaged at ${where}`, 'Run this shard again');
  const parsed = shardSchema.extend({ job: jobSchema }).safeParse(data);
  if (!parsed.success) throw damaged(parsed.error.issues[0].path.join('.'));
  const result = data as ShardResult;
  const grid = gridOf(result.job);
  const expected = Array.from({ length: grid.points }, (_, point) =>
    spansOf(grid, point, result.shard).map(({ from, to }) => [point, from, to]),
  );
  const held = result.shard.parts.map(({ point, from, to }) => [point, from, to]);
  if (result.shard.index > result.shard.count) throw damaged('shard.index');
  if (expected.flat(2).join() !== held.flat().join()) throw damaged('shard.parts');
  return { name, result };
}

/** Ascending integers with their runs shortened, such as `1-3,7`: for people, and for Slurm. */
export function rangesOf(numbers: number[]): string {
  const ranges: number[][] = [];
  for (const number of numbers) {
    const last = ranges.at(-1);
    if (last?.at(-1) === number - 1) last[1] = number;
    else ranges.push([number]);
  }
  return ranges.map((range) => range.join('-')).join(',');
}

/** How a shard's job differs from another's, in words. */
export function shardMismatch(there: ShardedJob, here: ShardedJob): string | undefined {
  const [ends, counts] = [
    [there.job.time?.end, here.job.time?.end],
    [there.shard.count, here.shard.count],
  ];
  if (ends[0] !== ends[1]) return `time.end is ${ends[0]} there and ${ends[1]} here`;
  const difference = mismatch(identityOf(there.job, there.shard.files), identityOf(here.job, here.shard.files));
  return (
    difference ?? (counts[0] === counts[1] ? undefined : `there are ${counts[0]} shards there and ${counts[1]} here`)
  );
}

/** The result that one machine would have given. */
export function mergeShards(shards: NamedShard[]): EnsembleResult {
  const [first] = shards;
  const { count } = first.result.shard;
  const names = Array.from({ length: count }, (): string[] => []);
  for (const { name, result } of shards) {
    const difference = shardMismatch(first.result, result);
    if (difference) {
      throw new InputError(
        name,
        `is not from the same run as ${first.name}: ${difference}`,
        'Merge the shards of one run',
      );
    }
    names[result.shard.index - 1].push(name);
  }
  const missing = names.flatMap((files, index) => (files.length === 0 ? [index + 1] : []));
  const problems = names.flatMap((files, index) =>
    files.length > 1 ? [`shard ${index + 1} of ${count} is a duplicate, in ${files.join(' and ')}`] : [],
  );
  if (missing.length > 0) {
    problems.unshift(
      `${missing.length > 1 ? 'shards' : 'shard'} ${rangesOf(missing)} of ${count} ${missing.length > 1 ? 'are' : 'is'} missing`,
    );
  }
  if (problems.length > 0) {
    const remedy =
      missing.length > 0 ? `Run what is missing, as with --shard ${missing[0]}/${count}, and give` : 'Give';
    throw new InputError('merge', problems.join('; '), `${remedy} each shard once`);
  }
  const { job } = first.result;
  const merged = assemble(
    job,
    gridOf(job),
    shards.flatMap(({ result }) => result.shard.parts),
  );
  const versions = new Set(shards.map(({ result }) => result.run.versions.webheom));
  if (versions.size > 1) merged.warnings.push(`The shards come from different versions: ${[...versions].join(', ')}.`);
  return merged;
}
