import type { Task } from '../../run/task.js';
import { checkedInitial, type Marched, march, storedMarch } from '../../solvers/secular/march.js';
import { masterEquation } from '../../solvers/secular/master-equation.js';
import { type RedfieldOutput, SECULAR_AVERAGES, secularOutput } from '../../solvers/secular/output.js';
import type { SolverState } from '../../solvers/secular/solver.js';
import { secularWork } from '../../solvers/secular/work.js';
import type { RedfieldSpec } from './schema.js';

export type { RedfieldOutput };

export const task: Task<RedfieldSpec, Marched<SolverState>, RedfieldOutput> = {
  takes: ['time.points', 'exponents'],
  stored: { version: 1, shape: storedMarch },

  demands(setting) {
    checkedInitial(setting);
    return { work: () => secularWork(setting) };
  },
  simulate: (context) => march(context, (system) => masterEquation(system, checkedInitial(context))),
  observables: ({ frames }) => frames.flatMap(({ sites }) => sites),
  analyse: secularOutput,

  averages: () => SECULAR_AVERAGES,
};
