import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { DynamicsSpec } from './dynamics.schema.js';

export interface DynamicsOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'dynamics is not available in this build', 'Choose another task');
}

export const task: Task<DynamicsSpec, never, DynamicsOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
