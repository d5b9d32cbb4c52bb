import type { ComplexMatrix } from '../../math/complex-matrix.js';
import type { PositivityLoss } from './positivity.js';
import type { RatePanel } from './rates.js';

/** Larger systems report populations only. */
export const MOST_SITES_WITH_RHO = 32;

export interface Populations {
  sites: number[];
  excitons: number[];
  /** Averaged from time 0 (Rebentrost et al. 2009, Eq. 21). */
  meanSites: number[];
  meanExcitons: number[];
}

/** The state at one output time. */
export interface Frame extends Populations {
  /** In the site basis. */
  rho?: ComplexMatrix;
  /** Standard errors, where the method is stochastic. */
  errors?: Populations;
}

/** Plain data, since checkpoints store it. */
export interface SolverState {
  /** The first, if there has been one. */
  loss?: PositivityLoss;
}

/** A way of solving the secular equation. */
export interface SecularSolver<State extends SolverState> {
  start(): { state: State; frame: Frame };
  /**
   * Goes from the start of the panel to `until`, with a frame at each of the `times`. `state` is left as it was.
   * `reached` is awaited now and then.
   */
  advance(
    state: State,
    leg: { panel: RatePanel; until: number; times: number[]; reached(time: number): Promise<void> },
  ): Promise<{ state: State; frames: Frame[] }>;
}
