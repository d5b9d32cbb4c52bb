import { masterEquation } from '../../analysis/redfield/master-equation.js';
import type { SolverState } from '../../analysis/redfield/solver.js';
import type { Task } from '../task.js';
import { checkedInitial, type Marched, march } from './redfield/march.js';
import { type RedfieldOutput, secularOutput } from './redfield/output.js';
import type { RedfieldSpec } from './redfield.schema.js';

export type { RedfieldOutput };

export const task: Task<RedfieldSpec, Marched<SolverState>, RedfieldOutput> = {
  demands(setting) {
    checkedInitial(setting);
    return {};
  },
  simulate: (context) => march(context, (system) => masterEquation(system, checkedInitial(context))),
  observables: ({ frames }) => frames.flatMap(({ sites }) => sites),
  analyse: secularOutput,
};
