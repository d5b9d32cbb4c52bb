import type { Task } from '../run/task.js';
import type { AbsorptionOutput } from './absorption/task.js';
import type { CorrelationOutput } from './correlation/task.js';
import type { DynamicsOutput } from './dynamics/task.js';
import type { GmeOutput } from './gme/task.js';
import type { JumpsOutput } from './jumps/task.js';
import type { RatesOutput } from './rates/task.js';
import type { RedfieldOutput } from './redfield/task.js';
import type { SteadyStateOutput } from './steady-state/task.js';
import type { TclSeriesOutput } from './tcl-series/task.js';
import type { TransportOutput } from './transport/task.js';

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
  dynamics: () => import('./dynamics/task.js'),
  gme: () => import('./gme/task.js'),
  'tcl-series': () => import('./tcl-series/task.js'),
  rates: () => import('./rates/task.js'),
  transport: () => import('./transport/task.js'),
  redfield: () => import('./redfield/task.js'),
  jumps: () => import('./jumps/task.js'),
  'steady-state': () => import('./steady-state/task.js'),
  correlation: () => import('./correlation/task.js'),
  absorption: () => import('./absorption/task.js'),
};

export async function loadTask(type: TaskType): Promise<AnyTask> {
  return (await MODULES[type]()).task;
}
