// What the page keeps in the browser's IndexedDB. Every later release must open these records.
import { createStore, del, get, keys, set, type UseStore } from 'idb-keyval';
import type { Job } from '../job/schema/job.js';
import type { Checkpoint } from '../run/checkpoint/format.js';
import type { Fault, Finished, Order, Source } from './worker/protocol.js';

/** A job that the user has edited. Its files are a record of their own, so that typing does not write them again. */
export interface KeptJob {
  text: string;
  /** In milliseconds since 1970. */
  edited: number;
}

export interface KeptRun {
  number: number;
  /** A run that is `running` here, and in no tab, was interrupted. */
  state: 'running' | 'done' | 'stopped' | 'failed';
  order: Order;
  job: Job;
  hasResult: boolean;
  fault?: Fault;
  /** The file that its result was opened from. */
  file?: string;
}

/** A job and its files share an id, and so do a run, its result and its checkpoint. */
interface Records {
  job: KeptJob;
  files: Source['files'];
  run: KeptRun;
  result: Finished['result'];
  checkpoint: Checkpoint;
}

let opened: UseStore | undefined;
const store = () => (opened ??= createStore('webheom', 'records'));

export const newId = () => crypto.getRandomValues(new Uint32Array(3)).join('-');

/** Rejects where the browser refuses storage, or has no room. */
export async function keep<Kind extends keyof Records>(kind: Kind, id: string, value: Records[Kind]): Promise<void> {
  await set([kind, id], value, store());
}

/** A browser that refuses storage has nothing in it. */
async function orNothing<T>(use: () => Promise<T>): Promise<T | undefined> {
  try {
    return await use();
  } catch {
    return undefined;
  }
}

export function recall<Kind extends keyof Records>(kind: Kind, id: string): Promise<Records[Kind] | undefined> {
  return orNothing(() => get([kind, id], store()));
}

export async function forget(kinds: (keyof Records)[], id: string): Promise<void> {
  for (const kind of kinds) await orNothing(() => del([kind, id], store()));
}

export async function idsOf(kind: keyof Records): Promise<string[]> {
  const all = (await orNothing(() => keys<[string, string]>(store()))) ?? [];
  return all.flatMap(([own, id]) => (own === kind ? id : []));
}

export async function recallAll<Kind extends keyof Records>(kind: Kind): Promise<(Records[Kind] & { id: string })[]> {
  const ids = await idsOf(kind);
  const values = await Promise.all(ids.map((id) => recall(kind, id)));
  return values.flatMap((value, k) => (value ? [{ ...value, id: ids[k] }] : []));
}
