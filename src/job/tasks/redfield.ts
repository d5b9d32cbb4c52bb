import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { RedfieldSpec } from './redfield.schema.js';

export interface RedfieldOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'redfield is not available in this build', 'Choose another task');
}

export const task: Task<RedfieldSpec, never, RedfieldOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
