/** Far below every watchdog, the strictest of which (Windows) resets a GPU that is busy for 2 s. */
const TARGET_MS = 100;
/** Products that even a software adapter finishes in about that time. */
const FIRST_BUDGET = 2 ** 22;
const FASTEST_GROWTH = 8;

/**
 * How much work to hand a GPU at once. The rate is taken from the start of the program, not from single submissions:
 * Firefox reports their completion only every 100 ms, so that one can seem to take no time at all.
 */
export class Pace {
  /** Products for the next submission. */
  budget = FIRST_BUDGET;
  #began = 0;
  #work = 0;

  /** The GPU is idle, and a program begins. */
  begin(now: number): void {
    this.#began = now;
    this.#work = 0;
  }

  /** A submission of so many products has finished. */
  finished(work: number, now: number): void {
    this.#work += work;
    const elapsed = now - this.#began;
    const affordable = (this.#work * TARGET_MS) / Math.max(elapsed, 1);
    // A short program is mostly latency: it shows that the GPU is at least so fast, and no more.
    if (affordable > this.budget) this.budget = Math.min(affordable, FASTEST_GROWTH * this.budget);
    else if (elapsed > 2 * TARGET_MS) this.budget = Math.max(affordable, this.budget / FASTEST_GROWTH, 1);
  }
}
