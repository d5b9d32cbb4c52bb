import type { Expansion } from '../../bath/types.js';
import { describeError, TooLargeError } from '../../errors.js';
import { finiteOrNull } from '../../math/vector.js';
import type { Discretisation } from '../discretisation.js';
import type { RunSummary } from '../result.js';
import type { HierarchySetup } from '../sizing.js';
import type { Trial, TrialRunner } from '../trial.js';
import { type Point, SearchSpace, type SideAxis } from './space.js';
import { DeadEnd, type Evaluation, TrialLog } from './trial-log.js';

export interface Outcome {
  trial: Trial;
  discretisation: Discretisation | undefined;
  error: number | null;
  /** The parts of `error`, by axis. */
  sources?: Record<string, number>;
  converged: boolean | null;
  warnings: string[];
  search?: RunSummary['search'];
}

/** How far a side axis has been climbed. */
interface Side {
  axis: SideAxis;
  /** Of the answer. */
  level: number;
  /** The step past `level` is measured, and not only the step up to it. */
  looksAhead: boolean;
  /** The change that the measured step made, and the error that this implies at `level`. */
  change: number;
  error: number;
}

/** The error before and after a step along a side axis, in units of the change that the step made. */
const ERROR_BEFORE_STEP = 1.5;
const ERROR_AFTER_STEP = 0.6;
/** Side axes are measured on a shallower hierarchy: one that errs by less than this, and has this share of the depth. */
const PILOT_ERROR = 0.1;
const PILOT_SHARE = 0.45;
/** The depth is converged one level below the answer, where that differs from it by at most this many tolerances. */
const STAND_IN_TOLERANCES = 10;
/** The answer may be shallower than the stand-in, where that costs at most this share of the tolerance. */
const SHALLOWER_SHARE = 1 / 3;
/** A change with depth may be this much larger in the answer than in its stand-in. */
const STAND_IN_MARGIN = 1.25;
const FAILURES_BEFORE_NEXT_RUNG = 3;
const MOST_FAILURES = 12;

/**
 * Refines the depth, the expansions and the limit on excited baths, always the one with the largest error, until the sum
 * of the three errors is within the tolerance. Each error is measured where the other axes are cheap, so that only the
 * last trial is fine in all of them.
 */
export async function converge(
  setup: HierarchySetup,
  pinned: (Expansion | undefined)[],
  runner: TrialRunner,
  onBest: (best: Outcome) => void,
): Promise<Outcome> {
  const space = await SearchSpace.create(setup, pinned);
  return new Search(space, new TrialLog(setup, space, runner), setup.job.tolerance, onBest).run();
}

class Search {
  readonly #space: SearchSpace;
  readonly #log: TrialLog;
  readonly #tolerance: number;
  readonly #onBest: (best: Outcome) => void;
  readonly #sides: Side[];
  /** The depths climbed so far, the current one last. */
  readonly #depths: number[];
  /** Where the depth is converged: at the answer's level on each side axis, or one below. */
  #standIn: Point;
  #answerDepth: number;
  #shallowestPilot = Infinity;
  #best: Outcome | undefined;
  #failures = 0;

