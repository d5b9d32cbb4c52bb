import type { Journal, Slot, Work } from '../../engine/journal.js';
import type { Entry } from './entry.js';
import { Reuse } from './reuse.js';
import { signatureOf } from './signature.js';
import { byteLengthOf, encode } from './values.js';

const FIRST_SAVE_SECONDS = 1;
const LONGEST_PAUSE_SECONDS = 60;
/** The run goes on for this many times as long as a save took, so saving costs about 3% of it. */
const WORK_PER_SAVE = 30;

/**
 * The last snapshots of finished work let a run be replayed quickly or continued. Losing one costs only time, so the
 * oldest go once they pass these sizes: in work that is still open, and in work whose result is stored.
 */
const KEPT_OPEN = { bytes: 512 * 2 ** 20, count: 2 };
const KEPT_CLOSED = { bytes: 64 * 2 ** 20, count: 1 };

interface Storage {
  save(entries: Entry[]): Promise<void>;
  /** Seconds since the run began. */
  clock(): number;
  /** Says what is reused, and what is computed again. */
  tell(message: string): void;
}

const isInside = (scope: string[], outer: string[]) => outer.every((key, depth) => scope[depth] === key);

/** Keeps a run's journal in memory, and hands it to storage whenever a checkpoint is due. */
export class JournalKeeper {
  readonly #storage: Storage;
  readonly #end: number | null;
  /** Finished work: by the id of its scope, then by key. */
  readonly #results = new Map<string, Map<string, Entry>>();
  /** By key, oldest first. */
  readonly #snapshots = new Map<string, Entry>();
  /** Those whose `remember` has finished. */
  readonly #closed = new WeakSet<Entry>();
  readonly #reuse: Reuse;
  #due = FIRST_SAVE_SECONDS;
  #spent = 0;
  #saves = 0;
  #changed = false;
  #saving: Promise<void> = Promise.resolve();

  /** `end` is the job's `time.end`. Results stored for another are dropped; snapshots may still be continued. */
  constructor(entries: Entry[], end: number | null, storage: Storage) {
    this.#storage = storage;
    this.#end = end;
    const kept = entries.filter((entry) => entry.status !== 'result' || entry.end === end);
    this.#reuse = new Reuse(kept, storage.tell);
    for (const entry of kept) {
      if (entry.status === 'result') this.#store(entry);
      else this.#snapshots.set(entry.key, entry);
    }
    for (const entry of this.#snapshots.values()) {
      if (entry.scope.some((key, depth) => this.#find(entry.scope.slice(0, depth), key))) this.#closed.add(entry);
    }
  }

  journal(scope: string[] = []): Journal {
    return {
      active: true,
      remember: (work, compute) => this.#remember(scope, work, compute),
      slot: (work) => this.#slot(scope, work),
    };
  }

  /** Whether anything has happened since the last save. */
  get changed(): boolean {
    return this.#changed;
  }

  /** Drops what was kept from runs to an earlier end. */
  finish(): void {
    for (const [key, { end }] of this.#snapshots) if (end !== this.#end) this.#snapshots.delete(key);
  }

  report(finished: boolean): void {
    this.#reuse.report(finished);
  }

  /** Saves now, after any save that is under way. */
  save(): Promise<void> {
    this.#saving = this.#saving.then(async () => {
      const results = [...this.#results.values()].flatMap((entries) => [...entries.values()]);
      this.#changed = false;
      await this.#timed(() => this.#storage.save([...results, ...this.#snapshots.values()]));
      const now = this.#storage.clock();
      const pause = Math.min(Math.max(now / 10, FIRST_SAVE_SECONDS), LONGEST_PAUSE_SECONDS);
      this.#due = now + Math.max(pause, WORK_PER_SAVE * this.#spent);
      this.#spent = 0;
      this.#saves++;
    });
    return this.#saving;
  }

  async #timed<T>(work: () => Promise<T>): Promise<T> {
    const start = this.#storage.clock();
    const value = await work();
    this.#spent += this.#storage.clock() - start;
    return value;
  }

  #isDue(): boolean {
    return this.#storage.clock() >= this.#due;
  }

  #find(scope: string[], key: string): Entry | undefined {
    return this.#results.get(JSON.stringify(scope))?.get(key);
  }

  #store(entry: Entry): void {
    const id = JSON.stringify(entry.scope);
    this.#results.set(id, (this.#results.get(id) ?? new Map()).set(entry.key, entry));
  }

  #forget(scope: string[]): void {
    const prefix = JSON.stringify(scope).slice(0, -1);
    for (const id of this.#results.keys()) if (id.startsWith(prefix)) this.#results.delete(id);
  }

  #describe<T>(scope: string[], { kind, stored, key, inputs }: Work<T>): Omit<Entry, 'status' | 'value'> {
    return { kind, version: stored.version, scope, key, inputs: inputs && signatureOf(inputs()), end: this.#end };
  }

  /** The snapshot of this work, under its key or under the one that format 1 gave it. */
  #snapshotOf<T>({ key, formerKey }: Work<T>): Entry | undefined {
    const anyFormer = () => [...this.#snapshots.values()].some(({ former }) => former);
    return this.#snapshots.get(key) ?? (formerKey && anyFormer() ? this.#snapshots.get(formerKey()) : undefined);
  }

  async #remember<T>(scope: string[], work: Work<T>, compute: (inner: Journal) => Promise<T>): Promise<T> {
    const description = this.#describe(scope, work);
    const known = this.#find(scope, work.key);
    const recalled = known && this.#reuse.offer(known, work, description.inputs);
    if (recalled) return recalled.value;
    const inner = [...scope, work.key];
    const value = await compute(this.journal(inner));
    this.#forget(inner);
    this.#store({ ...description, status: 'result', value: encode(value) });
    for (const entry of this.#snapshots.values()) {
      if (entry.end !== this.#end || !isInside(entry.scope, inner)) continue;
      if (entry.status === 'running') this.#snapshots.delete(entry.key);
      else this.#closed.add(entry);
    }
    this.#trim(true);
    this.#changed = true;
    if (this.#isDue()) await this.save();
    return value;
  }

  #slot<T>(scope: string[], work: Work<T>): Slot<T> {
    const snapshots = this.#snapshots;
    const description = this.#describe(scope, work);
    let storedKey = work.key;
    let takenAt = this.#saves;
    return {
      restore: (use) => {
        const entry = this.#snapshotOf(work);
        if (entry && this.#reuse.offer(entry, work, description.inputs, use)) storedKey = entry.key;
      },
      snapshot: async (take, last = false) => {
        const due = this.#isDue();
        // Work that encloses other work may never be the one to find a save due, so it catches up after each.
        if (!due && !last && takenAt === this.#saves) return;
        const record = async () => encode(await take());
        const value = await (last ? record() : this.#timed(record));
        for (const key of [storedKey, work.key]) snapshots.delete(key);
        snapshots.set(work.key, { ...description, status: last ? 'last' : 'running', value });
        if (last) this.#trim(false);
        this.#changed = true;
        if (due) await this.save();
        takenAt = this.#saves;
      },
    };
  }

  #trim(closed: boolean): void {
    const kept = closed ? KEPT_CLOSED : KEPT_OPEN;
    const finished = [...this.#snapshots.values()].filter(
      (entry) => entry.status === 'last' && entry.end === this.#end && this.#closed.has(entry) === closed,
    );
    let bytes = 0;
    finished.reverse().forEach((entry, newer) => {
      bytes += byteLengthOf(entry.value);
      if (newer >= kept.count && (bytes > kept.bytes || newer >= 256)) this.#snapshots.delete(entry.key);
    });
  }
}
