import type { Task } from '../task.js';
import type { AbsorptionOutput } from './absorption.js';
import type { CorrelationOutput } from './correlation.js';
import type { DynamicsOutput } from './dynamics.js';
import type { GmeOutput } from './gme.js';
import type { JumpsOutput } from './jumps.js';
import type { RatesOutput } from './rates.js';
import type { RedfieldOutput } from './redfield.js';
import type { SteadyStateOutput } from './steady-state.js';
import type { TclSeriesOutput } from './tcl-series.js';
import type { TransportOutput } from './transport.js';

export interface TaskOutputs {
  dynamics: DynamicsOutput;
  gme: GmeOutput;
  'tcl-series': TclSeriesOutput;
  rates: RatesOutput;
  transport: TransportOutput;
  redfield: RedfieldOutput;
  jumps: JumpsOutput;
  'steady-state': SteadyStateOutput;
  correlation: CorrelationOutput;
  absorption: AbsorptionOutput;
}

export type TaskType = keyof TaskOutputs;

export type AnyTask = Task<unknown, unknown, TaskOutputs[TaskType]>;

// Loaded on demand, so that a run pays for its own task alone.
const MODULES: Record<TaskType, () => Promise<{ task: AnyTask }>> = {
  dynamics: () => import('./dynamics.js'),
  gme: () => import('./gme.js'),
  'tcl-series': () => import('./tcl-series.js'),
  rates: () => import('./rates.js'),
  transport: () => import('./transport.js'),
  redfield: () => import('./redfield.js'),
  jumps: () => import('./jumps.js'),
  'steady-state': () => import('./steady-state.js'),
  correlation: () => import('./correlation.js'),
  absorption: () => import('./absorption.js'),
};

export async function loadTask(type: TaskType): Promise<AnyTask> {
  return (await MODULES[type]()).task;
}
