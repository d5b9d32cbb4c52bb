import type { Curves } from '../../engine/propagation.js';
import type { Job } from '../../job/schema/job.js';
import { type Figure, unitLabels } from '../../output/view.js';
import type { Progress } from '../../run/result.js';
import { Engine } from '../engine.js';
import { extended } from '../worker/progress-batch.js';
import type { Fault, Finished, Order } from '../worker/protocol.js';

/** One press of Run, and whatever has come of it. */
export class Run {
  state: 'running' | 'stopping' | 'done' | 'stopped' | 'failed' = 'running';
  /** Undefined until the job has passed its checks. */
  job?: Job;
  progress: Progress = { stage: 'starting', fraction: 0, secondsRemaining: null };
  finished?: Finished;
  fault?: Fault;
  isOverlaid = false;
  readonly number: number;
  readonly order: Order;
  readonly #engine = new Engine();
  #curves?: Curves;

  constructor(number: number, order: Order) {
    this.number = number;
    this.order = order;
  }

  get isActive(): boolean {
    return this.state === 'running' || this.state === 'stopping';
  }

  /** The result's figures or, for want of a result, the curves so far. */
  get figures(): Figure[] {
    if (this.finished) return this.finished.figures;
    if (!this.#curves || !this.job) return [];
    const { labels, time, values } = this.#curves;
    const arePopulations = labels.every((label) => label.startsWith('site'));
    const end = Math.max(this.job.time?.end ?? 0, time[time.length - 1]);
    return [
      {
        id: arePopulations ? 'populations' : 'so far',
        title: arePopulations ? 'Populations so far' : 'So far',
        x: { label: 'time', unit: unitLabels(this.job.units).time, range: [0, end] },
        y: { label: arePopulations ? 'population' : labels.length === 1 ? labels[0] : 'value', unit: '' },
        series: labels.map((label, k) => ({ label, x: time, y: values.map((row) => row[k]) })),
      },
    ];
  }

  async complete(onProgress: () => void): Promise<void> {
    const outcome = await this.#engine.call('run', this.order, (update) => {
      if ('job' in update) this.job = update.job;
      else {
        this.progress = update;
        this.#curves = extended(this.#curves, update.curves);
      }
      onProgress();
    });
    this.#engine.close();
    if (outcome && 'fault' in outcome) {
      this.state = 'failed';
      this.fault = outcome.fault;
      return;
    }
    this.state = !outcome || outcome.answer.stopped ? 'stopped' : 'done';
    this.finished = outcome?.answer.finished;
  }

  /** The first time, the engine is asked to wind up with what it has. The second time it is not waited for. */
  stop(): void {
    if (this.state === 'stopping') this.#engine.close();
    if (this.state !== 'running') return;
    this.state = 'stopping';
    this.#engine.stop();
  }
}
