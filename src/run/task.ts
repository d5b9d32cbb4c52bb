import type { Expansion, Exponents } from '../bath/types.js';
import type { Evolution } from '../engine/evolution.js';
import type { HierarchySize } from '../engine/footprint.js';
import type { Heom, HeomOptions } from '../engine/heom.js';
import type { Journal } from '../engine/journal.js';
import type { Stored } from '../engine/stored.js';
import type { BlockEquation } from '../hierarchy/blocks.js';
import type { Selection, SelectionRequest } from '../hierarchy/windows/selection.js';
import type { Feature } from '../job/features.js';
import type { Job, JobInput } from '../job/schema/job.js';
import type { CoupledBath, Drive, Model } from '../model/model.js';
import type { Axis } from './convergence/axis.js';
import type { Discretisation, HierarchySettings } from './discretisation.js';
import type { Progress, Result } from './result.js';

/**
 * A task. `simulate` runs once for every trial of a convergence search, and `analyse` once, on the best trial.
 * `Raw` is plain data (JSON and typed arrays), since checkpoints store it.
 */
export interface Task<Spec, Raw, Output> {
  /** Checks that the job suits the task, throwing `InputError` if not, and says what it will ask of the engine. */
  demands(setting: TaskSetting<Spec>): Demands;
  simulate(context: TaskContext<Spec>): Promise<Raw>;
  /** How a checkpoint holds what `simulate` gives. */
  stored: Stored<Raw>;
  /** Numbers whose largest change between trials is held to `tolerance`. For a relative error, give the logarithm. */
  observables(raw: Raw): ArrayLike<number>;
  analyse(raw: Raw, context: TaskContext<Spec>): Output | Promise<Output>;
  /** What was done to the numbers of the files that the task read itself, for `job.notes`. */
  notes?(raw: Raw): string[];
  /** What survives an average over `disorder`. Throws `InputError` for a job whose result has no mean. */
  averages(spec: Spec): Averages;
  /** The spec with the grids pinned that follow from the Hamiltonian, so that the samples of disorder share them. */
  withSharedGrids?(spec: Spec, job: Job): Spec;
  /** Takes a Hamiltonian that depends on time. */
  takesDrives?: boolean;
  /** The keys of `job/features.ts` that it honours. The others are refused. */
  takes?: Feature[];
  /** The task that takes its place for `system.orbitals`. Without one they are refused. */
  withOrbitals?(): Promise<{ task: Task<Spec, unknown, Output> }>;
}

export type AnyTask = Task<unknown, unknown, object>;

/** Dotted keys of a task's output. Those that a result lacks are skipped. */
export interface Averages {
  /** The same for every sample, and copied. */
  grids: string[];
  means: string[];
}

/** The largest equation of a trial, and how many applications of L to it would cost as much as the whole trial. */
export type TrialSize = HierarchySize & { applications: number };

/** What a task costs, for `plan`. An operation is a multiplication and an addition in a JavaScript loop: about 1 ns. */
export interface Work {
  /** How many times a trial propagates `members` states over `span`; 1 if left out. */
  propagations?: number;
  /** Operations on the host in each trial. */
  simulation?: number;
  /** Operations in `analyse`. */
  analysis?: number;
}

