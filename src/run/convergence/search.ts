import { DivergenceError, TooLargeError } from '../../errors.js';
import { roundingOf } from '../precision.js';
import type { HierarchySetup } from '../sizing.js';
import { DeadEnd, OverBudget } from './budget.js';
import { Depths, PILOT_ERROR, type Remainder } from './depths.js';
import { type Errors, failureOf, type Outcome, totalOf } from './outcome.js';
import { ERROR_AFTER_STEP, Sides } from './sides.js';
import type { SearchSpace } from './space.js';
import type { Evaluation, TrialLog } from './trial-log.js';

/** The answer may be shallower than the stand-in, where that costs at most this share of the tolerance. */
const SHALLOWER_SHARE = 1 / 3;
/** A change with depth may be this much larger in the answer than in its stand-in. */
const STAND_IN_MARGIN = 1.25;
/** An answer that takes less work than this, some hundredths of a second, is tested itself and not through stand-ins. */
const SMALL_WORK = 5e7;
const FAILURES_BEFORE_NEXT_RUNG = 3;
const MOST_FAILURES = { diverged: 30, other: 12 };
/** Sharp modes of these Huang–Rhys factors become oscillators: once a trial diverges, two in a row do, or two changes grow. */
const WEAKEST_OSCILLATOR = { diverged: 0.2, divergedAgain: 0.003, growing: 0.05 };

/**
 * Refines the depth and the other axes, always the one with the largest error, until the sum of the errors is within the
 * tolerance and one more step along every axis confirms it. The depth is climbed on a stand-in, which is at most one level
 * coarser than the answer on the other axes, and those are measured on a shallower pilot. Only the last trial is fine in all.
 */
export class Search {
  readonly #setup: HierarchySetup;
  readonly #space: SearchSpace;
  readonly #log: TrialLog;
  readonly #keep: (best: Partial<Outcome>) => void;
  readonly #tolerance: number;
  readonly #depths: Depths;
  readonly #sides: Sides;
  /** The errors of the answer at the stand-in's depth, once all are known. */
  #errors: Errors | undefined;
  #failures = 0;
  #growths = 0;
  #isOver = false;

  constructor(setup: HierarchySetup, space: SearchSpace, log: TrialLog, keep: (best: Partial<Outcome>) => void) {
    this.#setup = setup;
    this.#space = space;
    this.#log = log;
    this.#keep = keep;
    this.#tolerance = setup.job.tolerance;
    this.#depths = new Depths(space.start.depth, log, this.#tolerance, setup.hierarchy.leastDepthRatio);
    this.#sides = new Sides(space, log, this.#depths, this.#tolerance);
  }

