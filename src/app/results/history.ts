// Runs that outlast the page. A tab holds a lock on the run that it computes, and loses it if it closes or crashes.
import { forget, idsOf, recallAll } from '../storage.js';
import { setTabMemory, tabMemory } from '../tab-memory.js';
import { Run } from './run.js';

/** A removed run's result and checkpoint stay this long, for Undo. */
const UNDO_MS = 60_000;
/** After a reload, the page before may hold its lock for a moment. */
const LOCK_WAIT_MS = 3000;

const lockOf = (id: string) => `webheom run ${id}`;

/** Does the work unless another tab has the run, and tells whether it did. */
export async function withLock(id: string, work: () => Promise<void>): Promise<boolean> {
  let began = false;
  const begin = () => {
    began = true;
    return work();
  };
  try {
    await navigator.locks.request(lockOf(id), { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, begin);
  } catch (error) {
    if (began) throw error;
    // Where there are no locks, as over plain HTTP, the run goes ahead without.
    if (!(error instanceof DOMException && /Timeout|Abort/.test(error.name))) await begin();
  }
  return began;
}

/** For the next load of this tab. A crash leaves no such note, so a run that causes one does not start again unasked. */
export function noteOnLeaving(shown: Run | undefined, underWay: Run | undefined): void {
  setTabMemory('shown run', shown?.id);
  setTabMemory('run under way', underWay?.id);
}

/** The stored runs in order, but for those under way in other tabs; the one to show; and the one that a reload cut off. */
export async function keptRuns(): Promise<{ runs: Run[]; shown?: Run; cutOff?: Run }> {
  const [shownId, cutOffId] = [tabMemory('shown run'), tabMemory('run under way')];
  noteOnLeaving(undefined, undefined);
  const payloads = [...(await idsOf('result')), ...(await idsOf('checkpoint'))];
  const { held = [] } = (await navigator.locks?.query().catch(() => undefined)) ?? {};
  const isHeld = (id: string) => held.some(({ name }) => name === lockOf(id));
  const records = (await recallAll('run')).sort((a, b) => a.number - b.number);
  const orphans = payloads.filter((id) => !isHeld(id) && records.every((record) => record.id !== id));
  for (const id of orphans) void forget(['result', 'checkpoint'], id);
  let number = 0;
  const runs = records
    .filter(({ id }) => id === cutOffId || !isHeld(id))
    .map((record) => {
      // Two tabs may have given out the same number.
      number = Math.max(number + 1, record.number);
      return Run.from({ ...record, number });
    });
  const interrupted = runs.filter(({ state }) => state === 'interrupted');
  const shown = runs.find(({ id }) => id === shownId) ?? (location.hash ? undefined : interrupted.at(-1));
  return { runs, shown, cutOff: interrupted.find(({ id }) => id === cutOffId) };
}

/** Takes runs out of storage. Returns what puts them back. */
export function discard(runs: Run[]): () => void {
  for (const { id } of runs) void forget(['run'], id);
  const timer = setTimeout(() => {
    for (const { id } of runs) void forget(['result', 'checkpoint'], id);
  }, UNDO_MS);
  return () => {
    clearTimeout(timer);
    for (const run of runs) void run.record();
  };
}
