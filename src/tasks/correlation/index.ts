import { defineTask } from '../definition.js';
import { correlationSchema } from './schema.js';

export const correlation = defineTask({
  schema: correlationSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Correlation function', rank: 90 },
});
