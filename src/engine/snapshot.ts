import * as z from 'zod';
import type { AdoTree } from '../hierarchy/tree.js';
import { fingerprint } from './fingerprint.js';
import type { Work } from './journal.js';
import type { HierarchyState, PropagationRequest } from './propagation.js';
import type { Position } from './stepper/stepper.js';
import { type Stored, storedNumber, storedNumbers, storedReals, storedWith } from './stored.js';

/** A propagation as a checkpoint holds it. */
export interface Snapshot {
  position: Position;
  state: HierarchyState;
  /** The times sampled so far. */
  times: number[];
  /** [derivative], each [time][member][probe][element]. */
  samples: Float64Array[];
  applications: number;
  ados: number;
  precision: 'single' | 'double';
}

/** Version 1 holds scaled ADOs in lexicographic order. Another order or scaling needs a version and a migration. */
const STORED: Stored<Snapshot> = {
  version: 1,
  shape: () =>
    z.object({
      position: z.object({ time: z.number(), sampled: z.int(), magnitude: storedNumber(), memory: storedNumbers() }),
      state: z.object({ members: z.array(storedReals()), liveAdos: storedWith<AdoTree>('count', 'down').optional() }),
      times: storedNumbers(),
      samples: z.array(storedReals()),
      applications: z.number(),
      ados: z.number(),
      precision: z.enum(['single', 'double']),
    }),
};

/** The trial's propagation number `index`, for the journal. */
export function propagationWork(
  index: number,
  { equation, step }: { equation: object; step: number | undefined },
  initial: HierarchyState,
  { derivatives = 0, probes }: PropagationRequest,
): Work<Snapshot> {
  // Neither the end time nor what only affects speed is part of the work's identity.
  const terms = { ...equation, spectrum: undefined, levels: undefined };
  return {
    kind: 'propagation',
    stored: STORED,
    key: `propagation ${index}`,
    formerKey: () => `propagation ${fingerprint([index, terms, initial.members, derivatives, probes, step])}`,
    inputs: () => ({
      'ADOs or their coefficients': terms,
      'initial states': initial.members,
      'recorded values or time steps': [derivatives, probes, step],
    }),
  };
}
