import { Pacer } from '../engine/pacing.js';
import type { RunOptions } from './options.js';
import type { Progress } from './result.js';

/** The pace of the first moments says little of the rest. */
const SECONDS_BEFORE_ESTIMATE = 0.2;
/** Progress by less than this is reported only now and then. */
const VISIBLE_FRACTION = 0.01;
const HOST_STAGE = 'computing';

/** Adds the stage and the time remaining to progress reports. */
export class Reporter {
  /** Stands before the name of every stage, such as the trial of a search. */
  prefix = '';
  readonly #options: Pick<RunOptions, 'onProgress' | 'signal'>;
  readonly #pacer = new Pacer();
  #start = { stage: '', fraction: 0, time: 0 };
  #fraction = 0;

  constructor(options: Pick<RunOptions, 'onProgress' | 'signal'>) {
    this.#options = options;
  }

  report({
    stage: name = 'propagating',
    fraction,
    curves,
  }: Pick<Progress, 'fraction' | 'curves'> & { stage?: string }): void {
    const stage = this.prefix + name;
    const time = performance.now() / 1000;
    if (stage !== this.#start.stage || fraction < this.#fraction) this.#start = { stage, fraction, time };
    this.#fraction = fraction;
    const [elapsed, done] = [time - this.#start.time, fraction - this.#start.fraction];
    const secondsRemaining = done > 0 && elapsed > SECONDS_BEFORE_ESTIMATE ? (elapsed * (1 - fraction)) / done : null;
    this.#options.onProgress?.({ stage, fraction, secondsRemaining, curves });
  }

  /**
   * The one way for a loop on the host to pause: it reports, lets the event loop turn, and throws once the run is
   * stopped. It costs next to nothing when there is no news, so an inner loop may call it at every pass.
   */
  async checkIn(update: Pick<Progress, 'fraction' | 'curves'>): Promise<void> {
    const { due } = this.#pacer;
    const moved = Math.abs(update.fraction - this.#fraction) >= VISIBLE_FRACTION;
    const begun = this.#start.stage !== this.prefix + HOST_STAGE;
    if (due || moved || begun || update.curves) this.report({ stage: HOST_STAGE, ...update });
    if (due) await this.#pacer.pause();
    this.#options.signal?.throwIfAborted();
  }
}
