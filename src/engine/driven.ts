import { rowSumNorm } from '../math/complex-matrix.js';
import { largestDifference, largestMagnitude } from '../math/vector.js';
import type { HierarchyState, PropagationRequest, Trajectory } from './propagation.js';
import { type Dynamics, Propagator } from './propagator.js';
import type { Session } from './session.js';

const ACCURACY = { double: 3e-8, single: 3e-6 };
const MOST_REFINEMENTS = 5;
const FIELD_SAMPLES = 4096;

/** Propagates a driven system by RK4, with ever shorter steps until two runs agree. */
export async function propagateDriven(
  session: Session,
  dynamics: Dynamics,
  initial: HierarchyState,
  request: PropagationRequest,
): Promise<Trajectory> {
  const runWith = (step: number) => new Propagator(session, { ...dynamics, step }, initial, request).run();
  const scale = Math.max(...initial.members.map(largestMagnitude));
  // A filter's own error would mask that of the step.
  const accuracy = scale * Math.max(ACCURACY[session.backend.precision], dynamics.filter?.threshold ?? 0);
  let step = firstStep(dynamics, request.times);
  let coarse = await runWith(step);
  for (let refinement = 1, ratio = 2, lastChange = Infinity; ; refinement++) {
    step /= ratio;
    const fine = await runWith(step);
    const change = fine.samples[0].reduce(
      (most, values, k) => Math.max(most, largestDifference(values, coarse.samples[0][k])),
      0,
    );
    // Richardson's estimate at fourth order, unless the changes fall more slowly, as they do at a jump in the field.
    const error = change > lastChange / 8 ? change : change / (ratio ** 4 - 1) / 0.75;
    if (error <= accuracy) return fine;
    if (refinement === MOST_REFINEMENTS) {
      session.warn(
        `With time steps of ${step.toPrecision(2)} the driven dynamics still changed by ${change.toPrecision(2)}. A field with jumps converges slowly: smooth it, or pin a shorter time.step.`,
      );
      return fine;
    }
    [coarse, lastChange] = [fine, change];
    ratio = refinement === 1 ? Math.min(8, Math.ceil(1.1 * (error / accuracy) ** 0.25)) : 2;
  }
}

/** Stable, short against every field, and a whole fraction of the output step, so that halving it halves every step. */
function firstStep({ equation, drives }: Dynamics, times: number[]): number {
  const end = times[times.length - 1];
  let fastest = equation.spectrum.slowFrequency ?? equation.spectrum.frequency;
  for (const { operator, field, bandwidth } of drives) {
    const values = Float64Array.from({ length: FIELD_SAMPLES + 1 }, (_, k) => field((k * end) / FIELD_SAMPLES));
    const strongest = largestMagnitude(values);
    const steepest = largestDifference(values.subarray(1), values) * (FIELD_SAMPLES / end);
    fastest += 2 * strongest * rowSumNorm(operator) + (bandwidth || steepest / strongest || 0);
  }
  const longest = Math.min(0.5 / fastest, 2 / (equation.spectrum.decay + equation.spectrum.frequency + fastest));
  const interval = times[1] ?? 1;
  return interval / Math.max(1, Math.ceil(interval / longest));
}
