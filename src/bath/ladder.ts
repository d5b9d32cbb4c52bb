import { expandBath } from './expand.js';
import type { Bath, Expansion } from './types.js';

/** What a job asks of a bath's expansion. */
export interface Demand {
  /** The time over which C(t) matters. */
  span: number;
  /** The system's largest Bohr frequency. */
  frequency: number;
  /** The result rests on long times, so detailed balance must hold. */
  stationary: boolean;
}

/** Ever better expansions, from the cheapest sensible one. It ends when no better one can be had. */
export async function* expansionLadder(bath: Bath, { span }: Demand): AsyncGenerator<Expansion> {
  for (let terms = 0; terms <= 20; terms++)
    yield expandBath(bath, { method: 'pade', terms, terminator: true }, span, 0);
}
