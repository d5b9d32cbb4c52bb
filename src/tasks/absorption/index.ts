import { defineTask } from '../definition.js';
import { absorptionSchema } from './schema.js';

export const absorption = defineTask({
  schema: absorptionSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Absorption', rank: 100 },
});
