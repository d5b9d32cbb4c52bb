import * as z from 'zod';
import type { Backend } from '../engine/backend.js';
import { BackendPool } from '../engine/backend-pool.js';
import { Evolution } from '../engine/evolution.js';
import { fingerprint } from '../engine/fingerprint.js';
import { Heom, type HeomOptions } from '../engine/heom.js';
import { type Journal, withSlotPrefix } from '../engine/journal.js';
import type { Usage } from '../engine/session.js';
import type { Stored } from '../engine/stored.js';
import { DivergenceError } from '../errors.js';
import { withValue } from '../job/paths.js';
import { backendForBlocks, guardBlocks } from './blocks.js';
import { type Discretisation, definitionOf, settingsOf } from './discretisation.js';
import { isTooRounded, mayDouble } from './precision.js';
import { Reporter } from './reporter.js';
import type { RunSummary } from './result.js';
import type { Setup } from './setup.js';
import { backendFor, guardSize, type HierarchySetup, sizing } from './sizing.js';
import type { TaskContext } from './task.js';
import { openWindows } from './windows.js';

/** One simulation of a task with everything pinned. Checkpoints store it: its fields are part of their format. */
export interface Trial
  extends Pick<RunSummary, 'backend' | 'device' | 'precision' | 'ados' | 'applications' | 'seconds'> {
  raw: unknown;
  warnings: string[];
  /** The task itself found that it had not converged. */
  fellShort: boolean;
  /** The largest ADO over the top one, which sets the error of single precision. */
  growth?: number;
}

/** A trial takes the version of its task's data. */
function storedTrial({ version, shape, migrate }: Stored<unknown>): Stored<Trial> {
  return {
    version,
    shape: () =>
      z.object({
        raw: shape(),
        backend: z.enum(['cpu', 'webgpu', 'webgl']),
        device: z.string(),
        precision: z.enum(['single', 'double']),
        ados: z.number(),
        applications: z.number(),
        seconds: z.number(),
        warnings: z.array(z.string()),
        fellShort: z.boolean(),
        growth: z.number().optional(),
      }),
    migrate: migrate && ((trial, from) => ({ ...Object(trial), raw: migrate(Object(trial).raw, from) })),
  };
}

/** Runs the trials of one job, and holds its backends. */
export class TrialRunner {
  readonly reporter: Reporter;
  /** What the trial under way has to show, should it be stopped. */
  unfinished: (() => { trial: Trial; discretisation: Discretisation | undefined }) | undefined;
  #setup: Setup;
  readonly #pool: BackendPool;
  readonly #runJob: TaskContext<unknown>['runJob'];

  constructor(setup: Setup, runJob: TaskContext<unknown>['runJob'], reporter = new Reporter(setup.environment)) {
    this.#setup = setup;
    this.#runJob = runJob;
    this.#pool = new BackendPool(setup.environment);
    this.reporter = reporter;
  }

