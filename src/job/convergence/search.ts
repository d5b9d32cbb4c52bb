import type { Expansion } from '../../bath/types.js';
import { describeError, RunError, TooLargeError } from '../../errors.js';
import { largestDifference } from '../../math/vector.js';
import type { Discretisation } from '../discretisation.js';
import type { RunSummary } from '../result.js';
import { type HierarchySetup, sizing } from '../sizing.js';
import type { Trial, TrialRunner } from '../trial.js';
import { type Point, SearchSpace, type SideAxis } from './space.js';

export interface Outcome {
  trial: Trial;
  discretisation: Discretisation | undefined;
  error: number | null;
  converged: boolean | null;
  warnings: string[];
  search?: RunSummary['search'];
}

interface Evaluation {
  discretisation: Discretisation;
  /** Undefined if it failed, or has been let go. */
  trial: Trial | undefined;
  observables: ArrayLike<number> | undefined;
}

/** The error that is left one step further along a side axis, and that of the depth at which it was measured. */
interface Probe {
  error: number;
  depthError: number;
  depth: number;
}

const DEFAULT_SECONDS = 300;
/** Side axes are first probed once the depth errs by less than this, and for good within this many tolerances. */
const FIRST_PROBE_ERROR = 0.1;
const FINAL_PROBE_TOLERANCES = 10;
/** The error left after a step along a side axis, as a share of the change that the step made. */
const SHARE_LEFT = 0.6;
const FAILURES_BEFORE_NEXT_RUNG = 3;
const MOST_FAILURES = 12;

class OutOfBudget extends Error {}

/**
 * Refines the depth, the expansions and the limit on excited baths, always the one with the largest error, until the sum
 * of the three errors is within the tolerance.
 */
export async function converge(
  setup: HierarchySetup,
  pinned: (Expansion | undefined)[],
  runner: TrialRunner,
  onBest: (best: Outcome) => void,
): Promise<Outcome> {
  return new Search(setup, await SearchSpace.create(setup, pinned), runner, onBest).run();
}

class Search {
  readonly #setup: HierarchySetup;
  readonly #space: SearchSpace;
  readonly #runner: TrialRunner;
  readonly #onBest: (best: Outcome) => void;
  readonly #evaluations = new Map<string, Evaluation>();
  readonly #log: NonNullable<RunSummary['search']> = [];
  readonly #probes = new Map<SideAxis, Probe>();
  /** The depths climbed so far; the last is the current one. */
  readonly #depths: number[];
  #point: Point;
  #best: Outcome | undefined;
  #failure: unknown;
  #failures = 0;
  /** Of the costliest trial so far. */
  #pace = { work: 0, seconds: 0 };

  constructor(setup: HierarchySetup, space: SearchSpace, runner: TrialRunner, onBest: (best: Outcome) => void) {
    this.#setup = setup;
    this.#space = space;
    this.#runner = runner;
    this.#onBest = onBest;
    this.#point = space.start;
    this.#depths = [space.start.depth];
  }

