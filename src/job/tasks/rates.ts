import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { RatesSpec } from './rates.schema.js';

export interface RatesOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'rates is not available in this build', 'Choose another task');
}

export const task: Task<RatesSpec, never, RatesOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
