import type { Curves } from '../../engine/propagation.js';
import type { Job } from '../../job/schema/job.js';
import { type Figure, unitLabels } from '../../output/view.js';
import type { Progress } from '../../run/result.js';
import { Engine } from '../engine.js';
import { forget, type KeptRun, keep } from '../storage.js';
import { extended } from '../worker/progress-batch.js';
import type { Fault, Finished, Order } from '../worker/protocol.js';

/** One press of Run, and whatever has come of it. */
export class Run {
  state: KeptRun['state'] | 'stopping' | 'interrupted' = 'running';
  /** Undefined until the job has passed its checks. */
  job?: Job;
  progress: Progress = { stage: 'starting', fraction: 0, secondsRemaining: null };
  finished?: Finished;
  fault?: Fault;
  isOverlaid = false;
  /** What the checkpoint had to say. */
  messages: string[] = [];
  /** The file that the result was opened from. */
  file?: string;
  readonly id: string;
  readonly number: number;
  readonly order: Order;
  readonly #engine = new Engine();
  #curves?: Curves;
  /** A result is in storage. After a reload it is read only when it is shown. */
  #hasResult = false;
  #isRecorded = true;
  #reading?: Promise<void>;

  constructor(id: string, number: number, order: Order) {
    this.id = id;
    this.number = number;
    this.order = order;
  }

  static from({ id, number, order, state, job, fault, file, hasResult }: KeptRun & { id: string }): Run {
    const run = Object.assign(new Run(id, number, order), { job, fault, file });
    run.state = state === 'running' ? 'interrupted' : state;
    run.#hasResult = hasResult;
    return run;
  }

  get canResume(): boolean {
    return this.state === 'stopped' || this.state === 'interrupted';
  }

  /** Its result is in storage, and has yet to be read. */
  get isUnread(): boolean {
    return this.#hasResult && !this.finished && !this.fault && !this.isActive;
  }

  /** Whether a reload would lose it. */
  get isAtRisk(): boolean {
    const lacksCheckpoint = this.isActive && this.messages.some((message) => message.startsWith('Warning'));
    return !this.#isRecorded || this.finished?.isKept === false || lacksCheckpoint;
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

  /** Runs the job to its end, from its checkpoint if it has one. */
  async complete(onProgress: () => void): Promise<void> {
    Object.assign(this, { state: 'running', finished: undefined, fault: undefined, messages: [] });
    const outcome = await this.#engine.call('run', { ...this.order, id: this.id }, (update) => {
      if ('job' in update) {
        this.job = update.job;
        void this.record();
      } else if ('message' in update) this.messages.push(update.message);
      else {
        this.progress = update;
        this.#curves = extended(this.#curves, update.curves);
      }
      onProgress();
    });
    this.#engine.close();
    const answer = outcome && 'answer' in outcome ? outcome.answer : undefined;
    this.fault = outcome && 'fault' in outcome ? outcome.fault : undefined;
    this.finished = answer?.finished;
    // A worker that broke off, as for want of memory, leaves a checkpoint that is still good.
    if (this.fault) this.state = this.fault.brokeOff ? 'interrupted' : 'failed';
    else this.state = !answer || answer.stopped ? 'stopped' : 'done';
    this.#hasResult = false;
    await this.record();
    if (!this.canResume && !this.isAtRisk) await forget(['checkpoint'], this.id);
  }

  /** Stores what is needed to show the run again. Its result and checkpoint are stored by the worker. */
  async record(): Promise<void> {
    const { id, number, order, job, file } = this;
    if (!job) return;
    const state = this.state === 'stopping' || this.state === 'interrupted' ? 'running' : this.state;
    if (this.finished) this.#hasResult = this.finished.isKept;
    const fault = state === 'failed' ? this.fault : undefined;
    const kept = keep('run', id, { number, state, order, job, fault, file, hasResult: this.#hasResult });
    this.#isRecorded = await kept.then(
      () => true,
      () => false,
    );
  }

  read(): Promise<void> {
    this.#reading ??= Engine.ask('reopen', this.id).then((outcome) => {
      if (!this.isUnread) return;
      if ('fault' in outcome) this.fault = outcome.fault;
      else this.finished = outcome.answer;
    });
    return this.#reading;
  }

  /** The first time, the engine is asked to wind up with what it has. The second time it is not waited for. */
  stop(): void {
    if (this.state === 'stopping') this.#engine.close();
    if (this.state !== 'running') return;
    this.state = 'stopping';
    this.#engine.stop();
  }
}
