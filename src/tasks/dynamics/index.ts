import type { Task } from '../../run/task.js';
import { defineTask } from '../definition.js';
import { type DynamicsSpec, dynamicsSchema } from './schema.js';
import type { DynamicsOutput } from './task.js';

export const dynamics = defineTask({
  schema: dynamicsSchema,
  async load() {
    const task = { ...(await import('./task.js')).task, withOrbitals: () => import('./leads.js') };
    // Users' programs see `rho` as always there, as it is unless their job says `rho: false`.
    return { task: task as Task<DynamicsSpec, unknown, DynamicsOutput> };
  },
  loadView: () => import('./leads-view.js'),
  onPage: { name: 'Dynamics', rank: 10 },
});
