import { defineTask } from '../definition.js';
import { ratesSchema } from './schema.js';

export const rates = defineTask({
  schema: ratesSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Resummed rates', rank: 50, numbersFirst: true },
});
