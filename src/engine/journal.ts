import type { Stored } from './stored.js';

/** A piece of work that a checkpoint can hold. Its value is plain data: JSON and typed arrays. */
export interface Work<T> {
  /** What it is, as messages count it: "trial", "propagation". */
  kind: string;
  stored: Stored<T>;
  /** Tells it from other work of the run, in every release. */
  key: string;
  /** The key that format 1 gave it, where that differs. */
  formerKey?(): string;
  /** What it is computed from besides the job, by name. Stored work is used only if these agree, up to rounding. */
  inputs?(): Record<string, unknown>;
}

/**
 * The memory of a run that can be resumed. Runs are deterministic, so resuming is replaying, with finished work
 * recalled and unfinished work restored.
 */
export interface Journal {
  /** False when nothing is kept, so that callers can spare the cost of making keys. */
  readonly active: boolean;
  /** The stored value, or else `compute`'s. Once that is stored, entries of `inner` are dropped (see `snapshot`). */
  remember<T>(work: Work<T>, compute: (inner: Journal) => Promise<T>): Promise<T>;
  /** A place for work in progress, such as a propagation. */
  slot<T>(work: Work<T>): Slot<T>;
}

export interface Slot<T> {
  /** Hands the last snapshot, if there is one, to `use`, which answers whether it could go on from there. */
  restore(use: (snapshot: T) => boolean): void;
  /**
   * Called at every safe point; `take` runs only if a checkpoint is due. With `last` (the work has finished or is being
   * stopped) it always runs. The last snapshots of the latest work outlive `remember`, so that it can be continued.
   */
  snapshot(take: () => Promise<T>, last?: boolean): Promise<void>;
}

export const NO_JOURNAL: Journal = {
  active: false,
  remember: (_work, compute) => compute(NO_JOURNAL),
  slot: () => ({ restore() {}, snapshot: async () => {} }),
};

/** Keeps the snapshots of one trial or sample apart from those of its neighbours, whatever keys it gives them. */
export function withSlotPrefix(journal: Journal, prefix: string, formerPrefix = prefix): Journal {
  if (!journal.active) return journal;
  return {
    active: true,
    remember: (work, compute) =>
      journal.remember(work, (inner) => compute(withSlotPrefix(inner, prefix, formerPrefix))),
    slot: (work) =>
      journal.slot({
        ...work,
        key: prefix + work.key,
        formerKey: () => formerPrefix + (work.formerKey?.() ?? work.key),
      }),
  };
}