  async run(): Promise<Outcome> {
    try {
      while (!this.#best?.converged) await this.#refine();
      return this.#best;
    } catch (error) {
      if (!(error instanceof OutOfBudget || error instanceof TooLargeError)) throw error;
      if (!this.#best) throw this.#failure ?? error;
      const { error: reached } = this.#best;
      const state =
        reached === null ? 'its error could not be estimated' : `its error is about ${reached.toPrecision(2)}`;
      const warning = `Not converged to the tolerance of ${this.#setup.job.tolerance}: this is the best result, and ${state}. The search stopped because ${describeError(error)}`;
      return { ...this.#best, warnings: [warning] };
    }
  }

  async #refine(): Promise<void> {
    const { tolerance } = this.#setup.job;
    const current = await this.#evaluate(this.#point);
    if (!current.observables) return this.#recover();
    this.#failures = 0;
    const depthError = await this.#depthError();
    const sideError = () =>
      this.#space.sideAxes.reduce((sum, axis) => sum + (this.#probes.get(axis)?.error ?? Infinity), 0);
    this.#record(current, depthError + sideError() / SHARE_LEFT, false);
    for (const axis of this.#space.sideAxes) {
      const probe = this.#probes.get(axis);
      const coarse = (error: number) => error > FINAL_PROBE_TOLERANCES * tolerance;
      const due = probe
        ? coarse(probe.depthError) && !coarse(depthError)
        : depthError <= Math.max(FIRST_PROBE_ERROR, tolerance);
      if (due) await this.#probe(axis, depthError);
    }
    this.#record(current, depthError + sideError() / SHARE_LEFT, false);

    if (depthError + sideError() <= tolerance) {
      // The answer is one step finer on every side axis, and its change from here checks the probes at full depth.
      let finer = this.#point;
      for (const axis of this.#space.sideAxes) finer = (await this.#space.along(axis, finer)) ?? finer;
      const error = depthError + Math.max(sideError(), SHARE_LEFT * (await this.#change(this.#point, finer)));
      this.#record(await this.#evaluate(finer), error, error <= tolerance);
      if (error <= tolerance) return;
      for (const axis of this.#space.sideAxes) await this.#probe(axis, depthError);
    }

    const [axis, worst] = [...this.#probes].sort(([, a], [, b]) => b.error - a.error)[0] ?? [];
    if (!axis || !worst || depthError >= worst.error) return this.#deepen();
    // A change no larger than the error of the depth at which it was seen may be that error's doing.
    if (worst.depth < this.#point.depth && worst.error < worst.depthError) return this.#probe(axis, depthError);
    const next = await this.#space.along(axis, this.#point);
    if (!next) throw new OutOfBudget('no better expansion of the baths could be found.');
    this.#point = next;
    this.#probes.delete(axis);
  }

  /** Keeps a trial if it is the best so far: each is finer than the last, unless its error says otherwise. */
  #record({ trial, discretisation }: Evaluation, error: number, converged: boolean): void {
    const known = this.#best?.error ?? Infinity;
    if (!trial || !(converged || error <= 2 * known)) return;
    const estimate = Number.isFinite(error) ? error : null;
    this.#best = { trial, discretisation, error: estimate, converged, warnings: [], search: this.#log };
    this.#onBest(this.#best);
  }

  async #deepen(): Promise<void> {
    const depth = await this.#space.deeper(this.#point);
    if (depth === undefined) throw new OutOfBudget('the depth could go no further.');
    this.#point = { ...this.#point, depth };
    this.#depths.push(depth);
    // No shallower trial can become the answer.
    for (const evaluation of this.#evaluations.values()) evaluation.trial = undefined;
  }

  /** A truncated hierarchy can be unstable at one depth and sound at the next, or need a better expansion. */
  async #recover(): Promise<void> {
    const stuck = new OutOfBudget(`the trials kept failing. ${describeError(this.#failure)}`);
    if (++this.#failures > MOST_FAILURES) throw stuck;
    const tryRung = this.#space.depthIsPinned || this.#failures % FAILURES_BEFORE_NEXT_RUNG === 0;
    const next = tryRung && this.#space.sideAxes.includes('rung') && (await this.#space.along('rung', this.#point));
    if (next) {
      this.#point = next;
      this.#probes.delete('rung');
    } else if (this.#space.depthIsPinned) throw stuck;
    else await this.#deepen();
  }

  /** The remainder of a geometric series through the last changes. Errors alternate, so two changes must be small. */
  async #depthError(): Promise<number> {
    if (this.#space.depthIsPinned) return 0;
    const changes: number[] = [];
    for (let k = this.#depths.length - 1; k > 0 && changes.length < 2; k--) {
      changes.push(
        await this.#change({ ...this.#point, depth: this.#depths[k] }, { ...this.#point, depth: this.#depths[k - 1] }),
      );
    }
    const [last = Infinity, previous = Infinity] = changes;
    if (!Number.isFinite(last + previous)) return Infinity;
    const ratio = Math.min(0.85, Math.max(0.2, last / previous || 0));
    return Math.max(last, ratio * previous) * Math.max(0.6, (1.3 * ratio) / (1 - ratio));
  }

  async #probe(axis: SideAxis, depthError: number): Promise<void> {
    const next = await this.#space.along(axis, this.#point);
    const error = next
      ? SHARE_LEFT * (await this.#change(this.#point, next))
      : this.#space.errorAtEnd(axis, this.#point);
    this.#probes.set(axis, { error, depthError, depth: this.#point.depth });
  }

  async #change(from: Point, to: Point): Promise<number> {
    const [a, b] = [(await this.#evaluate(from)).observables, (await this.#evaluate(to)).observables];
    const change = a && b && a.length === b.length ? largestDifference(a, b) : Infinity;
    return Number.isNaN(change) ? Infinity : change;
  }

  async #evaluate(point: Point): Promise<Evaluation> {
    const discretisation = await this.#space.discretisationAt(point);
    const key = JSON.stringify([discretisation.expansions.map(({ settings }) => settings), discretisation.hierarchy]);
    const known = this.#evaluations.get(key);
    if (known) return known;

    const size = sizing(this.#setup, discretisation);
    const work = size.thinned ? 0 : size.nodes * (size.edgesPerNode + 8) * (size.applications + 1);
    this.#checkBudget(work);
    const evaluation: Evaluation = { discretisation, trial: undefined, observables: undefined };
    this.#runner.reporter.prefix = `trial ${this.#evaluations.size + 1}, depth ${point.depth}: `;
    const began = performance.now();
    try {
      const trial = await this.#runner.simulate(discretisation);
      evaluation.trial = trial;
      evaluation.observables = this.#setup.task.observables(trial.raw);
      this.#log.push({ ados: trial.ados, seconds: trial.seconds });
      if (work >= this.#pace.work) this.#pace = { work, seconds: trial.seconds };
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.#failure = error;
      this.#log.push({ ados: size.thinned ? 0 : size.ados, seconds: (performance.now() - began) / 1000 });
    }
    // biome-ignore format: debug
    if (globalThis.process?.env.DBG) console.error(JSON.stringify([point, discretisation.hierarchy.weights, discretisation.expansions.map((e) => `${e.settings.terms} ${e.error.toPrecision(2)}`), this.#log.at(-1), evaluation.trial?.applications ?? String(this.#failure), this.#best?.error, [...this.#probes.values()].map((p) => p.error)], (k,v)=>typeof v=='number'&&v%1?+v.toPrecision(2):v).replaceAll('"',''));
    this.#evaluations.set(key, evaluation);
    return evaluation;
  }

  #checkBudget(work: number): void {
    const seconds = this.#setup.job.budget?.seconds ?? DEFAULT_SECONDS;
    const spent = this.#log.reduce((sum, trial) => sum + trial.seconds, 0);
    // The time of a short trial is mostly start-up, and says little of a longer one.
    const growth = this.#pace.seconds > 0.2 && work > 0 ? work / this.#pace.work : 1;
    if (this.#log.length > 0 && spent + growth * this.#pace.seconds > seconds) {
      throw new OutOfBudget(`the next trial would pass the budget of ${seconds} s. Raise budget.seconds to go on.`);
    }
  }
}
