/**
 * From sending a submission to hearing that it is done. Two are in flight, so each runs for about 100 ms: far below every
 * watchdog, the strictest of which (Windows) resets a GPU that is busy for 2 s.
 */
const TARGET_MS = 200;
/** Products that even a software adapter finishes in about that time. */
const FIRST_BUDGET = 2 ** 22;
const LARGEST_CHANGE = 8;

/**
 * How much work to hand a GPU at once. The time in flight can only overstate what a submission took, so the budget errs
 * on the safe side, even in Firefox, which reports completion only every 100 ms.
 */
export class Pace {
  /** Products for the next submission. */
  budget = FIRST_BUDGET;

  /** A submission of so many products has finished, so long after it was sent. */
  finished(work: number, milliseconds: number): void {
    const affordable = (work * TARGET_MS) / Math.max(milliseconds, 1);
    // A small submission is mostly latency: it shows that the GPU is at least so fast, and no more.
    const slow = milliseconds > TARGET_MS && work >= this.budget / 2;
    if (affordable > this.budget) this.budget = Math.min(affordable, this.budget * LARGEST_CHANGE);
    else if (slow) this.budget = Math.max(affordable, this.budget / LARGEST_CHANGE, 1);
  }
}
