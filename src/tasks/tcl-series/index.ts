import { defineTask } from '../definition.js';
import { tclSeriesSchema } from './schema.js';

export const tclSeries = defineTask({
  schema: tclSeriesSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Generator by order', rank: 30, starter: { order: 8 } },
});
