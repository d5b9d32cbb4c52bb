import { defineTask } from '../definition.js';
import { spectrum2dSchema } from './schema.js';

export const spectrum2d = defineTask({
  schema: spectrum2dSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: '2D spectrum', rank: 105, starter: { waiting_times: [0] } },
});
