// A state that evolves smoothly is, at every time, a linear combination of what it was at a few times: its skeleton
// (Cheng, Gimbutas, Martinsson and Rokhlin 2005). Only those need the costly steps that follow. They are chosen from
// short random projections of the states, which keep their linear relations (Clarkson and Woodruff 2013).
import { accumulate, dot } from '../../math/real-matrix.js';

export interface ComplexVector {
  re: Float64Array;
  im: Float64Array;
}

/** Plain data, since checkpoints store it. */
export interface Skeleton {
  /** The projection of the state at each time so far. */
  sketches: ComplexVector[];
  /** The states that are still held, each with the index of its time. */
  kept: { time: number; state: ComplexVector }[];
  /** state(t) = Σ_j weights[t][j] · kept[j].state, as of the last `prune`. */
  weights: ComplexVector[];
}

/** Each element is added to this many of a sketch's, so that two large elements never merge in all. */
const SPREAD = 3;
/** Below this share of the largest state there is only rounding. */
const ROUNDING = 1e-14;

export const complexVector = (length: number): ComplexVector => ({
  re: new Float64Array(length),
  im: new Float64Array(length),
});

export const conjugated = ({ re, im }: ComplexVector): ComplexVector => ({ re, im: im.map((value) => -value) });

/** The same projection every time, to a length of several times the number of states. */
function sketchOf(values: Float64Array, states: number): Float64Array {
  const bits = Math.min(12, Math.ceil(Math.log2(4 * states + 200)));
  if (values.length <= 2 ** bits) return values;
  // The second half is subtracted from the first, which gives each element a random sign.
  const sums = new Float64Array(2 ** (bits + 1));
  const shift = 31 - bits;
  for (let k = 0, random = 1; k < values.length; k++) {
    for (let copy = 0; copy < SPREAD; copy++) {
      random = (Math.imul(random, 747796405) + 1013904223) | 0;
      sums[random >>> shift] += values[k];
    }
  }
  return accumulate(sums.slice(0, 2 ** bits), sums.subarray(2 ** bits), -1);
}

/** Adds the state at the next of `count` times. */
export function extend(skeleton: Skeleton, state: ComplexVector, count: number): void {
  skeleton.kept.push({ time: skeleton.sketches.length, state });
  skeleton.sketches.push({ re: sketchOf(state.re, count), im: sketchOf(state.im, count) });
}

const squaredNorm = ({ re, im }: ComplexVector) => dot(re, re) + dot(im, im);
const copyOf = ({ re, im }: ComplexVector) => ({ re: re.slice(), im: im.slice() });

/** target += (re + i·im) · source */
export function addMultiple(target: ComplexVector, source: ComplexVector, re: number, im: number): void {
  for (let k = 0; k < source.re.length; k++) {
    target.re[k] += re * source.re[k] - im * source.im[k];
    target.im[k] += re * source.im[k] + im * source.re[k];
  }
}

/**
 * Lets go of the states that the others give to `accuracy`, relative to the first, by Gram–Schmidt with pivoting. At
 * strong coupling the deep ADOs grow and later cancel, so the accuracy is tightened by as much as the state has grown.
 */
export function prune(skeleton: Skeleton, accuracy: number): void {
  const residuals = skeleton.sketches.map(copyOf);
  let sizes = residuals.map(squaredNorm);
  const largest = sizes.reduce((most, size) => Math.max(most, size));
  const allowed = Math.max((accuracy * sizes[0]) ** 2 / largest, ROUNDING ** 2 * largest);
  const weights = residuals.map(() => complexVector(skeleton.kept.length));
  const chosen: Skeleton['kept'] = [];
  for (let next = skeleton.kept[0]; sizes[next.time] > 0 && sizes.some((size) => size > allowed); ) {
    // The pivot's residual is its state less the combination found for it so far.
    const [pivot, makeUp] = [copyOf(residuals[next.time]), copyOf(weights[next.time])];
    makeUp.re[chosen.push(next) - 1] = -1;
    const size = sizes[next.time];
    sizes = residuals.map((residual, time) => {
      const re = (dot(pivot.re, residual.re) + dot(pivot.im, residual.im)) / size;
      const im = (dot(pivot.re, residual.im) - dot(pivot.im, residual.re)) / size;
      addMultiple(residual, pivot, -re, -im);
      addMultiple(weights[time], makeUp, -re, -im);
      return squaredNorm(residual);
    });
    next = skeleton.kept.reduce((a, b) => (sizes[b.time] > sizes[a.time] ? b : a));
  }
  if (chosen.length > 0) skeleton.kept = chosen;
  skeleton.weights = weights.map(({ re, im }) => ({ re: re.slice(0, chosen.length), im: im.slice(0, chosen.length) }));
}
