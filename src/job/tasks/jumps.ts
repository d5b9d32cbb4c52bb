import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { JumpsSpec } from './jumps.schema.js';

export interface JumpsOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'jumps is not available in this build', 'Choose another task');
}

export const task: Task<JumpsSpec, never, JumpsOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
