import { type EnsembleResult, isEnsemble } from '../run/ensemble/result.js';
import type { Result } from '../run/result.js';
import { disorderView } from './ensemble/disorder.js';
import { shardView, sweepView } from './ensemble/sweep.js';
import type { View } from './view.js';

export type ResultView = View<Result | EnsembleResult>;

/** The view of a result, from that of one run of its task. */
export function viewFor(result: Result | EnsembleResult, task: View<Result>): ResultView {
  if (!isEnsemble(result)) return task;
  if (result.shard) return shardView;
  const point = result.job.disorder ? disorderView(task) : task;
  if (!result.sweep) return point;
  return task.ofSweep?.(sweepView(point)) ?? sweepView(point);
}
