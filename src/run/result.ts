import type { BackendName } from '../engine/backend.js';
import type { Curves } from '../engine/propagation.js';
import { WebheomError } from '../errors.js';
import type { Job, TaskSpec } from '../job/schema/job.js';

export const RESULT_FORMAT = 1;

/** A complex array of any rank. */
export interface ComplexArray<Nested> {
  re: Nested;
  im: Nested;
}

export interface RunSummary {
  backend: BackendName;
  device: string;
  precision: 'single' | 'double';
  /** 0 for a task without a hierarchy; with a filter, the most that were live at once. */
  ados: number;
  /** Applications of the Liouvillian to one state, in the run that gave the result. */
  applications: number;
  seconds: number;
  /** In the measure of `tolerance`; null where nothing was estimated. */
  error_estimate: number | null;
  /** The parts of the estimate, such as `depth` and `expansion`. A pinned job has only `rounding`, and that on a GPU. */
  error_by_source?: Record<string, number>;
  /** The hierarchy's depth. */
  depth?: number;
  /** For each of the job's baths, the hierarchy indices of one copy. */
  modes?: number[];
  /** λ of each of the job's baths, in the energy unit. */
  reorganization?: number[];
  /** False when a search ran out of budget, or the run was stopped; null where there was nothing to converge. */
  converged: boolean | null;
  /** The trials of the convergence search, in order. */
  search?: { ados: number; seconds: number }[];
  versions: { webheom: string; runtime: string };
}

/** What every result has. */
export interface ResultFrame<Spec = TaskSpec> {
  format: typeof RESULT_FORMAT;
  /** The job with everything resolved: it reruns to the same numbers. */
  job: Job<Spec>;
  warnings: string[];
  run: RunSummary;
}

/** The result of one job without `sweep` or `disorder`. It is plain JSON data: never NaN, and null for "no value". */
export type Result<Output = object, Spec = TaskSpec> = ResultFrame<Spec> & Output;

export interface Progress {
  /** What is being done, in words. */
  stage: string;
  /** Of this stage, 0 to 1. */
  fraction: number;
  secondsRemaining: number | null;
  /** New points of the curves being computed. Points that start at time 0 begin the curves afresh. */
  curves?: Curves;
}

/** The run was stopped through its signal. */
export class StoppedError<Kept extends ResultFrame = Result> extends WebheomError {
  override name = 'StoppedError';
  /** What had been computed, where that amounts to a result. */
  readonly partial: Kept | undefined;

  constructor(partial?: Kept) {
    super('The run was stopped.');
    this.partial = partial;
  }
}