export interface Demands {
  /** Given the ADOs, the reals of all members, the applications of L over `span` and the baths; none without a hierarchy. */
  work?(size: { ados: number; reals: number; applications: number; exponents: Exponents[] }): Work;
  /** The model's baths with other, equivalent couplings that make the hierarchy smaller. */
  baths?: CoupledBath[];
  /** Left out by tasks that need no hierarchy: they run once, on the host. */
  hierarchy?: HeomOptions & {
    /** The most Hermitian states propagated side by side. */
    members: number;
    /** The time over which C(t) must hold, and the time propagated, roughly. */
    span: number;
    /** The result rests on the long-time state, so the expansion must also hold detailed balance. */
    stationary?: boolean;
    /** `plan` refuses a hierarchy that is too large, where otherwise it warns. */
    refusedByPlan?: boolean;
    /** Refuses `hierarchy.filter`. */
    fixedAdos?: boolean;
    /** Refuses single-precision backends when asked for by name, and keeps `auto` off them. */
    doublePrecision?: boolean;
    /** The depth at which the hierarchy is exact, so that none is searched for. */
    exactDepth?: number;
    /** The least share of the error that a further tier is taken to leave, where that is known to be small. */
    leastDepthRatio?: number;
    /** The depth that `plan` should expect a search to reach, whatever the baths need. */
    likelyDepth?: number;
    /** Keys of the job with what they leave open filled in. They replace the job's own. */
    completed?: Partial<Job>;
    /** Further axes for the search to refine. None where the job pins them. */
    axes?: Axis[];
    /** Ever finer truncations, from step 1, for the search to climb in place of the depth. None where the job pins it. */
    steps?(step: number, expansions: Expansion[]): HierarchySettings;
    /** The task can work on windows, the elements of the ADOs that matter, and does so when `usesWindows` says. */
    windows?: WindowDemands;
    /** For a task that builds its own equations: what a trial takes, where that differs from one dense hierarchy. */
    size?(discretisation: Discretisation, dense: TrialSize): TrialSize;
  };
}

/** What a task will put into a hierarchy and take out of it, which decides the elements that matter. */
export type WindowDemands = Pick<SelectionRequest, 'start' | 'coherences' | 'symmetry'> & { span?: number };

export interface Windows {
  selection: Selection;
  evolution: Evolution<BlockEquation>;
}

/** What a task will do with a block equation. */
export interface BlockDemands {
  /** The most states propagated side by side; 1 by default. */
  members?: number;
  /** The time propagated, roughly; the job's `time.end` by default. */
  span?: number;
  /** The ADOs that the nodes stand for, as the result reports them; the number of nodes by default. */
  ados?: number;
  /** One for each of the equation's drives; the model's by default. */
  drives?: Drive[];
  /** Keeps `auto` off single-precision backends. */
  doublePrecision?: boolean;
}

export interface TaskSetting<Spec> {
  /** The job's `task`. */
  spec: Spec;
  job: Job;
  model: Model;
  /** 0, `output_step`, …, `end`; undefined when the job has no `time`. */
  times: number[] | undefined;
}

export interface TaskContext<Spec> extends TaskSetting<Spec> {
  /** This trial's expansion of each of the model's baths. Empty for a task without a hierarchy. */
  exponents: Exponents[];
  /** This trial's expansions and truncation. Undefined for a task without a hierarchy. */
  discretisation: Discretisation | undefined;
  /** This trial's hierarchy, with the options given in `demands` unless overridden. Use one at a time. */
  heom(options?: HeomOptions): Promise<Heom>;
  /** The same under `hierarchy.element_importance`, for the `windows` of `demands` unless others are given. */
  windows(demands?: WindowDemands): Promise<Windows>;
  /** A block equation that the task has built, on this trial's backend. No tree of dense ADOs is made. */
  blocks(equation: BlockEquation, demands?: BlockDemands): Promise<Evolution<BlockEquation>>;
  /** Throws `TooLargeError` if this trial cannot fit. For a task to call before it builds its own equations. */
  checkSize(): Promise<void>;
  /** Only the warnings of the best trial and of `analyse` reach the result. */
  warn(message: string): void;
  /** Warns, and marks the result as not converged. */
  fallShort(message: string): void;
  /** True when `analyse` is given what a stopped run had reached: it should then start nothing long. */
  stopped: boolean;
  /** For work outside `Heom.propagate`, which reports by itself. Lets the event loop turn; throws once stopped. */
  progress(update: Pick<Progress, 'fraction' | 'curves'>): Promise<void>;
  /** Registers how to make a `Raw` of the work so far, should the run be stopped. */
  onStop(partial: () => unknown): void;
  journal: Journal;
  /** A file named in the job. */
  readFile(path: string): Promise<Uint8Array>;
  /** Runs another job with this run's options, such as one point of a grid. */
  runJob(job: JobInput): Promise<Result>;
}
