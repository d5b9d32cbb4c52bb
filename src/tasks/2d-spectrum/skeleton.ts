// Of many related states, such as one state at many times, a few give all the others as linear combinations: their
// skeleton (Cheng, Gimbutas, Martinsson and Rokhlin 2005). Only those need the costly steps that follow. They are chosen
// from sketches, short random projections that keep the states' linear relations (Clarkson and Woodruff 2013).
import { range } from 'd3-array';
import { accumulate, dot } from '../../math/real-matrix.js';
import { addMultiple, type ComplexVector, complexVector } from './complex-vector.js';

/** state[k] = Σ_j weights[k][j] · state[chosen[j]] */
export interface Skeleton {
  chosen: number[];
  weights: ComplexVector[];
}

/** Below this share of the largest state there is only rounding. */
const ROUNDING = 1e-14;
/** A squared norm is updated by subtraction until it has fallen by this factor, and is then summed again. */
const CANCELLATION = 1e-6;

/** A power of two that is several times the number of states, unless the states themselves are shorter. */
export function sketchLength(length: number, states: number): number {
  return Math.min(length, 2 ** Math.ceil(Math.log2(3 * states + 200)));
}

/** The same projection every time. */
export function sketchOf(values: Float64Array, states: number): Float64Array {
  const length = sketchLength(values.length, states);
  if (length === values.length) return values;
  // The second half is subtracted from the first, which gives each element a random sign.
  const sums = new Float64Array(2 * length);
  const shift = Math.clz32(length);
  // Each element goes to two places, so that two large elements do not merge for good.
  for (let k = 0, first = 1, second = 2; k < values.length; k++) {
    first = (Math.imul(first, 747796405) + 1013904223) | 0;
    second = (Math.imul(second, 277803737) + 1442695041) | 0;
    sums[first >>> shift] += values[k];
    sums[second >>> shift] += values[k];
  }
  return accumulate(sums.slice(0, length), sums.subarray(length), -1);
}

export const squaredNorm = ({ re, im }: ComplexVector) => dot(re, re) + dot(im, im);

const copyOf = ({ re, im }: ComplexVector) => ({ re: re.slice(), im: im.slice() });

/**
 * By Gram–Schmidt with pivoting among the `candidates`, of which the first is always chosen unless it is zero.
 * `accuracy` is relative to a state whose sketch has the squared norm `start`. At strong coupling the deep ADOs grow and
 * later cancel, so it is tightened by as much as the states have grown.
 */
export function skeletonOf(
  sketches: ComplexVector[],
  accuracy: number,
  start: number,
  candidates = range(sketches.length),
): Skeleton {
  const residuals = sketches.map(copyOf);
  const sizes = residuals.map(squaredNorm);
  const summed = [...sizes];
  const largest = sizes.reduce((most, size) => Math.max(most, size), start);
  const allowed = Math.max((accuracy * start) ** 2 / largest, ROUNDING ** 2 * largest);
  const weights = residuals.map(() => complexVector(candidates.length));
  const chosen: number[] = [];
  const mostNeeded = () => candidates.reduce((a, b) => (sizes[b] > sizes[a] ? b : a));
  let next = sizes[candidates[0]] > allowed ? candidates[0] : mostNeeded();
  for (; sizes[next] > 0 && sizes.some((size) => size > allowed); next = mostNeeded()) {
    // The pivot's residual is its state less the combination found for it so far.
    const [pivot, makeUp, size] = [copyOf(residuals[next]), copyOf(weights[next]), squaredNorm(residuals[next])];
    makeUp.re[chosen.push(next) - 1] = -1;
    residuals.forEach((residual, k) => {
      if (sizes[k] === 0) return;
      const re = (dot(pivot.re, residual.re) + dot(pivot.im, residual.im)) / size;
      const im = (dot(residual.im, pivot.re) - dot(pivot.im, residual.re)) / size;
      addMultiple(residual, pivot, -re, -im);
      addMultiple(weights[k], makeUp, -re, -im);
      sizes[k] -= (re * re + im * im) * size;
      if (sizes[k] < CANCELLATION * summed[k]) sizes[k] = summed[k] = squaredNorm(residual);
    });
  }
  // States that are all zero still need one to stand for them.
  if (chosen.length === 0) chosen.push(next);
  return {
    chosen,
    weights: weights.map(({ re, im }) => ({ re: re.slice(0, chosen.length), im: im.slice(0, chosen.length) })),
  };
}
