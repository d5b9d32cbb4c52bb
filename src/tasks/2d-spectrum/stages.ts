// A 2D spectrum is thousands of short propagations. They report as one run, and a checkpoint holds the state of each
// stage of the work instead of each propagation.

import { Evolution } from '../../engine/evolution.js';
import type { Heom } from '../../engine/heom.js';
import { NO_JOURNAL } from '../../engine/journal.js';
import { Pacer } from '../../engine/pacing.js';
import type { Session, Usage } from '../../engine/session.js';
import { estimateApplications } from '../../engine/stepper/choose.js';
import { storedWith } from '../../engine/stored.js';
import { type AnyEquation, stateSize } from '../../hierarchy/blocks.js';
import type { TaskContext } from '../../run/task.js';
import { type Extent, type Stage, spanOf, stageCosts } from './cost.js';

/** What the skeletons may leave out, as a share of `tolerance`, and at the least in single precision. */
const SKELETON_SHARE = 1e-4;
const LOOSEST = 1e-5;
const SINGLE_PRECISION = 3e-6;
/** A step in time must err by less than a skeleton, or its errors would be taken for signal. */
const STEP_SHARE = 0.03;

/** A batch of fewer reals passes many times in one propagation, which for that keeps every term of its series. */
const SMALL_BATCH = 2e4;
const TIMES_AT_ONCE = 64;

interface Snapshot<State> {
  state: State;
  used: Usage;
}

export class Stages {
  readonly extent: Extent;
  readonly device: 'cpu' | 'gpu';
  /** Of the skeletons. */
  readonly accuracy: number;
  /** Applications of L in a unit of time. */
  readonly rate: number;
  readonly #context: TaskContext<unknown>;
  readonly #session: Session;
  readonly #costs: Record<Stage, number>;
  readonly #pacer = new Pacer();
  /** The shares of all the work: before this stage, in it, and where the propagation under way starts and ends. */
  #before = 0;
  #share = 0;
  #span = [0, 0];

  constructor(context: TaskContext<unknown>, { session, equation, precision }: Heom, extent: Extent) {
    const span = spanOf(extent);
    this.extent = extent;
    this.device = session.backend.name === 'cpu' ? 'cpu' : 'gpu';
    this.accuracy = Math.max(
      Math.min(SKELETON_SHARE * context.job.tolerance, LOOSEST),
      precision === 'single' ? SINGLE_PRECISION : 0,
    );
    this.rate = estimateApplications(equation.spectrum, span, session.step) / span;
    this.#context = context;
    this.#costs = stageCosts(extent, this.rate, context.exponents);
    const report: Session['report'] = (update) => {
      const within = this.#span[0] + update.fraction * (this.#span[1] - this.#span[0]);
      session.report({ ...update, fraction: Math.min(1, this.#before + this.#share * within) });
    };
    this.#session = { ...session, journal: NO_JOURNAL, report };
  }

  /**
   * Calls `step` until it returns false, and returns the state, which is plain data. A step changes it only after its
   * last `await`, and never writes into an array that the state already holds.
   */
  async run<State>(stage: Stage, start: () => State, step: (state: State) => Promise<boolean>): Promise<State> {
    const { journal, times } = this.#context;
    const { usage, signal } = this.#session;
    this.#before += this.#share;
    this.#share = this.#costs[stage] / Object.values(this.#costs).reduce((sum, cost) => sum + cost);
    const withUsage = (state: State): Snapshot<State> => ({
      state,
      used: { ...usage, precision: this.#session.backend.precision === 'single' ? 'single' : usage.precision },
    });
    const resume = ({ state, used }: Snapshot<State>) => {
      Object.assign(usage, used);
      return state;
    };
    const work = {
      kind: 'stage',
      key: stage,
      stored: { version: 1, shape: () => storedWith<Snapshot<State>>('state', 'used') },
      inputs: () => ({ times }),
    };
    const finished = await journal.remember(work, async (inner) => {
      const slot = inner.slot(work);
      let restored: State | undefined;
      slot.restore((snapshot) => {
        restored = resume(snapshot);
        return true;
      });
      const state = restored ?? start();
      for (let more = true; more; ) {
        const snapshot = withUsage(state);
        try {
          await slot.snapshot(async () => snapshot);
          await this.#pause();
          more = await step(state);
        } catch (error) {
          if (signal?.aborted) await slot.snapshot(async () => snapshot, true);
          throw error;
        }
      }
      return withUsage(state);
    });
    return resume(finished);
  }

  async #pause(): Promise<void> {
    if (this.#pacer.due) await this.#pacer.pause();
    this.#session.signal?.throwIfAborted();
  }

  /**
   * The members at the first of some later times, or at the first several. `shareAfter` gives the share of the stage
   * that is done after so many of the times.
   */
  async evolve(
    equation: AnyEquation,
    members: Float64Array[],
    times: number[],
    shareAfter: (count: number) => number,
  ): Promise<Float64Array[][]> {
    const size = stateSize(equation);
    const count = members.length * size < SMALL_BATCH ? Math.min(times.length, TIMES_AT_ONCE) : 1;
    this.#span = [shareAfter(0), shareAfter(count)];
    const evolution = new Evolution(this.#session, equation, []);
    // Only the spectrum has a bound to hold it to.
    const request = { times: times.slice(0, count), accuracy: STEP_SHARE * this.accuracy, ceiling: Infinity };
    if (count === 1) {
      const { final } = await evolution.propagate({ members }, { ...request, keepFinal: true });
      return [final?.members ?? members];
    }
    const probes = Array.from({ length: equation.nodes }, (_, node) => node);
    const { samples } = await evolution.propagate({ members }, { ...request, probes });
    return samples[0].map((all) => members.map((_, member) => all.subarray(member * size, (member + 1) * size)));
  }
}