  /** Ends when it has converged, or has changed the space. */
  async run(): Promise<void> {
    try {
      // There is a result to show before the next fit is sought, in case the budget ends.
      this.#offer(await this.#log.evaluate(this.#sides.standIn));
      await this.#sides.start();
      while (!this.#isOver) await this.#refine();
    } catch (error) {
      if (isOutOfReach(error)) await this.#makeTheBestOfIt();
      throw error;
    }
  }

  async #refine(): Promise<void> {
    const sides = this.#sides;
    const current = await this.#log.evaluate(sides.standIn);
    if (!current.observables) return this.#recover();
    this.#failures = 0;
    if (current.trial && roundingOf(current.trial, this.#setup) > this.#tolerance) {
      this.#offer(current);
      throw new DeadEnd('single precision cannot tell finer trials apart.');
    }
    const remainder = await this.#remainder();
    this.#growths = remainder.grows ? this.#growths + 1 : 0;
    if (this.#growths > 1 && (await this.#restarts(WEAKEST_OSCILLATOR.growing))) return;
    if (!(remainder.error <= Math.max(PILOT_ERROR, this.#tolerance))) {
      // Where changes have begun to grow, the deeper trial is no better than the one before.
      this.#offer(remainder.grows && this.#errors ? undefined : current);
      return this.#deepen();
    }
    if (!this.#errors) this.#offer(current);
    const depthError = await this.#settleAnswerDepth(remainder.error);
    const { errors, gaps } = await sides.measure();
    this.#errors = { depth: remainder.isSound ? remainder.error : Infinity, ...errors };
    this.#offer(
      current,
      Object.fromEntries(Object.entries(this.#errors).map(([axis, error]) => [axis, error + (gaps[axis] ?? 0)])),
    );
    if (sides.raiseStandIn(gaps)) return;
    // A pilot has failed, perhaps for a level that the stand-in does not have.
    if (totalOf(errors) === Infinity && sides.dropStandIns()) return;
    if (depthError + totalOf(errors) > this.#tolerance) {
      return depthError >= Math.max(0, ...Object.values(errors)) ? this.#deepen() : sides.improveWorst();
    }
    if (await sides.lookAhead()) return;
    if ((await this.#log.workAt(sides.answer)) < SMALL_WORK && sides.dropStandIns()) return;
    return this.#tryAnswer({ depth: depthError, ...errors }, gaps);
  }

  /** If the answer is further from its stand-in than the pilots predicted, their errors are too small by as much. */
  async #tryAnswer(errors: Errors, gaps: Errors): Promise<void> {
    const { answer, standIn } = this.#sides;
    const gap = totalOf(gaps);
    const surprise = Math.max(0, (await this.#log.change({ ...standIn, depth: answer.depth }, answer)) - gap);
    const [blamed = 'depth'] = Object.keys(gaps).sort((a, b) => gaps[b] - gaps[a]);
    const final = { ...errors, [blamed]: errors[blamed] + ERROR_AFTER_STEP * surprise };
    const evaluation = await this.#log.evaluate(answer, { whole: true });
    this.#isOver = totalOf(final) <= this.#tolerance;
    this.#offer(evaluation, final, this.#isOver);
    if (this.#isOver) return;
    if (this.#depths.shallowestPilot < standIn.depth) this.#depths.shallowestPilot = standIn.depth;
    else this.#sides.dropStandIns();
  }

  /** Keeps a trial as the best so far, or without one withdraws the estimate. An estimate that is unconfirmed is none. */
  #offer(evaluation: Evaluation | undefined, errors: Errors = { depth: Infinity }, converged = false): void {
    const total = totalOf(errors);
    const isSound = converged || (total > this.#tolerance && total < Infinity);
    const { trial, discretisation } = evaluation ?? {};
    if (evaluation && !trial) return;
    const sources = Object.fromEntries(Object.entries(errors).filter(([, error]) => error > 0));
    const estimate = isSound ? { error: total, sources } : { error: null, sources: undefined };
    this.#keep({ ...(trial && { trial, discretisation }), ...estimate, converged });
  }

  async #remainder(): Promise<Remainder> {
    if (this.#space.depthIsPinned) return { error: 0, isSound: true, grows: false };
    const { standIn, answer } = this.#sides;
    const { hasOscillators, fullDepth } = await this.#space.planAt(answer);
    return this.#depths.remainder(standIn, await this.#space.bridgeAt(answer), hasOscillators ? fullDepth : Infinity);
  }

  async #deepen(): Promise<void> {
    const depth = await this.#space.deeper(this.#sides.standIn);
    if (depth === undefined) throw new DeadEnd('the depth could go no further.');
    this.#sides.standIn.depth = depth;
    this.#depths.climbed.push(depth);
    this.#log.release();
  }

  /** The last depths of a cheap stand-in often show that the answer, which is dear, does not need them. Returns its error. */
  async #settleAnswerDepth(remainder: number): Promise<number> {
    const { standIn, answer } = this.#sides;
    let error = remainder;
    answer.depth = standIn.depth;
    if (Object.keys(answer).every((axis) => answer[axis] === standIn[axis])) return error;
    const bridge = await this.#space.bridgeAt(answer);
    for (const depth of this.#depths.climbed.slice(-3, -1).reverse()) {
      const shallower = remainder + STAND_IN_MARGIN * (await this.#log.change({ ...standIn, depth }, standIn));
      if (depth < bridge || !(shallower <= SHALLOWER_SHARE * this.#tolerance)) break;
      [answer.depth, error] = [depth, shallower];
    }
    return error;
  }

  /** A truncated hierarchy can be unstable at one depth and sound at the next, or need oscillators or a better expansion. */
  async #recover(): Promise<void> {
    const { failure } = this.#log;
    const { job } = this.#setup;
    const hasDiverged = failure instanceof DivergenceError && !job.time?.step;
    this.#offer(undefined);
    const weakest = WEAKEST_OSCILLATOR[++this.#failures > 1 ? 'divergedAgain' : 'diverged'];
    if (hasDiverged && (await this.#restarts(weakest))) return;
    const stuck = new DeadEnd(failureOf(failure, job, this.#sides.standIn.depth));
    if (this.#failures > MOST_FAILURES[hasDiverged ? 'diverged' : 'other']) throw stuck;
    const triesNextRung = this.#space.depthIsPinned || this.#failures % FAILURES_BEFORE_NEXT_RUNG === 0;
    if (triesNextRung && (await this.#sides.force('expansion'))) return;
    if (this.#space.depthIsPinned || (await this.#space.deeper(this.#sides.standIn)) === undefined) throw stuck;
    await this.#deepen();
  }

  async #restarts(weakest: number): Promise<boolean> {
    this.#isOver = await this.#space.addOscillator(this.#sides.standIn, weakest);
    return this.#isOver;
  }

  /** With what is left of the budget, the answer's levels at the greatest depth that fits, if that beats the stand-in. */
  async #makeTheBestOfIt(): Promise<void> {
    const { errors, gaps, standIn } = this.#sides.lastMeasured ?? {};
    if (!errors || !gaps || !standIn || !this.#errors) return;
    for (const depth of this.#depths.climbed.filter((climbed) => climbed <= standIn.depth).reverse()) {
      try {
        const added = STAND_IN_MARGIN * (await this.#log.change({ ...standIn, depth }, standIn));
        if (!(added < totalOf(gaps))) return;
        const evaluation = await this.#log.evaluate({ ...this.#sides.lastMeasured?.answer, depth }, { whole: true });
        return this.#offer(evaluation, { ...errors, depth: this.#errors.depth + added });
      } catch (error) {
        if (!isOutOfReach(error)) throw error;
      }
    }
  }
}

function isOutOfReach(error: unknown): boolean {
  return error instanceof OverBudget || error instanceof TooLargeError;
}
