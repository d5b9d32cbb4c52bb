import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { TransportSpec } from './transport.schema.js';

export interface TransportOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'transport is not available in this build', 'Choose another task');
}

export const task: Task<TransportSpec, never, TransportOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
