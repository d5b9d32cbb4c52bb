import { defineTask } from '../definition.js';
import { gmeSchema } from './schema.js';

export const gme = defineTask({
  schema: gmeSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Generator and kernel', rank: 20, starter: { projector: 'populations' } },
});
