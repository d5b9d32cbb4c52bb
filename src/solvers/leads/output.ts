// What a steady state between leads adds to a result.
import * as z from 'zod';
import { storedNumber, storedNumbers } from '../../engine/stored.js';
import { realDiagonalOf } from '../../math/complex-matrix.js';
import { occupationsOf } from '../../model/fock.js';
import type { TaskContext } from '../../run/task.js';
import { type Settled, storedSettled } from '../stationary/settling.js';
import { negligibleCurrentOf, relativeToLargest } from './hierarchy.js';
import { lineWidthOf, requireOrbitals, weakestStrength } from './scales.js';
import { leadStartOf, type SteadyLeads } from './steady.js';

export interface LeadOutput {
  /** ⟨n_i⟩ */
  occupations: number[];
  /** The particles per time unit from each entry of the job's `leads` into the system. */
  lead_currents: number[];
  /** The derivative of each by the job's `bias`, if it has one. */
  differential_conductance?: number[];
}

export const LEAD_MEANS = ['occupations', 'lead_currents', 'differential_conductance'];

/** What a trial keeps of its steady state, in engine units. */
export interface SettledLeads extends Settled {
  currents: number[];
  conductances?: number[];
  /** Smaller values are not held to a relative error. */
  negligible: { current: number; conductance: number };
}

export const storedSettledLeads = () =>
  storedSettled().extend({
    currents: storedNumbers(),
    conductances: storedNumbers().optional(),
    negligible: z.object({ current: storedNumber(), conductance: storedNumber() }),
  });

export async function settleLeads(
  steady: SteadyLeads,
  context: TaskContext<unknown>,
): Promise<{ state: Float64Array; settled: SettledLeads }> {
  const { job, model } = context;
  const orbitals = requireOrbitals(model);
  const { state, ...found } = await steady.from(leadStartOf(context));
  const shares = orbitals.leads.map(({ biasShare }) => biasShare);
  const conductances = job.bias === undefined ? undefined : await steady.conductances(state, shares);
  // About the height of a peak in dI/dV, which the temperature and the leads broaden.
  const hottest = Math.max(0, ...orbitals.leads.map(({ band }) => band?.temperature ?? 0));
  const peak = weakestStrength(orbitals) / (10 * (lineWidthOf(model) + hottest)) || 1;
  const negligible = { current: negligibleCurrentOf(model), conductance: peak };
  return {
    state,
    settled: { ...found, currents: steady.currents(state), ...(conductances && { conductances }), negligible },
  };
}

export function watchedOfLeads({ rho, currents, conductances = [], negligible }: SettledLeads): number[] {
  return [
    ...occupationsOf(realDiagonalOf(rho)),
    ...relativeToLargest(currents, negligible.current),
    ...relativeToLargest(conductances, negligible.conductance),
  ];
}

export function leadOutputOf(
  { rho, currents, conductances }: SettledLeads,
  { job, model, warn }: TaskContext<unknown>,
): LeadOutput {
  if (job.bias !== undefined && !conductances) {
    warn(
      'The steady state was found by propagation, which gives no differential_conductance. Sweep the bias to have it drawn from differences.',
    );
  }
  return {
    occupations: occupationsOf(realDiagonalOf(rho)),
    lead_currents: currents,
    ...(conductances && { differential_conductance: conductances.map((slope) => slope * model.units.energy) }),
  };
}
