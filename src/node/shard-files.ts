import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { textOf } from '../input/decode.js';
import { jobSchema } from '../library/catalogue.js';
import { type NamedShard, shardFrom } from '../run/ensemble/merge.js';
import { readLimited } from './files.js';

/** Just under the longest string that Node can hold. */
const MOST_SHARD_BYTES = 500 * 2 ** 20;

export async function readShard(path: string): Promise<NamedShard> {
  const bytes = await readLimited(
    path,
    MOST_SHARD_BYTES,
    'Split the job into more shards, or take a longer output_step',
  );
  const text = textOf(bytes, path);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    throw new InputError(
      path,
      'is truncated, or is not JSON',
      'Give the files that run --shard wrote, or run it again',
    );
  }
  return shardFrom(data, path, jobSchema);
}

/** The path itself, or for a folder its files named `shard*.json`. */
export async function shardPathsAt(path: string): Promise<string[]> {
  const names = await readdir(path).catch(() => undefined);
  if (!names) return [path];
  const paths = names.filter((name) => /^shard.*\.json$/.test(name)).map((name) => join(path, name));
  if (paths.length === 0) throw new InputError(path, 'holds no shard*.json: all shards are missing', 'Run them first');
  return paths.sort();
}
