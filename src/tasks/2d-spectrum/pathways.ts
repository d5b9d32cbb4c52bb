import { DivergenceError } from '../../errors.js';
import { largestMagnitude } from '../../math/vector.js';
import { addMultiple, type ComplexVector, complexVector, rowOf } from './complex-vector.js';

/** Ground-state bleach, stimulated emission and excited-state absorption. */
export const PATHWAYS = ['gsb', 'se', 'esa'] as const;
export const DIRECTIONS = ['rephasing', 'nonrephasing'] as const;

export type Pathway = (typeof PATHWAYS)[number];
export type Direction = (typeof DIRECTIONS)[number];

/** One pathway at one waiting time. Each is [t₁][t₃], flat. */
export type Planes = Record<Direction, ComplexVector>;

/** Each pathway at each waiting time, without the optical phase, for Σ|μ|² = 1. Checkpoints store it. */
export type Response = Record<Pathway, Planes[]>;

/** No pathway can pass 2. A poor truncation may overshoot, but not this far. */
const DIVERGENCE_LIMIT = 6;

export function silence(waits: number, times: number): Response {
  const zeros = complexVector(times ** 2);
  const planes = Array.from({ length: waits }, () => ({ rephasing: zeros, nonrephasing: zeros }));
  return { gsb: planes, se: planes, esa: planes };
}

/** All the real arrays of some planes. */
export function partsOf(planes: Planes[]): Float64Array[] {
  return planes.flatMap((both) => DIRECTIONS.flatMap((direction) => [both[direction].re, both[direction].im]));
}

export function checkBounded(planes: Planes, wait: number): Planes {
  if (partsOf([planes]).every((part) => largestMagnitude(part) <= DIVERGENCE_LIMIT)) return planes;
  throw new DivergenceError(
    wait,
    'The truncation is unstable at this waiting time, or within time.end: change hierarchy.depth, add expansion terms or the terminator, or leave both out to have them converged',
  );
}

/**
 * From the skeletons to all times. `products` has two rows for each state of t₁, H₁ and H₂, and two columns for each
 * detection of t₃, its real and imaginary part. The non-rephasing state is H₁ + iH₂, and the rephasing one its adjoint.
 */
export function planesOf(products: Float64Array, early: ComplexVector[], late: ComplexVector[]): Planes {
  const [count, detections] = [early.length, late[0].re.length];
  const byDetection = Array.from({ length: detections }, (_, k) => ({
    re: Float64Array.from(late, ({ re }) => re[k]),
    im: Float64Array.from(late, ({ im }) => im[k]),
  }));
  const planeOf = (sign: 1 | -1) => {
    const plane = complexVector(count * count);
    for (let state = 0; state < early[0].re.length; state++) {
      const line = complexVector(count);
      byDetection.forEach((weights, k) => {
        const first = 2 * (2 * state * detections + k);
        const second = first + 2 * detections;
        addMultiple(
          line,
          weights,
          products[first] - sign * products[second + 1],
          products[first + 1] + sign * products[second],
        );
      });
      early.forEach(({ re, im }, time) => {
        addMultiple(rowOf(plane, time, count), line, re[state], sign * im[state]);
      });
    }
    return plane;
  };
  return { rephasing: planeOf(-1), nonrephasing: planeOf(1) };
}
