// What the tasks that start from a steady state share.

import * as z from 'zod';
import { memoryTime } from '../../bath/scales.js';
import { storedMatrix, storedNumber } from '../../engine/stored.js';
import { InputError } from '../../errors.js';
import { spectralWidth } from '../../hierarchy/spectrum.js';
import { type ComplexMatrix, entriesOf, hermitianParts, realDiagonalOf } from '../../math/complex-matrix.js';
import type { Model } from '../../model/model.js';
import { initialParts } from '../../run/initial-state.js';
import type { TaskContext, TaskSetting } from '../../run/task.js';
import { gibbsState, type Stationary, uniqueness } from './state.js';

/** What a trial keeps of its steady state. */
export type Settled = Pick<Stationary, 'rho' | 'error' | 'reached'>;

export const storedSettled = () => z.object({ rho: storedMatrix(), error: storedNumber(), reached: z.boolean() });

/** Roughly the time in which the system and its baths relax. */
export function settlingSpan({ hamiltonian, baths }: Model): number {
  const width = hamiltonian.size > 1 ? spectralWidth(hermitianParts(hamiltonian)[0]) : 0;
  return Math.max(width && 100 / width, ...baths.map(memoryTime));
}

/** Where the search for the steady state starts. Throws if the job cannot have a steady state. */
export function startOf({ job, model }: TaskSetting<unknown>): ComplexMatrix {
  if (entriesOf(hermitianParts(model.hamiltonian)[1]).length > 0) {
    const remedy = 'Describe the loss by a lindblad channel into a state of its own';
    throw new InputError(
      'system.hamiltonian',
      'with loss on its diagonal, nothing is left in the steady state',
      remedy,
    );
  }
  if (!model.initial) return gibbsState(model, (job.temperature ?? Infinity) * model.units.temperature);
  const { parts } = initialParts(model);
  if (parts.length > 1 || !(realDiagonalOf(parts[0]).reduce((sum, value) => sum + value) > 0)) {
    const remedy = 'Give a Hermitian matrix with a positive trace, or leave initial out';
    throw new InputError('initial.density', 'it is no density matrix, so it leads to no steady state', remedy);
  }
  return parts[0];
}

export function warnIfInexact({ reached, error }: Settled, { job, fallShort }: TaskContext<unknown>): void {
  if (reached && error <= job.tolerance) return;
  if (reached) {
    fallShort(
      `The steady state may be off by ${error.toPrecision(1)}, more than the tolerance. Use the cpu backend without hierarchy.filter, or raise the tolerance.`,
    );
    return;
  }
  const remedy = job.hierarchy?.filter
    ? 'Leave hierarchy.filter out, which allows a far quicker search'
    : 'Look at the dynamics, or add a weak lindblad channel. After a run on a GPU, try the cpu backend';
  fallShort(
    `The steady state was not reached: it may be off by ${error.toPrecision(1)}. Relaxation is too slow or absent, or the hierarchy is unstable. ${remedy}.`,
  );
}

/** Tests whether another start ends in the same state, and warns of whatever is amiss. */
export async function verdictOn(
  found: Settled,
  context: TaskContext<unknown>,
  test = async () => uniqueness(await context.heom(), context.model, found),
): Promise<{ reached: boolean; unique: boolean | null }> {
  const { job, model, warn } = context;
  warnIfInexact(found, context);
  if (context.stopped || !found.reached) return { reached: found.reached, unique: null };
  const { unique, difference } = await test();
  if (!unique) {
    const hasTemperature = model.baths.length > 0 || job.temperature !== undefined;
    const chosen = hasTemperature && !model.orbitals ? 'the Gibbs state of H' : 'equal populations';
    const start = model.initial ? 'initial' : `${chosen}; give initial to choose another`;
    warn(
      `The steady state is not unique, or is approached too slowly to tell: from another start, ρ differs by ${difference.toPrecision(1)}. This is the one reached from ${start}.`,
    );
  }
  return { reached: found.reached, unique };
}
