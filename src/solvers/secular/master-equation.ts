import { type ComplexMatrix, realDiagonalOf, rowSumNorm } from '../../math/complex-matrix.js';
import { integralWeights, NODE_INTEGRALS, NODES, valueWeights } from '../../math/panel.js';
import { isDensity, isPositive, NEGATIVE } from '../../math/positive.js';
import { largestDifference, largestMagnitude } from '../../math/vector.js';
import { combination } from './combination.js';
import { inBasis } from './couplings.js';
import { SecularGenerator, stacked, unstacked } from './generator.js';
import { blame, lowestState, type PositivityLoss } from './positivity.js';
import type { RatePanel } from './rates.js';
import { onSites, rotated, type SecularSystem } from './secular.js';
import { type Frame, MOST_SITES_WITH_RHO, type SecularSolver, type SolverState } from './solver.js';

/** Both are stacked matrices in the exciton basis. */
export interface DensityState extends SolverState {
  /** In the interaction picture. */
  rho: Float64Array;
  /** ∫ρ dt in the Schrödinger picture. */
  integral: Float64Array;
}

const ACCURACY = 1e-11;
const MOST_ITERATIONS = 40;
/** Positivity is tested this often in a panel where some rate is negative. */
const TESTS = 32;

/** Integrates the secular equation by Gauss collocation on each panel. `initial` is any operator, in the site basis. */
export function masterEquation(system: SecularSystem, initial: ComplexMatrix): SecularSolver<DensityState> {
  const { size } = system;
  const generator = new SecularGenerator(system);
  const slack = NEGATIVE * rowSumNorm(initial);
  const startsPositive = isDensity(initial);

  const frameOf = (time: number, rho: Float64Array, mean: Float64Array): Frame => {
    const sites = onSites(system, unstacked(rho, size), time);
    return {
      sites: realDiagonalOf(sites),
      excitons: realDiagonalOf(unstacked(rho, size)),
      meanSites: realDiagonalOf(onSites(system, unstacked(mean, size), 0)),
      meanExcitons: realDiagonalOf(unstacked(mean, size)),
      rho: size <= MOST_SITES_WITH_RHO ? sites : undefined,
    };
  };

  return {
    start() {
      const rho = stacked(inBasis(system.basis, initial));
      return { state: { rho, integral: new Float64Array(rho.length) }, frame: frameOf(0, rho, rho) };
    },
    async advance(state, { panel, until, times }) {
      const { start, length } = panel;
      const { values, slopes } = collocate(generator, panel, state.rho);
      const moving = values.map((rho, node) =>
        stacked(rotated(system, unstacked(rho, size), -(start + NODES[node] * length))),
      );
      const weightsAt = (time: number) => integralWeights((time - start) / length, length);
      const rhoAt = (time: number) => combination(slopes, weightsAt(time), 1, state.rho);
      const integralAt = (time: number) => combination(moving, weightsAt(time), 1, state.integral);
      const meanAt = (time: number) => integralAt(time).map((value) => value / time);
      const atRisk = startsPositive && panel.rates.some((rates) => rates.some((rate) => rate < 0));
      const densityAt = (time: number) => unstacked(rhoAt(time), size);
      return {
        state: {
          rho: rhoAt(until),
          integral: integralAt(until),
          loss: state.loss ?? (atRisk ? firstLoss(system, panel, until, densityAt, slack) : undefined),
        },
        frames: times.map((time) => frameOf(time, rhoAt(time), meanAt(time))),
      };
    },
  };
}

/** ρ and ρ̇ at the nodes, by Picard iteration, which converges fast because a panel is shorter than a decay time. */
function collocate(generator: SecularGenerator, { start, length, rates }: RatePanel, initial: Float64Array) {
  const slopeAt = NODES.map((position, node) => generator.at(start + position * length, rates[node]));
  const values = NODES.map(() => initial);
  const slopes = slopeAt.map((slope) => slope(initial));
  const allowed = ACCURACY * largestMagnitude(initial);
  for (let iteration = 0, change = Infinity; change > allowed && iteration < MOST_ITERATIONS; iteration++) {
    change = 0;
    for (const [node, before] of values.entries()) {
      const after = combination(slopes, NODE_INTEGRALS[node], length, initial);
      change = Math.max(change, largestDifference(after, before));
      values[node] = after;
      slopes[node] = slopeAt[node](after);
    }
  }
  return { values, slopes };
}

function firstLoss(
  system: SecularSystem,
  { start, length, rates }: RatePanel,
  until: number,
  densityAt: (time: number) => ComplexMatrix,
  slack: number,
): PositivityLoss | undefined {
  const tests = Array.from({ length: TESTS }, (_, k) => start + ((k + 1) * (until - start)) / TESTS);
  let bad = tests.find((time) => !isPositive(densityAt(time), slack));
  if (bad === undefined) return undefined;
  for (let step = (until - start) / TESTS / 2; step > 1e-9 * length; step /= 2) {
    if (!isPositive(densityAt(bad - step), slack)) bad -= step;
  }
  const rho = densityAt(bad);
  return blame(system, combination(rates, valueWeights((bad - start) / length)), rho, lowestState(rho), bad);
}
