import type { Curves } from '../../engine/propagation.js';
import type { Progress } from '../../run/result.js';

const INTERVAL_MS = 80;

/** Adds new points to curves, in place. Points that start at time 0, or are of other curves, begin afresh. */
export function extended(curves: Curves | undefined, more: Curves | undefined): Curves | undefined {
  if (!more || more.time.length === 0) return curves;
  if (!curves || more.time[0] === 0 || more.labels.join() !== curves.labels.join()) {
    return { labels: more.labels, time: [...more.time], values: [...more.values] };
  }
  for (const time of more.time) curves.time.push(time);
  for (const values of more.values) curves.values.push(values);
  return curves;
}

/** Passes progress on a dozen times a second, with every point that came between. */
export class ProgressBatch {
  readonly #send: (progress: Progress) => void;
  #waiting?: Progress;
  #sentAt = -Infinity;

  constructor(send: (progress: Progress) => void) {
    this.#send = send;
  }

  add(progress: Progress): void {
    this.#waiting = { ...progress, curves: extended(this.#waiting?.curves, progress.curves) };
    if (performance.now() - this.#sentAt > INTERVAL_MS) this.flush();
  }

  flush(): void {
    if (this.#waiting) this.#send(this.#waiting);
    this.#waiting = undefined;
    this.#sentAt = performance.now();
  }
}
