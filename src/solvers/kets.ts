import type { Heom } from '../engine/heom.js';
import { TopReader } from '../hierarchy/windows/states.js';
import type { TaskContext } from '../run/task.js';

export type Kets = Pick<Heom, 'prepare' | 'propagate'>;

/** The trial's hierarchy of kets, on windows if it has them. Either way a record is the kets, as (re, im) pairs. */
export async function ketsOf(context: TaskContext<unknown>): Promise<Kets> {
  if (!context.discretisation?.hierarchy.element_importance) return context.heom({ form: 'ket' });
  const { selection, evolution } = await context.windows();
  const { probes } = new TopReader(selection);
  return {
    prepare: (members) => ({ members: members.map(([{ top }]) => top) }),
    propagate: (state, request) => evolution.propagate(state, { ...request, probes }),
  };
}
