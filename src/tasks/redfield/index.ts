import { defineTask } from '../definition.js';
import { redfieldSchema } from './schema.js';

export const redfield = defineTask({
  schema: redfieldSchema,
  load: () => import('./task.js'),
  loadView: () => import('../../solvers/secular/view.js'),
  onPage: { name: 'Redfield', rank: 60 },
});
