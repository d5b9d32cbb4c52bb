import { InputError } from '../../errors.js';
import type { Task } from '../task.js';
import type { AbsorptionSpec } from './absorption.schema.js';

export interface AbsorptionOutput {
  time?: number[];
}

function unavailable(): never {
  throw new InputError('task.type', 'absorption is not available in this build', 'Choose another task');
}

export const task: Task<AbsorptionSpec, never, AbsorptionOutput> = {
  demands: unavailable,
  simulate: unavailable,
  observables: unavailable,
  analyse: unavailable,
};
