import { type EnsembleResult, isEnsemble } from '../../job/ensemble/result.js';
import type { Result } from '../../job/result.js';
import type { TaskType } from '../../job/tasks/index.js';
import type { View } from '../view.js';
import { absorptionView } from './absorption.js';
import { correlationView } from './correlation.js';
import { disorderView } from './disorder.js';
import { dynamicsView } from './dynamics.js';
import { shardView, sweepView } from './ensemble.js';
import { gmeView } from './gme.js';
import { ratesView } from './rates.js';
import { redfieldView } from './redfield.js';
import { steadyStateView } from './steady-state.js';
import { tclSeriesView } from './tcl-series.js';
import { transportView } from './transport.js';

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
