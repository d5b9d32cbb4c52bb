import * as z from 'zod';
import type { AdoTree } from '../hierarchy/tree.js';
import type { SavedState } from './backup.js';
import { fingerprint } from './fingerprint.js';
import type { Work } from './journal.js';
import type { HierarchyState, PropagationRequest, Samples } from './propagation.js';
import type { Position } from './stepper/stepper.js';
import { type Stored, storedNumber, storedNumbers, storedReals, storedWith } from './stored.js';

/** A propagation as a checkpoint holds it. */
export interface Snapshot extends SavedState {
  position: Position;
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
      parts: z.array(z.array(storedReals().or(z.instanceof(Float32Array)))).optional(),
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

export function packSamples(times: number[], samples: Samples): Pick<Snapshot, 'times' | 'samples'> {
  const packed = samples.map((series) => {
    const size = series[0]?.length ?? 0;
    const flat = new Float64Array(series.length * size);
    for (const [index, sample] of series.entries()) flat.set(sample, index * size);
    return flat;
  });
  return { times: times.slice(0, samples[0].length), samples: packed };
}

/** The wanted times up to where a snapshot stands. Undefined if it lacks one of them, or has gone past the last. */
export function unpackSamples({ position, times, samples }: Snapshot, wanted: number[]): Samples | undefined {
  const stored = new Map(times.map((time, index) => [time, index]));
  const passed = wanted.filter((time) => time < position.time || stored.has(time));
  if (position.time > wanted[wanted.length - 1] || !passed.every((time) => stored.has(time))) return undefined;
  return samples.map((flat) => {
    const size = flat.length / times.length;
    const starts = passed.map((time) => (stored.get(time) ?? 0) * size);
    return starts.map((start) => flat.slice(start, start + size));
  });
}
