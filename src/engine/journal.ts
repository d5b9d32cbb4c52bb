/**
 * The memory of a run that can be resumed. Runs are deterministic, so resuming is replaying, with finished work
 * recalled and unfinished work restored. Keys name the work's inputs. Values are plain data: JSON and typed arrays.
 */
export interface Journal {
  /** False when nothing is kept, so that callers can spare the cost of making keys. */
  readonly active: boolean;
  /** The stored value, or else `compute`'s. Once that is stored, entries of `inner` are dropped (see `snapshot`). */
  remember<T>(key: string, compute: (inner: Journal) => Promise<T>): Promise<T>;
  /** A place for work in progress, such as a propagation. */
  slot<T>(key: string): Slot<T>;
}

export interface Slot<T> {
  /** The last snapshot that was taken. */
  readonly stored: T | undefined;
  /**
   * Called at every safe point; `take` runs only if a checkpoint is due. With `last` (the work has finished or is being
   * stopped) it always runs. The last snapshots of the latest work outlive `remember`, so that it can be continued.
   */
  snapshot(take: () => Promise<T>, last?: boolean): Promise<void>;
}

export const NO_JOURNAL: Journal = {
  active: false,
  remember: (_key, compute) => compute(NO_JOURNAL),
  slot: () => ({ stored: undefined, snapshot: async () => {} }),
};
