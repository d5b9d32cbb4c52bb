import { type EnsembleResult, isEnsemble } from '../run/ensemble/result.js';
import type { Result } from '../run/result.js';
import { redfieldView } from '../solvers/secular/view.js';
import { absorptionView } from '../tasks/absorption/view.js';
import { correlationView } from '../tasks/correlation/view.js';
import { dynamicsView } from '../tasks/dynamics/view.js';
import { gmeView } from '../tasks/gme/view.js';
import type { TaskType } from '../tasks/index.js';
import { ratesView } from '../tasks/rates/view.js';
import { steadyStateView } from '../tasks/steady-state/view.js';
import { tclSeriesView } from '../tasks/tcl-series/view.js';
import { transportView } from '../tasks/transport/view.js';
import { disorderView } from './ensemble/disorder.js';
import { shardView, sweepView } from './ensemble/sweep.js';
import type { View } from './view.js';

const VIEWS: { [Type in TaskType]: View<Result<Type>> } = {
  dynamics: dynamicsView,
  gme: gmeView,
  'tcl-series': tclSeriesView,
  rates: ratesView,
  transport: transportView,
  redfield: redfieldView,
  jumps: redfieldView,
  'steady-state': steadyStateView,
  correlation: correlationView,
  absorption: absorptionView,
};

export function viewOf(result: Result | EnsembleResult): View<Result | EnsembleResult> {
  const task = VIEWS[result.job.task.type] as View<Result>;
  if (!isEnsemble(result)) return task;
  if (result.shard) return shardView;
  const point = result.job.disorder ? disorderView(task) : task;
  return result.sweep ? sweepView(point) : point;
}
