import type { Evolution } from '../../engine/evolution.js';
import type { Heom } from '../../engine/heom.js';
import type { HierarchyState } from '../../engine/propagation.js';
import { nodeSize } from '../../hierarchy/equation.js';
import {
  adjoint,
  type ComplexMatrix,
  diagonal,
  hermitianParts,
  isDiagonal,
  multiply,
  outer,
  packHermitian,
  realDiagonalOf,
  scaled,
  unpackHermitian,
  zeros,
} from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import { Random } from '../../math/random.js';
import { largestDifference } from '../../math/vector.js';
import type { Model } from '../../model/model.js';
import { findFixedPoint } from './fixed-point.js';

export interface Stationary {
  /** One member. */
  state: HierarchyState;
  /** Its top ADO, of trace 1. */
  rho: ComplexMatrix;
  /** The estimated distance from the state at infinite time, relative to its size. */
  error: number;
  /** False when the search gave up with an error above 1e-4: relaxation is too slow, or does not happen. */
  reached: boolean;
  /** All the time propagated. */
  time: number;
}

export const ACCEPTABLE_ERROR = 1e-4;
/** About the applications of L in one propagation. */
const RADIANS_PER_PERIOD = 60;
/** Past this many periods, plain propagation gives up. */
const MOST_PERIODS = 1024;

/**
 * The state that the hierarchy tends to, from the Gibbs state of H unless `start` is another density matrix.
 * `accuracy` is the error aimed at; single precision stops near 1e-5. H must have no loss.
 */
export async function stationaryState(
  heom: Heom,
  model: Model,
  { accuracy = 1e-9, start = gibbsState(model) }: { accuracy?: number; start?: ComplexMatrix } = {},
): Promise<Stationary> {
  const initial = dressed(heom, model, start);
  const { state, error, time } = initial.liveAdos ? await settle(heom, initial) : await solve(heom, initial, accuracy);
  const top = unpackHermitian(state.members[0], start.size);
  const trace = realDiagonalOf(top).reduce((sum, value) => sum + value);
  return {
    state: { ...state, members: [state.members[0].map((value) => value / trace)] },
    rho: scaled(top, 1 / trace),
    error,
    reached: error <= ACCEPTABLE_ERROR,
    time,
  };
}

/**
 * Whether a generic start ends in the same state. A conserved quantity or a second trap makes them differ. The
 * hierarchy must not use translation symmetry.
 */
export async function uniqueness(
  heom: Heom,
  model: Model,
  found: Pick<Stationary, 'rho' | 'error'>,
): Promise<Uniqueness> {
  return compared(
    found,
    await stationaryState(heom, model, { accuracy: 1e-7, start: genericPureState(found.rho.size) }),
  );
}

export interface Uniqueness {
  unique: boolean;
  /** The largest between elements of the two states. */
  difference: number;
}

export function compared(found: Pick<Stationary, 'rho' | 'error'>, other: typeof found): Uniqueness {
  const difference = largestDifference(packHermitian(other.rho), packHermitian(found.rho));
  return { unique: difference <= 1e-6 + 10 * Math.min(ACCEPTABLE_ERROR, found.error + other.error), difference };
}

/** A hierarchy of either form. */
type Moving = Pick<Evolution, 'equation' | 'precision'> & Pick<Heom, 'propagate'>;

function periodOf({ equation: { spectrum } }: Moving): number {
  return RADIANS_PER_PERIOD / (spectrum.frequency + spectrum.decay / 8 || 1);
}

/** The limit of a whole state in time, whose first `head` reals are the top ADO. */
export function fixedPointOf(hierarchy: Moving, start: Float64Array, head: number, accuracy: number) {
  const advance = async (vector: Float64Array, duration: number) =>
    (await propagateFor(hierarchy, { members: [vector] }, duration, Math.min(1e-9, accuracy / 100))).members[0];
  const single = hierarchy.precision === 'single';
  return findFixedPoint(advance, start, {
    period: periodOf(hierarchy),
    accuracy: single ? Math.max(accuracy, 1e-5) : accuracy,
    noise: single ? 1e-6 : 1e-13,
    head,
  });
}

async function solve(heom: Heom, initial: HierarchyState, accuracy: number) {
  const whole = new Float64Array(heom.equation.nodes * nodeSize(heom.equation));
  whole.set(initial.members[0]);
  const { vector, error, time } = await fixedPointOf(heom, whole, nodeSize(heom.equation), accuracy);
  return { state: { members: [vector] }, error, time };
}

/** A filter changes the set of ADOs as it goes, so states cannot be combined: this propagates until the top ADO rests. */
async function settle(heom: Heom, initial: HierarchyState) {
  const period = periodOf(heom);
  const topOf = ({ members }: HierarchyState) => members[0].subarray(0, nodeSize(heom.equation));
  let [state, time, error] = [initial, 0, Infinity];
  while (error > ACCEPTABLE_ERROR / 10 && time < MOST_PERIODS * period) {
    const duration = Math.max(period, time);
    const later = await propagateFor(heom, state, duration, undefined);
    const change = largestDifference(topOf(later), topOf(state));
    // A change that no longer falls is the filter's own noise.
    const stalled = change <= ACCEPTABLE_ERROR && change > error / 2;
    [state, time, error] = [later, time + duration, change];
    if (stalled) break;
  }
  return { state, error, time };
}

async function propagateFor(heom: Moving, state: HierarchyState, duration: number, accuracy: number | undefined) {
  // The solver's vectors are no density matrices, so their top ADOs may grow a long way.
  const request = { times: [0, duration], keepFinal: true, accuracy, ceiling: 1e6, stage: 'equilibrating' };
  return (await heom.propagate(state, request)).final ?? state;
}

/** A density matrix whose populations have relaxed baths, where the couplings allow it. */
function dressed(heom: Heom, { baths }: Model, density: ComplexMatrix): HierarchyState {
  const top = packHermitian(density);
  if (!baths.every(({ couplings }) => couplings.every(isDiagonal))) return heom.prepare([[{ top }]]);
  const { size } = density;
  const relaxed = realDiagonalOf(density).map((population, site) => ({
    top: packHermitian(scaled(outer(size, site), population)),
    relaxedOn: site,
  }));
  return heom.prepare([[{ top: top.map((value, k) => (k % (size + 1) === 0 ? 0 : value)) }, ...relaxed]]);
}

/** At the baths' mean temperature, or at `isolated` without baths. */
export function gibbsState({ hamiltonian, baths }: Model, isolated = Infinity): ComplexMatrix {
  const { values, vectors } = hermitianEigen(hermitianParts(hamiltonian)[0]);
  const mean = baths.reduce((sum, { temperature }) => sum + temperature / baths.length, baths.length ? 0 : isolated);
  // The floor keeps rounding from choosing among degenerate ground states.
  const temperature = Math.max(mean, (values[values.length - 1] - values[0]) * 1e-9) || 1;
  const weights = values.map((energy) => Math.exp((values[0] - energy) / temperature));
  const sum = weights.reduce((total, weight) => total + weight);
  return multiply(vectors, multiply(diagonal(weights.map((weight) => weight / sum)), adjoint(vectors)));
}

function genericPureState(size: number): ComplexMatrix {
  const random = new Random(1);
  const ket = zeros(size);
  for (let row = 0; row < size; row++) [ket.re[row * size], ket.im[row * size]] = [random.normal(), random.normal()];
  const density = multiply(ket, adjoint(ket));
  return scaled(density, 1 / realDiagonalOf(density).reduce((sum, value) => sum + value));
}
