import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { TclSeriesSpec } from './tcl-series.schema.js';

export interface TclSeriesOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'tcl-series is not available in this build', 'Choose another task');
}

export const task: Task<TclSeriesSpec, never, TclSeriesOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
