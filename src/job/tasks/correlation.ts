import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { CorrelationSpec } from './correlation.schema.js';

export interface CorrelationOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'correlation is not available in this build', 'Choose another task');
}

export const task: Task<CorrelationSpec, never, CorrelationOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
