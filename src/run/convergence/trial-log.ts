import { RunError } from '../../errors.js';
import { largestDifference } from '../../math/vector.js';
import { type Discretisation, settingsOf } from '../discretisation.js';
import type { RunSummary } from '../result.js';
import { type HierarchySetup, sizing } from '../sizing.js';
import type { Trial, TrialRunner } from '../trial.js';
import { type Budget, OverBudget } from './budget.js';
import type { Point, SearchSpace } from './space.js';

export interface Evaluation {
  discretisation: Discretisation;
  /** Undefined if it failed, or has been let go. */
  trial: Trial | undefined;
  /** Undefined if it failed. */
  observables: ArrayLike<number> | undefined;
}

/** The time of a shorter trial is mostly start-up, and says little of a longer one. */
const TELLING_SECONDS = 0.5;
/** Until a trial has told the pace, that of a large GPU is assumed. */
const BEST_SECONDS_PER_WORK = 1e-12;
/** A trial that is expected to overrun by less than this factor is tried, and cut short if it does. */
const HOPE = 1.3;

/** The trials of a search. Each runs once, and only within the budget. */
export class TrialLog {
  readonly entries: NonNullable<RunSummary['search']> = [];
  /** Why the last failed trial did. */
  failure: RunError | undefined;
  readonly #setup: HierarchySetup;
  readonly #space: SearchSpace;
  readonly #runner: TrialRunner;
  readonly #budget: Budget;
  readonly #evaluations = new Map<string, Evaluation>();
  /** Of the costliest trial so far. */
  #pace = { work: 0, seconds: 0 };
  #onGpu: boolean;

  constructor(setup: HierarchySetup, space: SearchSpace, runner: TrialRunner, budget: Budget) {
    this.#setup = setup;
    this.#space = space;
    this.#runner = runner;
    this.#budget = budget;
    this.#onGpu = setup.environment.backend === 'webgpu' || setup.environment.backend === 'webgl';
  }

  /** The largest change in the task's observables; Infinity if either trial failed. */
  async change(from: Point, to: Point): Promise<number> {
    if ((await this.#keyOf(from)) === (await this.#keyOf(to))) return 0;
    const [a, b] = [(await this.evaluate(from)).observables, (await this.evaluate(to)).observables];
    const change = a && b && a.length === b.length ? largestDifference(a, b) : Infinity;
    return Number.isNaN(change) ? Infinity : change;
  }

  /** What a trial costs, in multiplications; NaN where its size shows only as it runs. */
  async workAt(point: Point): Promise<number> {
    const size = sizing(this.#setup, await this.#space.discretisationAt(point));
    return size.thinned
      ? Number.NaN
      : size.nodes * size.realsPerNode * (size.edgesPerNode + 8) * (size.applications + 1);
  }

  /** With `whole`, a trial whose full result has been let go runs again. */
  async evaluate(point: Point, { whole = false } = {}): Promise<Evaluation> {
    const key = await this.#keyOf(point);
    const known = this.#evaluations.get(key);
    if (known && !(whole && known.observables && !known.trial)) return known;

    const discretisation = await this.#space.discretisationAt(point);
    const work = await this.workAt(point);
    this.#checkBudget(work);
    const evaluation: Evaluation = { discretisation, trial: undefined, observables: undefined };
    this.#runner.reporter.prefix = `trial ${this.entries.length + 1}, depth ${discretisation.hierarchy.depth}: `;
    const [began, spent] = [performance.now(), this.#budget.spent];
    try {
      const usesGpu = (trial?: Trial) => (trial ? trial.backend !== 'cpu' : this.#onGpu);
      const simulate = () => this.#runner.simulate(discretisation);
      const trial = await this.#budget.watch(simulate, this.entries.length === 0, usesGpu);
      evaluation.trial = trial;
      evaluation.observables = this.#setup.task.observables(trial.raw);
      this.entries.push({ ados: trial.ados, seconds: trial.seconds });
      this.#onGpu = usesGpu(trial);
      if (work >= this.#pace.work) this.#pace = { work, seconds: this.#budget.spent - spent };
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.failure = error;
      const { thinned, ados } = sizing(this.#setup, discretisation);
      this.entries.push({ ados: thinned ? 0 : ados, seconds: (performance.now() - began) / 1000 });
    }
    this.#evaluations.set(key, evaluation);
    return evaluation;
  }

  /** Frees the full results so far, when none of them is likely to become the answer. Their observables stay. */
  release(): void {
    for (const evaluation of this.#evaluations.values()) evaluation.trial = undefined;
  }

  async #keyOf(point: Point): Promise<string> {
    return JSON.stringify(settingsOf(await this.#space.discretisationAt(point)));
  }

  #checkBudget(work: number): void {
    if (this.entries.length === 0) return;
    const { seconds, spent } = this.#budget;
    if (spent >= seconds) throw this.#budget.exhausted();
    const expected =
      work * (this.#pace.seconds > TELLING_SECONDS ? this.#pace.seconds / this.#pace.work : BEST_SECONDS_PER_WORK);
    if (!(expected > HOPE * (seconds - spent))) return;
    const length = expected < 1e9 ? `about ${Number(expected.toPrecision(2))} s` : 'years';
    throw new OverBudget(
      `the next trial would take ${length}, and ${Number((seconds - spent).toPrecision(2))} s of ${seconds} were left. Raise budget.seconds or the tolerance to go on.`,
    );
  }
}
