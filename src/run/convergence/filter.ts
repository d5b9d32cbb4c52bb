import type { HierarchySetup } from '../sizing.js';
import type { Axis } from './axis.js';

/** Many ADOs under the threshold add up, so it starts at this share of the tolerance. */
export const FIRST_SHARE = 1 / 30;
export const STEP_FACTOR = 5;
const FINEST = 1e-14;

/** `hierarchy.filter: auto` leaves the threshold to the search. */
export function filterAxes({ job }: HierarchySetup): Axis[] {
  if (job.hierarchy?.filter !== 'auto') return [];
  const thresholdAt = (level: number) => Number(((FIRST_SHARE * job.tolerance) / STEP_FACTOR ** level).toPrecision(2));
  return [
    {
      name: 'filter',
      refine: (coarse, level) => ({ ...coarse, hierarchy: { ...coarse.hierarchy, filter: thresholdAt(level) } }),
      reaches: (level) => thresholdAt(level) >= FINEST,
      // A shallow hierarchy has few ADOs to drop.
      leastDepth: () => Infinity,
    },
  ];
}
