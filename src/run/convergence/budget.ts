import type { Setup } from '../setup.js';

/** The search can go no further. The message completes "The search stopped because". */
export class DeadEnd extends Error {}

export class OverBudget extends DeadEnd {}

const DEFAULT_SECONDS = 300;
/** A trial under way may overrun by this share of the budget, and the first may take this long whatever the budget. */
const GRACE = 0.05;
const FIRST_TRIAL_SECONDS = 3;

/**
 * The time that a search may take. It counts the processor time of the thread that leads the work, and the time spent
 * waiting for a GPU, so a busy machine makes a search slower but does not end it sooner.
 */
export class Budget {
  readonly seconds: number;
  readonly #wallSeconds: () => number;
  readonly #threadSeconds: () => number;
  readonly #began: { wall: number; thread: number };
  #onGpu = 0;
  /** The work under way that may be cut short: when it must end, and when it began if a GPU is likely to have it. */
  #watched: { limit: number; gpuSince: number | undefined } | undefined;

  constructor({ job, environment: { platform, seat } }: Setup) {
    this.seconds = job.budget?.seconds ?? DEFAULT_SECONDS;
    this.#wallSeconds = () => (seat ?? performance).now() / 1000;
    this.#threadSeconds = platform.threadSeconds ?? this.#wallSeconds;
    this.#began = { wall: this.#wallSeconds(), thread: this.#threadSeconds() };
  }

  get spent(): number {
    const waiting = this.#watched?.gpuSince === undefined ? 0 : this.#wallSeconds() - this.#watched.gpuSince;
    const worked = this.#threadSeconds() - this.#began.thread + this.#onGpu + waiting;
    return Math.min(this.#wallSeconds() - this.#began.wall, worked);
  }

  /** Called as work reports its progress. Throws if the work is watched and the budget is gone. */
  check(): void {
    const limit = this.#watched?.limit ?? Infinity;
    if (this.#wallSeconds() - this.#began.wall > limit && this.spent > limit) throw this.exhausted();
  }

  exhausted(): OverBudget {
    return new OverBudget(`the budget of ${this.seconds} s ran out. Raise budget.seconds to go on.`);
  }

  /** Runs a trial under watch. `usesGpu` says before it, and after it, where the work is done. */
  async watch<T>(work: () => Promise<T>, isFirst: boolean, usesGpu: (result?: T) => boolean): Promise<T> {
    const began = this.#wallSeconds();
    const limit = Math.max((1 + GRACE) * this.seconds, isFirst ? this.spent + FIRST_TRIAL_SECONDS : 0);
    this.#watched = { limit, gpuSince: usesGpu() ? began : undefined };
    let result: T | undefined;
    try {
      result = await work();
      return result;
    } finally {
      if (usesGpu(result)) this.#onGpu += this.#wallSeconds() - began;
      this.#watched = undefined;
    }
  }
}