  /** `discretisation` is undefined for a task without a hierarchy. */
  simulate(discretisation: Discretisation | undefined): Promise<Trial> {
    const { task, job, environment } = this.#setup;
    const work = {
      kind: 'trial',
      stored: storedTrial(task.stored),
      key: `trial ${this.#digest(job, discretisation)}`,
      // The same settings may give other exponents under a later fit.
      inputs: () => ({ "bath's exponents": discretisation?.expansions.map(({ exponents }) => exponents) }),
    };
    return environment.journal.remember(work, (journal) => this.#attempt(discretisation, journal));
  }

  /** Where single precision proves too coarse and the backend is free, this trial and all later ones run in double. */
  async #attempt(discretisation: Discretisation | undefined, journal: Journal): Promise<Trial> {
    const { task, hierarchy } = this.#setup;
    const { context, summary } = await this.open(discretisation, journal);
    const mayRepeat = () => summary().precision === 'single' && mayDouble(this.#setup);
    try {
      const trial = { raw: await task.simulate(context), ...summary() };
      this.unfinished = undefined;
      if (!(mayRepeat() && isTooRounded(trial, this.#setup))) return trial;
    } catch (error) {
      if (!(mayRepeat() && error instanceof DivergenceError)) throw error;
    }
    this.#setup = { ...this.#setup, hierarchy: hierarchy && { ...hierarchy, doublePrecision: true } };
    return this.#attempt(discretisation, withSlotPrefix(journal, 'double '));
  }

  #digest(job: object, discretisation: Discretisation | undefined): string {
    if (!this.#setup.environment.journal.active) return '';
    return fingerprint([
      settingsOf(discretisation),
      { ...withValue(job, 'system.labels', undefined), title: undefined, notes: undefined, budget: undefined },
    ]);
  }

  /** The same trial for a job that differs in how it is computed. */
  async simulateAs(job: Setup['job'], discretisation: Discretisation | undefined): Promise<Trial> {
    const other = new TrialRunner({ ...this.#setup, job }, this.#runJob, this.reporter);
    return other.simulate(discretisation).finally(() => other.dispose());
  }

  /** What a task is handed, and a summary of what it has used so far. */
  async open(discretisation: Discretisation | undefined, enclosing: Journal) {
    const clock = this.#setup.environment.seat ?? performance;
    const began = clock.now();
    const { spec, job, model, times, environment } = this.#setup;
    // Without the end time, so that a longer run finds the states of a shorter one.
    const timeless = { ...job, time: { ...job.time, end: undefined } };
    const journal = withSlotPrefix(enclosing, `${this.#digest(timeless, discretisation)} `, '');
    const warnings = new Set<string>();
    const warn = (message: string) => void warnings.add(message);
    const usage: Usage = { ados: 0, applications: 0, propagations: 0, precision: 'double' };
    let backend: Backend | undefined;
    let fellShort = false;
    const report = this.reporter.report.bind(this.reporter);
    const session = { journal, signal: environment.signal, step: job.time?.step, report, warn, usage };

    const heom = async (overrides?: HeomOptions) => {
      if (!discretisation) throw new Error('The task declared no hierarchy.');
      const demands = { ...(this.#setup as HierarchySetup).hierarchy, ...overrides };
      const setup = { ...this.#setup, hierarchy: demands };
      const size = sizing(setup, discretisation);
      backend ??= await backendFor(setup, size, this.#pool);
      const check = guardSize(setup, size, backend);
      if (!size.thinned) backend.expect?.(size.nodes * size.realsPerNode);
      return new Heom({ ...session, backend }, definitionOf(model, discretisation, demands, check));
    };
    const blocks: TaskContext<unknown>['blocks'] = async (equation, demands = {}) => {
      backend ??= await backendForBlocks(this.#setup, equation, demands, this.#pool);
      guardBlocks(this.#setup, equation, demands.members ?? 1, backend);
      usage.ados = Math.max(usage.ados, demands.ados ?? equation.nodes);
      return new Evolution({ ...session, backend }, equation, demands.drives ?? model.drives);
    };
    const windows: TaskContext<unknown>['windows'] = (wanted) => {
      const { hierarchy } = this.#setup;
      if (!discretisation || !hierarchy) throw new Error('The task declared no hierarchy.');
      const demands = { ...hierarchy, windows: wanted ?? hierarchy.windows };
      return openWindows({ ...this.#setup, hierarchy: demands }, discretisation, blocks);
    };
    const checkSize = async () => {
      const { hierarchy } = this.#setup;
      if (!discretisation || !hierarchy) throw new Error('The task declared no hierarchy.');
      const setup = { ...this.#setup, hierarchy: { ...hierarchy, doublePrecision: true } };
      const size = sizing(setup, discretisation);
      guardSize(setup, size, await backendFor(setup, size, this.#pool));
    };
    const summary = (): Omit<Trial, 'raw'> => ({
      backend: backend?.name ?? 'cpu',
      device: backend?.device ?? environment.platform.processor,
      precision: backend?.precision === 'single' ? 'single' : usage.precision,
      ados: usage.ados,
      applications: usage.applications,
      seconds: (clock.now() - began) / 1000,
      warnings: [...this.#pool.notices, ...warnings],
      fellShort,
      ...(usage.largest?.top && { growth: usage.largest.state / usage.largest.top }),
    });
    const context: TaskContext<unknown> = {
      ...{ spec, model, times, heom, blocks, windows, checkSize, warn, journal, discretisation },
      job: { ...job, ...discretisation?.pins },
      exponents: discretisation?.expansions.map(({ exponents }) => exponents) ?? [],
      progress: (update) => this.reporter.checkIn(update),
      fallShort(message) {
        warn(message);
        fellShort = true;
      },
      stopped: this.#setup.stopped ?? false,
      onStop: (partial) => {
        this.unfinished = () => ({ trial: { ...summary(), raw: partial() }, discretisation });
      },
      readFile: environment.readFile,
      runJob: this.#runJob,
    };
    return { context, summary };
  }

  dispose(): Promise<void> {
    return this.#pool.dispose();
  }
}
