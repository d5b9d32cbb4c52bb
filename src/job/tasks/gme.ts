import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { GmeSpec } from './gme.schema.js';

export interface GmeOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'gme is not available in this build', 'Choose another task');
}

export const task: Task<GmeSpec, never, GmeOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
