import type { HierarchySetup } from '../sizing.js';
import type { Axis } from './axis.js';
import { filterAxes } from './filter.js';

/** The axes that a job leaves open: none where it pins them, as a resolved job does. */
type AxisSource = (setup: HierarchySetup) => Axis[];

/** The axes beside those of the baths' expansions and of the excited baths. A task adds its own in `demands`. */
const SOURCES: AxisSource[] = [filterAxes];

export function furtherAxes(setup: HierarchySetup): Axis[] {
  return [...SOURCES.flatMap((source) => source(setup)), ...(setup.hierarchy.axes ?? [])];
}
