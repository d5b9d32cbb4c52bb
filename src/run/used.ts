// What a run used, as its result reports it.
import * as z from 'zod';
import { reorganizationOf } from '../bath/scales.js';
import type { Model } from '../model/model.js';
import type { Discretisation } from './discretisation.js';
import type { RunSummary } from './result.js';

type Used = Pick<RunSummary, 'depth' | 'modes' | 'reorganization' | 'error_by_source'>;

/** For a stored run. Those of earlier releases have none of these. */
export const usedShape = () => ({
  depth: z.number().optional(),
  modes: z.array(z.number()).optional(),
  reorganization: z.array(z.number()).optional(),
  error_by_source: z.record(z.string(), z.number()).optional(),
});

export function usedBy({ baths, units }: Model, discretisation: Discretisation | undefined): Used {
  const reorganization = baths.map((bath) => Number((reorganizationOf(bath) / units.energy).toPrecision(10)));
  return {
    ...(discretisation && {
      depth: discretisation.hierarchy.depth,
      modes: discretisation.expansions.map(({ exponents }) => exponents.modes.length),
    }),
    ...(baths.length > 0 && reorganization.every(Number.isFinite) && { reorganization }),
  };
}

/** Of several runs: the most that any used, the worst of each error, and λ where they share it. */
export function joinUsed(a: Used, b: Used): Used {
  const sources = Object.keys({ ...a.error_by_source, ...b.error_by_source });
  const worst = (source: string) => Math.max(a.error_by_source?.[source] ?? 0, b.error_by_source?.[source] ?? 0);
  const joined: Used = {
    depth: a.depth === undefined ? b.depth : Math.max(a.depth, b.depth ?? 0),
    modes: a.modes?.map((count, bath) => Math.max(count, b.modes?.[bath] ?? 0)) ?? b.modes,
    reorganization: String(a.reorganization) === String(b.reorganization) ? a.reorganization : undefined,
    error_by_source: sources.length > 0 ? Object.fromEntries(sources.map((name) => [name, worst(name)])) : undefined,
  };
  return Object.fromEntries(Object.entries(joined).filter(([, value]) => value !== undefined));
}
