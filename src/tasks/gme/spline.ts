import { nodeTimes } from '../../math/panel-row.js';
import { accumulate, dot, sizeOf } from '../../math/real-matrix.js';
import { largestMagnitude } from '../../math/vector.js';
import { type SmoothMap, scalesOf, smoothMap } from '../../solvers/maps/smooth-map.js';

const DEGREE = 7;
const KNOTS_PER_PANEL = 5;
/** C(0) is an initial condition, not a measurement, so the fit is held to it. */
const FIRST_WEIGHT = 100;
/** Residuals below this share of the data are rounding. */
const EXACT = 1e-12;
/** However noisy the data, the kernel follows the spline this closely, so that it gives the data back. */
const ROUGHEST = 1e-4;

interface SplineFit {
  map: SmoothMap;
  /** The estimated error of one element, from scatter or from a coarse grid alike. */
  noise: number;
  /** False when no scatter could be told from the signal, so that the spline goes through every point. */
  smoothed: boolean;
}

interface Spline {
  degree: number;
  knots: number[];
  coefficients: Float64Array[];
}

/**
 * A map from values alone, at ascending times from 0. One spline gives C, Ċ and C̈, so that they agree with each other
 * however noisy the data. Generalised cross-validation sets how many knots it has; data with nothing to smooth away
 * are interpolated.
 */
export function splineMap(times: number[], values: Float64Array[]): SplineFit {
  const { spline, noise } = smoothingSpline(times, values);
  const end = times[times.length - 1];
  const pieces = spline.coefficients.length - spline.degree;
  const nodes = [0, ...nodeTimes(end, Math.ceil(pieces / KNOTS_PER_PANEL))];
  const slope = derivativeOf(spline);
  const samples = [spline, slope, derivativeOf(slope)].map((curve) => nodes.map((time) => evaluate(curve, time)));
  const map = smoothMap(samples, end);
  const curvatureNoise = (noise / largestMagnitude(values[0])) * (pieces / end) ** 2;
  const error = Math.max(map.error, Math.min(curvatureNoise / scalesOf(map).forcing, ROUGHEST));
  return { map: { ...map, error }, noise, smoothed: spline.coefficients.length < times.length };
}

function smoothingSpline(times: number[], values: Float64Array[]): { spline: Spline; noise: number } {
  const count = times.length;
  const rounding = EXACT * largestMagnitude(values.map(largestMagnitude));
  const sizes: number[] = [];
  for (let size = Math.floor(0.75 * count); size >= 3; size = Math.floor(size * 0.8)) sizes.unshift(size);
  let best: { spline: Spline; noise: number; score: number } | undefined;
  for (const size of sizes) {
    const spline = leastSquares(times, values, size);
    const squares = times.reduce((sum, time, k) => {
      const residual = accumulate(evaluate(spline, time), values[k], -1);
      return sum + dot(residual, residual);
    }, 0);
    const noise = Math.sqrt(squares / (count - size)) / sizeOf(values[0]);
    if (noise <= rounding) return { spline, noise: rounding };
    const score = noise ** 2 / (count - size);
    if (!best || score < best.score) best = { spline, noise, score };
  }
  if (best && best.spline.coefficients.length < sizes[sizes.length - 1]) return best;
  return { spline: leastSquares(times, values, count), noise: best?.noise ?? rounding };
}

/** The least-squares spline with `size` coefficients, by Givens rotations into a banded triangle. */
function leastSquares(times: number[], values: Float64Array[], size: number): Spline {
  const degree = Math.min(DEGREE, size - 1);
  const last = times.length - 1;
  // The knots of interpolation at `size` evenly chosen samples, with none near the ends ("not a knot").
  const knots = Array.from({ length: size + degree + 1 }, (_, k) => {
    if (k <= degree || k >= size) return times[k <= degree ? 0 : last];
    const place = ((k - (degree + 1) / 2) * last) / (size - 1);
    const below = Math.floor(place);
    return times[below] + (place - below) * (times[below + 1] - times[below]);
  });
  const band = Array.from({ length: size }, () => new Float64Array(degree + 1));
  const coefficients = band.map(() => new Float64Array(values[0].length));
  for (const [k, time] of times.entries()) {
    const weight = k === 0 ? FIRST_WEIGHT : 1;
    const { first, basis } = basisAt(knots, degree, time);
    const [row, right] = [basis.map((value) => value * weight), values[k].map((value) => value * weight)];
    for (let i = 0; i <= degree; i++) {
      if (row[i] === 0) continue;
      const pivot = Math.hypot(band[first + i][0], row[i]);
      const [cosine, sine] = [band[first + i][0] / pivot, row[i] / pivot];
      rotate(band[first + i], row.subarray(i), cosine, sine);
      rotate(coefficients[first + i], right, cosine, sine);
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let j = 1; j <= degree && i + j < size; j++) accumulate(coefficients[i], coefficients[i + j], -band[i][j]);
    coefficients[i] = coefficients[i].map((value) => value / band[i][0]);
  }
  return { degree, knots, coefficients };
}

function rotate(kept: Float64Array, added: Float64Array, cosine: number, sine: number): void {
  for (let k = 0; k < added.length; k++) {
    const upper = kept[k];
    kept[k] = cosine * upper + sine * added[k];
    added[k] = cosine * added[k] - sine * upper;
  }
}

/** The degree + 1 B-splines that are not zero at `time`, by the Cox–de Boor recurrence. */
function basisAt(knots: number[], degree: number, time: number): { first: number; basis: Float64Array } {
  let [span, above] = [degree, knots.length - degree - 1];
  while (above - span > 1) {
    const middle = (span + above) >> 1;
    if (knots[middle] <= time) span = middle;
    else above = middle;
  }
  const basis = new Float64Array(degree + 1);
  basis[0] = 1;
  for (let d = 1; d <= degree; d++) {
    let carried = 0;
    for (let i = 0; i < d; i++) {
      const [left, right] = [knots[span + i + 1 - d], knots[span + i + 1]];
      const share = basis[i] / (right - left);
      basis[i] = carried + (right - time) * share;
      carried = (time - left) * share;
    }
    basis[d] = carried;
  }
  return { first: span - degree, basis };
}

function evaluate({ degree, knots, coefficients }: Spline, time: number): Float64Array {
  const { first, basis } = basisAt(knots, degree, time);
  const value = new Float64Array(coefficients[0].length);
  for (let i = 0; i <= degree; i++) accumulate(value, coefficients[first + i], basis[i]);
  return value;
}

function derivativeOf({ degree, knots, coefficients }: Spline): Spline {
  return {
    degree: degree - 1,
    knots: knots.slice(1, -1),
    coefficients: coefficients.slice(1).map((next, i) => {
      const factor = degree / (knots[i + degree + 1] - knots[i + 1]);
      return next.map((value, k) => factor * (value - coefficients[i][k]));
    }),
  };
}
