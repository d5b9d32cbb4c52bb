import type { TaskType } from '../../job/tasks/index.js';

/** Each task as the page names it, in the gallery's order, with the keys that it cannot do without. */
export const TASKS: Record<TaskType, { name: string; starter?: object }> = {
  dynamics: { name: 'Dynamics' },
  gme: { name: 'Generator and kernel', starter: { projector: 'populations' } },
  'tcl-series': { name: 'Generator by order', starter: { order: 8 } },
  transport: { name: 'Transport' },
  rates: { name: 'Resummed rates' },
  redfield: { name: 'Redfield' },
  jumps: { name: 'Quantum jumps' },
  'steady-state': { name: 'Steady state' },
  correlation: { name: 'Correlation function' },
  absorption: { name: 'Absorption' },
};
