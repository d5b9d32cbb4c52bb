import { defineTask } from '../definition.js';
import { jumpsSchema } from './schema.js';

export const jumps = defineTask({
  schema: jumpsSchema,
  load: () => import('./task.js'),
  loadView: () => import('../../solvers/secular/view.js'),
  onPage: { name: 'Quantum jumps', rank: 70 },
});
