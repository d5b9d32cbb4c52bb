import type { Journal, Slot } from '../../engine/journal.js';
import type { Entry } from './format.js';
import { byteLengthOf, decode, encode } from './values.js';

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
  #due = FIRST_SAVE_SECONDS;
  #spent = 0;
  #saves = 0;
  #changed = false;
  #saving: Promise<void> = Promise.resolve();

  /** `end` is the job's `time.end`. Results stored for another are dropped; snapshots may still be continued. */
  constructor(entries: Entry[], end: number | null, storage: Storage) {
    this.#storage = storage;
    this.#end = end;
    for (const entry of entries) {
      if (entry.kind !== 'result') this.#snapshots.set(entry.key, entry);
      else if (entry.end === end) this.#store(entry);
    }
    for (const entry of this.#snapshots.values()) {
      if (entry.scope.some((key, depth) => this.#find(entry.scope.slice(0, depth), key))) this.#closed.add(entry);
    }
  }

  journal(scope: string[] = []): Journal {
    return {
      active: true,
      remember: (key, compute) => this.#remember(scope, key, compute),
      slot: (key) => this.#slot(scope, key),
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

  async #remember<T>(scope: string[], key: string, compute: (inner: Journal) => Promise<T>): Promise<T> {
    const known = this.#find(scope, key);
    if (known) return decode(known.value) as T;
    const inner = [...scope, key];
    const value = await compute(this.journal(inner));
    this.#forget(inner);
    this.#store({ kind: 'result', scope, key, end: this.#end, value: encode(value) });
    for (const entry of this.#snapshots.values()) {
      if (entry.end !== this.#end || !isInside(entry.scope, inner)) continue;
      if (entry.kind === 'running') this.#snapshots.delete(entry.key);
      else this.#closed.add(entry);
    }
    this.#trim(true);
    this.#changed = true;
    if (this.#isDue()) await this.save();
    return value;
  }

  #slot<T>(scope: string[], key: string): Slot<T> {
    const snapshots = this.#snapshots;
    let takenAt = this.#saves;
    return {
      get stored() {
        const entry = snapshots.get(key);
        return entry && (decode(entry.value) as T);
      },
      snapshot: async (take, last = false) => {
        const due = this.#isDue();
        // Work that encloses other work may never be the one to find a save due, so it catches up after each.
        if (!due && !last && takenAt === this.#saves) return;
        const record = async () => encode(await take());
        const value = await (last ? record() : this.#timed(record));
        snapshots.delete(key);
        snapshots.set(key, { kind: last ? 'last' : 'running', scope, key, end: this.#end, value });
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
      (entry) => entry.kind === 'last' && entry.end === this.#end && this.#closed.has(entry) === closed,
    );
    let bytes = 0;
    finished.reverse().forEach((entry, newer) => {
      bytes += byteLengthOf(entry.value);
      if (newer >= kept.count && (bytes > kept.bytes || newer >= 256)) this.#snapshots.delete(entry.key);
    });
  }
}
