import type { TaskSpec } from '../../job/schema/job.js';
import type { Result, ResultFrame, RunSummary } from '../result.js';
import type { Shard, ShardPart } from './shards.js';

/** One point of a sweep: all that a run of it alone would report, but for the task's own keys. */
export interface SweepPoint {
  /** Its value on each axis. */
  at: Record<string, number>;
  /** By dotted key, where its resolved job differs from the sweep's: the swept keys, the hierarchy, the expansions. */
  settings: Record<string, unknown>;
  warnings: string[];
  /** Null when the point has no result. */
  run: RunSummary | null;
  /** Why it has none. */
  error?: string;
  /** With disorder, the samples in its mean. */
  samples?: number;
  /** Keys that other points have and this one lacks. Like `null_keys`, they are filled with nulls in the stack. */
  absent_keys?: string[];
  /** Keys that are null here, and arrays or objects at other points. */
  null_keys?: string[];
}

/**
 * The result of a job with `sweep` or `disorder`. The task's own keys stand beside these: stacked over the axes of a
 * sweep, and as means over the samples of disorder.
 */
export interface EnsembleResult<Spec = TaskSpec> extends ResultFrame<Spec> {
  /** The values along each axis of the sweep, outermost first. */
  axes?: Record<string, number[]>;
  sweep?: {
    shape: number[];
    /** Grids, such as `time`, that every point shares. They are given once, and not stacked. */
    shared: string[];
    /** In row-major order. */
    points: SweepPoint[];
  };
  /** The samples in the mean, when there is no sweep. */
  samples?: number;
  /** The standard error of each mean, under the mean's own key. */
  standard_error?: Record<string, unknown>;
  /** Only in the result of one shard, which holds nothing else until it is merged. */
  shard?: Shard & { files: Record<string, string>; parts: ShardPart[] };
  [taskKey: string]: unknown;
}

export function isEnsemble(result: Result | EnsembleResult): result is EnsembleResult {
  return result.job.sweep !== undefined || result.job.disorder !== undefined;
}
