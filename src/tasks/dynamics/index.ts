import { defineTask } from '../definition.js';
import { dynamicsSchema } from './schema.js';

export const dynamics = defineTask({
  schema: dynamicsSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Dynamics', rank: 10 },
});
