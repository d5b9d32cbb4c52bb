import type { Discretisation } from '../discretisation.js';

/**
 * One way in which a discretisation can be too coarse, beside the depth. The search climbs its levels, from 0, until a
 * further step changes the answer by little. Each level should have less than 0.4 of the last one's error.
 */
export interface Axis {
  /** Its key in `run.error_by_source`. */
  name: string;
  /**
   * `coarse`, which has the depth and the earlier axes, with this axis set to a level. What it puts in `hierarchy` or
   * `pins` is what the resolved job gets.
   */
  refine(coarse: Discretisation, level: number): Discretisation | Promise<Discretisation>;
  /** Whether there is such a level. */
  reaches(level: number): boolean | Promise<boolean>;
  /** The error that is left at the last level; 0 if left out. */
  errorAtEnd?(level: number): number;
  /** The least depth at which this level differs from the one below. */
  leastDepth?(level: number): number;
  /** The depth may be converged at any coarser level that changes the answer by less than this, where levels are dear. */
  standInGap?: number;
  /** Where `plan` expects the search to end; 1 if left out. */
  likelyLevel?(): number | Promise<number>;
}
