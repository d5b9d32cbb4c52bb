import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { SteadyStateSpec } from './steady-state.schema.js';

export interface SteadyStateOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'steady-state is not available in this build', 'Choose another task');
}

export const task: Task<SteadyStateSpec, never, SteadyStateOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
