import type { TaskType } from '../../tasks/index.js';

interface TaskOnPage {
  name: string;
  /** The keys that it is given when it is chosen in the form. */
  starter?: object;
  /** Its answer is a number more than a curve, so the numbers stand above the figures. */
  numbersFirst?: boolean;
}

/** In the gallery's order. */
export const TASKS: Record<TaskType, TaskOnPage> = {
  dynamics: { name: 'Dynamics' },
  gme: { name: 'Generator and kernel', starter: { projector: 'populations' } },
  'tcl-series': { name: 'Generator by order', starter: { order: 8 } },
  transport: { name: 'Transport', numbersFirst: true },
  rates: { name: 'Resummed rates', numbersFirst: true },
  redfield: { name: 'Redfield' },
  jumps: { name: 'Quantum jumps' },
  'steady-state': { name: 'Steady state', numbersFirst: true },
  correlation: { name: 'Correlation function' },
  absorption: { name: 'Absorption' },
};
