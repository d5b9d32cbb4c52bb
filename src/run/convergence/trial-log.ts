import { RunError } from '../../errors.js';
import { largestDifference } from '../../math/vector.js';
import { type Discretisation, settingsOf } from '../discretisation.js';
import type { RunSummary } from '../result.js';
import { type HierarchySetup, sizing } from '../sizing.js';
import type { Trial, TrialRunner } from '../trial.js';
import type { Point, SearchSpace } from './space.js';

export interface Evaluation {
  discretisation: Discretisation;
  /** Undefined if it failed, or has been let go. */
  trial: Trial | undefined;
  /** Undefined if it failed. */
  observables: ArrayLike<number> | undefined;
}

/** The search can go no further. The message completes "The search stopped because". */
export class DeadEnd extends Error {}

const DEFAULT_SECONDS = 300;
/** The time of a shorter trial is mostly start-up, and says little of a longer one. */
const TELLING_SECONDS = 0.2;

/** The trials of a search. Each runs once, and only within the budget. */
export class TrialLog {
  readonly entries: NonNullable<RunSummary['search']> = [];
  /** Why the last failed trial did. */
  failure: RunError | undefined;
  readonly #setup: HierarchySetup;
  readonly #space: SearchSpace;
  readonly #runner: TrialRunner;
  readonly #evaluations = new Map<string, Evaluation>();
  /** Of the costliest trial so far. */
  #pace = { work: 0, seconds: 0 };

  constructor(setup: HierarchySetup, space: SearchSpace, runner: TrialRunner) {
    this.#setup = setup;
    this.#space = space;
    this.#runner = runner;
  }

  /** The largest change in the task's observables; Infinity if either trial failed. */
  async change(from: Point, to: Point): Promise<number> {
    const [a, b] = [(await this.evaluate(from)).observables, (await this.evaluate(to)).observables];
    const change = a && b && a.length === b.length ? largestDifference(a, b) : Infinity;
    return Number.isNaN(change) ? Infinity : change;
  }

  /** With `whole`, a trial whose full result has been let go runs again. */
  async evaluate(point: Point, { whole = false } = {}): Promise<Evaluation> {
    const discretisation = await this.#space.discretisationAt(point);
    const key = JSON.stringify(settingsOf(discretisation));
    const known = this.#evaluations.get(key);
    if (known && !(whole && known.observables && !known.trial)) return known;

    const size = sizing(this.#setup, discretisation);
    const work = size.thinned ? 0 : size.nodes * (size.edgesPerNode + 8) * (size.applications + 1);
    this.#checkBudget(work);
    const evaluation: Evaluation = { discretisation, trial: undefined, observables: undefined };
    this.#runner.reporter.prefix = `trial ${this.entries.length + 1}, depth ${point.depth}: `;
    const began = performance.now();
    try {
      const trial = await this.#runner.simulate(discretisation);
      evaluation.trial = trial;
      evaluation.observables = this.#setup.task.observables(trial.raw);
      this.entries.push({ ados: trial.ados, seconds: trial.seconds });
      if (work >= this.#pace.work) this.#pace = { work, seconds: trial.seconds };
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.failure = error;
      this.entries.push({ ados: size.thinned ? 0 : size.ados, seconds: (performance.now() - began) / 1000 });
    }
    this.#evaluations.set(key, evaluation);
    return evaluation;
  }

  /** Frees the full results so far, when none of them is likely to become the answer. Their observables stay. */
  release(): void {
    for (const evaluation of this.#evaluations.values()) evaluation.trial = undefined;
  }

  #checkBudget(work: number): void {
    const seconds = this.#setup.job.budget?.seconds ?? DEFAULT_SECONDS;
    const spent = this.entries.reduce((sum, trial) => sum + trial.seconds, 0);
    const growth = this.#pace.seconds > TELLING_SECONDS && work > 0 ? work / this.#pace.work : 1;
    if (this.entries.length > 0 && spent + growth * this.#pace.seconds > seconds) {
      throw new DeadEnd(`the next trial would pass the budget of ${seconds} s. Raise budget.seconds to go on.`);
    }
  }
}
