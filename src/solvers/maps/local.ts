import { valueAt } from '../../math/panel-row.js';
import { product } from '../../math/real-matrix.js';
import { exponential, inverse } from '../../math/real-matrix-solve.js';
import { pseudoInverse } from '../../math/real-matrix-spectra.js';
import { largestMagnitude } from '../../math/vector.js';
import { each, type Steps } from '../steps.js';
import { mapAt, type SmoothMap } from './smooth-map.js';

/**
 * numerator · C⁻¹, or undefined where C is singular: the generator Ċ C⁻¹ and the propagator C(t + δt) C(t)⁻¹
 * (Sayer and Montoya-Castillo 2023, Eqs. 5 and 8). With a `threshold`, C⁻¹ is their pseudo-inverse (Eq. 19).
 */
export function overMap(numerator: Float64Array, value: Float64Array, threshold?: number): Float64Array | undefined {
  const quotient = product(numerator, threshold === undefined ? inverse(value) : pseudoInverse(value, threshold));
  return Number.isFinite(largestMagnitude(quotient)) ? quotient : undefined;
}

export function generatorAt(map: SmoothMap, time: number, threshold?: number): Float64Array | undefined {
  return time === 0 ? map.drift : overMap(valueAt(map.slope, time), valueAt(map.value, time), threshold);
}

/** exp(generator · t) · start at ascending times from 0. Equal intervals share one exponential. */
export function evolveConstant(generator: Float64Array, start: Float64Array, times: number[]): Steps<Float64Array[]> {
  let [x, reached, interval, propagator] = [start, 0, 0, exponential(generator, 0)];
  return each(times, (time) => {
    if (Math.abs(time - reached - interval) > 1e-13 * time) {
      interval = time - reached;
      propagator = exponential(generator, interval);
    }
    reached += interval;
    x = product(propagator, x);
    return x;
  });
}

/** x(t) = C(t) · start up to the cutoff τ, and exp(R(τ)(t − τ)) C(τ) · start after it. */
export function* localEvolution(
  map: SmoothMap,
  generator: Float64Array,
  cutoff: number,
  start: Float64Array,
  times: number[],
): Steps<Float64Array[]> {
  const exact = (time: number) => product(mapAt(map, time), start);
  const later = times.filter((time) => time > cutoff).map((time) => time - cutoff);
  return times
    .filter((time) => time <= cutoff)
    .map(exact)
    .concat(yield* evolveConstant(generator, exact(cutoff), later));
}
