import { defineTask } from '../definition.js';
import { steadyStateSchema } from './schema.js';

export const steadyState = defineTask({
  schema: steadyStateSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Steady state', rank: 80, numbersFirst: true },
});
