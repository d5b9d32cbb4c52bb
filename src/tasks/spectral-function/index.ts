import { defineTask } from '../definition.js';
import { spectralFunctionSchema } from './schema.js';

export const spectralFunction = defineTask({
  schema: spectralFunctionSchema,
  load: () => import('./task.js'),
  loadView: () => import('./view.js'),
  onPage: { name: 'Spectral function', rank: 95 },
});
