import { defineTask } from '../definition.js';
import { transportSchema } from './schema.js';

export const transport = defineTask({
  schema: transportSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Transport', rank: 40, numbersFirst: true },
});