  constructor(space: SearchSpace, log: TrialLog, tolerance: number, onBest: (best: Outcome) => void) {
    this.#space = space;
    this.#log = log;
    this.#tolerance = tolerance;
    this.#onBest = onBest;
    this.#standIn = space.start;
    this.#answerDepth = space.start.depth;
    this.#depths = [space.start.depth];
    this.#sides = space.sideAxes.map((axis) => ({
      axis,
      level: space.start[axis],
      looksAhead: true,
      change: Infinity,
      error: Infinity,
    }));
  }

  async run(): Promise<Outcome> {
    try {
      for (const side of this.#sides) await this.#stepUp(side);
      while (!this.#best?.converged) await this.#refine();
      return this.#best;
    } catch (error) {
      if (!(error instanceof DeadEnd || error instanceof TooLargeError)) throw error;
      if (!this.#best) throw this.#log.failure ?? error;
      const reached = this.#best.error;
      const state =
        reached === null ? 'its error could not be estimated' : `its error is about ${reached.toPrecision(2)}`;
      const warning = `Not converged to the tolerance of ${this.#tolerance}: this is the best result, and ${state}. The search stopped because ${error.message}`;
      return { ...this.#best, warnings: [warning] };
    }
  }

  async #refine(): Promise<void> {
    const current = await this.#log.evaluate(this.#standIn);
    if (!current.observables) return this.#recover();
    this.#failures = 0;
    const { depth } = this.#standIn;
    const remainder = await this.#depthError();
    if (remainder <= Math.max(PILOT_ERROR, this.#tolerance))
      this.#shallowestPilot = Math.min(this.#shallowestPilot, depth);
    if (depth < this.#shallowestPilot) {
      this.#record(current, Infinity);
      return this.#deepen();
    }
    // Kept before more is tried, in case the budget ends.
    if (this.#best?.error == null) this.#record(current, Infinity);
    const depthError = await this.#settleAnswerDepth(remainder);
    for (const side of this.#sides) await this.#measure(side);
    const sideError = this.#sides.reduce((sum, { error }) => sum + error, 0);
    const twin = { ...this.#standIn, depth: this.#answerDepth };
    const answer: Point = { ...twin };
    let gap = 0;
    for (const { axis, level } of this.#sides) {
      answer[axis] = level;
      gap += await this.#step(axis, this.#standIn[axis], level);
    }
    this.#record(current, remainder + sideError + gap);
    if (await this.#raiseStandIn()) return;

    if (depthError + sideError <= this.#tolerance) {
      // If the answer is further from its stand-in than the pilots foretold, their errors are too small by as much.
      const surprise = Math.max(0, (await this.#log.change(twin, answer)) - gap);
      const error = depthError + sideError + ERROR_AFTER_STEP * surprise;
      this.#record(await this.#log.evaluate(answer, { whole: true }), error, error <= this.#tolerance);
      if (error <= this.#tolerance) return;
      if (this.#shallowestPilot < depth) this.#shallowestPilot = depth;
      else this.#standIn = { ...answer, depth };
      return;
    }
    const [worst] = this.#sides.toSorted((a, b) => b.error - a.error);
    return !worst || depthError >= worst.error ? this.#deepen() : this.#improve(worst);
  }

  /** Keeps a trial if it is the best so far: each is finer than the last, unless its error says otherwise. */
  #record({ trial, discretisation }: Evaluation, error: number, converged = false): void {
    if (!trial || !(converged || error <= 2 * (this.#best?.error ?? Infinity))) return;
    const estimate = finiteOrNull(error);
    this.#best = { trial, discretisation, error: estimate, converged, warnings: [], search: this.#log.entries };
    this.#onBest(this.#best);
  }

  async #deepen(): Promise<void> {
    const depth = await this.#space.deeper(this.#standIn);
    if (depth === undefined) throw new DeadEnd('the depth could go no further.');
    this.#standIn = { ...this.#standIn, depth };
    this.#depths.push(depth);
    this.#log.release();
  }

  /** The remainder of a geometric series through the last changes. Errors alternate, so two changes must be small. */
  async #depthError(): Promise<number> {
    if (this.#space.depthIsPinned) return 0;
    if (this.#depths.length < 3) return Infinity;
    const [first, second, third] = this.#depths.slice(-3).map((depth) => ({ ...this.#standIn, depth }));
    const [previous, last] = [await this.#log.change(first, second), await this.#log.change(second, third)];
    if (!Number.isFinite(last + previous)) return Infinity;
    const ratio = Math.min(0.85, Math.max(0.2, last / previous || 0));
    return Math.max(last, ratio * previous) * Math.max(0.6, (1.3 * ratio) / (1 - ratio));
  }

  /** The last depths of a cheap stand-in often show that the answer, which is dear, does not need them. Returns its error. */
  async #settleAnswerDepth(remainder: number): Promise<number> {
    let error = remainder;
    this.#answerDepth = this.#standIn.depth;
    if (this.#sides.every(({ axis, level }) => this.#standIn[axis] === level)) return error;
    for (const depth of this.#depths.slice(-3, -1).reverse()) {
      const shallower =
        remainder + STAND_IN_MARGIN * (await this.#log.change({ ...this.#standIn, depth }, this.#standIn));
      if (!(shallower <= SHALLOWER_SHARE * this.#tolerance)) break;
      [this.#answerDepth, error] = [depth, shallower];
    }
    return error;
  }

  /** The depth at which a side axis is measured. A limit on excited baths shows only well below the depth. */
  #pilotDepth(axis: SideAxis, level: number): number {
    const least = Math.max(this.#shallowestPilot, PILOT_SHARE * this.#answerDepth, this.#space.leastDepth(axis, level));
    return this.#depths.find((climbed) => climbed >= least) ?? this.#standIn.depth;
  }

  /** The change between two levels of a side axis, on the pilot hierarchy. */
  async #step(axis: SideAxis, from: number, to: number): Promise<number> {
    const pilot = { ...this.#standIn, depth: this.#pilotDepth(axis, to) };
    return from === to ? 0 : this.#log.change({ ...pilot, [axis]: from }, { ...pilot, [axis]: to });
  }

  async #measure(side: Side): Promise<void> {
    const { axis, level, looksAhead } = side;
    if (looksAhead && !(await this.#space.reaches(axis, level + 1))) {
      side.change = 0;
      side.error = this.#space.errorAtEnd(axis, level);
      return;
    }
    side.change = await (looksAhead ? this.#step(axis, level, level + 1) : this.#step(axis, level - 1, level));
    side.error = side.change * (looksAhead ? ERROR_BEFORE_STEP : ERROR_AFTER_STEP);
  }

  /** Looks one step ahead, which is cheap and often shows that the level will do; or else takes that step. */
  async #improve(side: Side): Promise<void> {
    const { axis, level, change } = side;
    const { depth } = this.#standIn;
    if (side.looksAhead) {
      if (!(await this.#stepUp(side))) throw new DeadEnd('no better expansion of the baths could be found.');
      return;
    }
    side.looksAhead = true;
    await this.#measure(side);
    // Changes that do not shrink may be those of the pilot's own truncation.
    if (!(side.change < change / 2) && this.#pilotDepth(axis, level + 1) < depth) {
      this.#shallowestPilot = this.#depths[this.#depths.indexOf(this.#pilotDepth(axis, level + 1)) + 1];
    }
  }

  async #stepUp(side: Side): Promise<boolean> {
    if (!(await this.#space.reaches(side.axis, side.level + 1))) return false;
    if (this.#standIn[side.axis] < side.level) this.#standIn = { ...this.#standIn, [side.axis]: side.level };
    side.level++;
    side.looksAhead = false;
    return true;
  }

  /** A stand-in that is far from the answer says too little of its convergence with depth. */
  async #raiseStandIn(): Promise<boolean> {
    for (const { axis, level } of this.#sides) {
      if ((await this.#step(axis, this.#standIn[axis], level)) <= STAND_IN_TOLERANCES * this.#tolerance) continue;
      this.#standIn = { ...this.#standIn, [axis]: level };
      return true;
    }
    return false;
  }

  /** A truncated hierarchy can be unstable at one depth and sound at the next, or need a better expansion. */
  async #recover(): Promise<void> {
    const stuck = new DeadEnd(`the trials kept failing. ${describeError(this.#log.failure)}`);
    if (++this.#failures > MOST_FAILURES) throw stuck;
    const side = this.#sides.find(({ axis }) => axis === 'rung');
    if (side && (this.#space.depthIsPinned || this.#failures % FAILURES_BEFORE_NEXT_RUNG === 0)) {
      const { rung } = this.#standIn;
      await this.#stepUp(side);
      if (this.#standIn.rung === rung) this.#standIn = { ...this.#standIn, rung: side.level };
      if (this.#standIn.rung > rung) return;
    }
    if (this.#space.depthIsPinned) throw stuck;
    await this.#deepen();
  }
}
