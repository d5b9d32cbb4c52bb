import { InputError } from '../../errors.js';
import { isDensity } from '../../math/positive.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Task } from '../../run/task.js';
import { checkedInitial, type Marched, march, storedMarch } from '../../solvers/secular/march.js';
import {
  type PopulationArrays,
  populationArrays,
  type RedfieldOutput,
  SECULAR_AVERAGES,
  secularOutput,
} from '../../solvers/secular/output.js';
import { secularWork } from '../../solvers/secular/work.js';
import type { JumpsSpec } from './schema.js';
import { type EnsembleState, Unravelling } from './unravelling.js';

export interface JumpsOutput extends RedfieldOutput {
  /** The standard error of each population. */
  sampling_error: PopulationArrays;
  /** How many jumps changed a member's state. */
  jumps: { forward: number; reverse: number };
}

/** A standard error above this multiple of 1/√members is worth a warning. */
const INFLATED = 3;

export const task: Task<JumpsSpec, Marched<Pick<EnsembleState, 'loss' | 'jumps'>>, JumpsOutput> = {
  takes: ['time.points', 'exponents'],
  stored: { version: 1, shape: storedMarch },

  demands(setting) {
    if (!isDensity(checkedInitial(setting))) {
      throw new InputError(
        'initial.density',
        'it is not Hermitian and positive, so it is no mixture of state vectors',
        'Give a density matrix, or use the redfield task, which takes any operator',
      );
    }
    return { work: () => secularWork(setting, setting.spec.members) };
  },

  async simulate(context) {
    const { members, seed } = context.spec;
    const marched = await march(context, (system) => new Unravelling(system, checkedInitial(context), members, seed));
    const { loss, jumps } = marched.state;
    return { ...marched, state: { loss, jumps } };
  },

  observables: ({ frames }) => frames.flatMap(({ sites }) => sites),

  analyse(marched, context) {
    const output = secularOutput(marched, context);
    const errors = populationArrays(marched.frames.flatMap(({ errors }) => errors ?? []));
    const usual = output.populations[0].reduce((sum, value) => sum + value) / Math.sqrt(context.spec.members);
    const largest = largestMagnitude(errors.populations.flat());
    if (largest > INFLATED * usual) {
      context.warn(
        `Long spells of negative rates have raised the standard error to ${largest.toPrecision(1)}, ${Math.round(largest / usual)} times 1/√members. Add members, or use the redfield task.`,
      );
    }
    return { ...output, sampling_error: errors, jumps: marched.state.jumps };
  },

  averages: () => SECULAR_AVERAGES,
};
