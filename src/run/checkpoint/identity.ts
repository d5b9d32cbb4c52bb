import { shortened } from '../../input/wording.js';
import { differences, isTree, joinKey, withValue } from '../../job/paths.js';
import type { Job } from '../../job/schema/job.js';
import type { Environment } from '../options.js';

/** All that decides a run's numbers up to any given time. */
export interface Identity {
  /** Without its title, notes, labels, budget and end time, and with each file named by its contents. */
  job: unknown;
  /** The order of a sweep's axes, which an object's keys do not tell. */
  axes: string[];
  shard: string | null;
}

/** The files that a prepared job still names, by dotted key. */
export function filesOf(value: unknown, key = ''): [string, string][] {
  if (!isTree(value)) return [];
  return Object.entries(value).flatMap(([name, child]): [string, string][] =>
    name === 'file' && typeof child === 'string' ? [[joinKey(key, name), child]] : filesOf(child, joinKey(key, name)),
  );
}

/** The SHA-256 of each of those files. */
export async function fileDigestsOf(job: Job, readFile: Environment['readFile']): Promise<Record<string, string>> {
  const digests: Record<string, string> = {};
  for (const [key, path] of filesOf(job)) {
    const digest = await crypto.subtle.digest('SHA-256', (await readFile(path)) as Uint8Array<ArrayBuffer>);
    digests[key] = Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
  }
  return digests;
}

export function identityOf(job: Job, fileDigests: Record<string, string>, shard?: string): Identity {
  const { title: _title, budget: _budget, notes: _notes, ...physics } = withValue(job, 'system.labels', undefined);
  const timeless = job.time ? withValue(physics, 'time.end', undefined) : physics;
  const named = Object.entries(fileDigests).reduce((tree, [key, digest]) => withValue(tree, key, digest), timeless);
  return { job: JSON.parse(JSON.stringify(named)), axes: Object.keys(job.sweep ?? {}), shard: shard ?? null };
}

const quoted = (value: unknown) => shortened(JSON.stringify(value) ?? 'left out');

/** The first way in which two runs differ, in words; undefined when there is none. */
export function mismatch(there: Identity, here: Identity): string | undefined {
  const [first] = differences(there.job, here.job);
  if (first) {
    const [key, value, before] = first;
    if (key.endsWith('.file') && before && value) return `the contents of ${key} differ`;
    return `${key} is ${quoted(before)} there and ${quoted(value)} here`;
  }
  if (there.axes.join() !== here.axes.join()) return 'the axes of the sweep are in another order';
  if (there.shard !== here.shard)
    return `the shard is ${there.shard ?? 'the whole'} there and ${here.shard ?? 'the whole'} here`;
  return undefined;
}
