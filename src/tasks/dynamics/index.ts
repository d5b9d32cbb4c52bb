import { defineTask } from '../definition.js';
import { dynamicsSchema } from './schema.js';

export const dynamics = defineTask({
  schema: dynamicsSchema,
  load: async () => ({ task: { ...(await import('./task.js')).task, withOrbitals: () => import('./leads.js') } }),
  loadView: () => import('./leads-view.js'),
  onPage: { name: 'Dynamics', rank: 10 },
});
