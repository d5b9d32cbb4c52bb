import { type Complex, complex, over } from '../../math/complex.js';
import { fourierTransform } from '../../math/fourier.js';
import { evenlySpaced, interpolate, piecesThrough } from '../../math/interpolation.js';
import { gaussLegendre } from '../../math/quadrature.js';
import { largestMagnitude } from '../../math/vector.js';
import { each, type Steps } from '../../solvers/steps.js';
import type { Curve } from './diffusion.js';

/** The Kubo transform of a correlation function: real, and even in time. */
export interface Kubo {
  /** The end of the curve, past which C_Kubo is taken as zero. */
  end: number;
  correlationAt(time: number): number;
  lastTimeAbove(magnitude: number): number;
  /** The frequency, `highest` at the most, up to which S(−ω) = e^(−βω) S(ω) holds within a share of S(ω). */
  balancedUpTo(highest: number): number;
  /** ∫₀^∞ C_Kubo e^(iωt) dt, for ω ≥ 0: kT times the conductivity of one carrier. */
  transformAt(frequency: number): Complex;
  /** K(ω) of `transformAt` = C_Kubo(0) / (K − iω) (Bhattacharyya et al. 2024, Eq. 26, with the sign of their Eq. 6). */
  kernelAt(frequency: number, transform: Complex): Complex;
}

export interface Cumulants {
  mean: number;
  variance: number;
}

/** The spectrum is followed to this many times the inverse of the curve's first step. */
const REACH = 30;
/** The error of interpolation, as a share of the peak. */
const RESOLUTION = 1e-6;
const MOST_SAMPLES = 4000;
const BALANCE = 0.05;
const BALANCE_POINTS = 101;
const WINDOW_POINTS = 301;
const RULE = gaussLegendre(4);

/**
 * The spectrum at ω ≥ 0 is weighted by (1 − e^(−βω))/βω and mirrored, since the weight would amplify errors at ω < 0
 * (Appendix C). `highest` is the highest frequency that will be asked for.
 */
export function* kuboTransform(curve: Curve, temperature: number, highest: number): Steps<Kubo> {
  const plain = fourierTransform(curve.time, curve.re, curve.im);
  const weight = (x: number) => (x === 0 ? 1 : -Math.expm1(-x) / x);
  const realAt = (frequency: number) => plain(frequency).re * weight(frequency / temperature);
  const end = curve.time[curve.time.length - 1];
  const top = Math.max(REACH / curve.time[1], 10 * highest);
  const spectrum = yield* sampleAdaptively(realAt, graded(1 / end, top));
  const back = fourierTransform(spectrum.x, spectrum.y);
  const correlation = yield* sampleAdaptively((time) => (2 / Math.PI) * back(time).re, graded(curve.time[1], end));
  const pieces = piecesThrough(correlation.x, correlation.y);
  const imaginaryAt = kramersKronig(spectrum.x, spectrum.y);
  return {
    end,
    correlationAt: (time) => (time <= end ? interpolate(pieces, time) : 0),
    lastTimeAbove: (size) => correlation.x[correlation.y.findLastIndex((value) => Math.abs(value) > size) + 1] ?? end,
    balancedUpTo(highest) {
      const frequencies = evenlySpaced(0, highest, BALANCE_POINTS);
      const first = frequencies.findIndex((frequency) => {
        const [forward, backward] = [plain(frequency).re, plain(-frequency).re];
        return (
          frequency > 0 && !(Math.abs(backward - forward * Math.exp(-frequency / temperature)) <= BALANCE * forward)
        );
      });
      return first < 0 ? highest : frequencies[first - 1];
    },
    transformAt: (frequency) => complex(realAt(frequency), imaginaryAt(frequency)),
    kernelAt(frequency, transform) {
      const { re, im } = over(complex(correlation.y[0]), transform);
      return complex(re, im + frequency);
    },
  };
}

/** From 0 to `end`: even on the scale of `first`, geometric beyond. */
function graded(first: number, end: number): number[] {
  const reach = Math.asinh(end / first);
  return evenlySpaced(0, reach, Math.ceil(8 * reach) + 8).map((u) => first * Math.sinh(u));
}

/** Halves the grid's intervals for as long as their midpoints bring something new. */
function* sampleAdaptively(f: (x: number) => number, grid: number[]): Steps<{ x: number[]; y: number[] }> {
  let points = yield* each(grid, (x) => ({ x, y: f(x), open: true }));
  for (;;) {
    const [x, y] = [points.map((point) => point.x), points.map((point) => point.y)];
    if (points.length > MOST_SAMPLES || !points.slice(0, -1).some(({ open }) => open)) return { x, y };
    const [pieces, tolerance] = [piecesThrough(x, y), RESOLUTION * largestMagnitude(y)];
    const split = yield* each(points, (point, k) => {
      if (!point.open || k === x.length - 1) return [point];
      const middle = (x[k] + x[k + 1]) / 2;
      const value = f(middle);
      const open = Math.abs(value - interpolate(pieces, middle)) > tolerance;
      return [
        { ...point, open },
        { x: middle, y: value, open },
      ];
    });
    points = split.flat();
  }
}

/** ω ↦ (2ω/π) ∫₀^∞ [R(u) − R(ω)] / (ω² − u²) du, with R = 0 past its grid. */
function kramersKronig(x: number[], y: number[]): (frequency: number) => number {
  const pieces = piecesThrough(x, y);
  const top = x[x.length - 1];
  const nodes = pieces.flatMap(({ start, width }) =>
    RULE.nodes.map((node, k) => {
      const at = start + (width * (node + 1)) / 2;
      return { square: at * at, weight: (width * RULE.weights[k]) / 2, value: interpolate(pieces, at) };
    }),
  );
  return (frequency) => {
    const here = interpolate(pieces, frequency);
    let sum = 0;
    for (const { square, weight, value } of nodes)
      sum += (weight * (value - here)) / (frequency * frequency - square) || 0;
    return (2 / Math.PI) * (frequency * sum + here * Math.atanh(frequency / top));
  };
}

/**
 * Of Re K as a distribution over these frequencies (Eq. 8), by the trapezoid rule, which suits measured points.
 * Undefined if it is no distribution.
 */
export function cumulantsOf(frequencies: number[], kernel: number[]): Cumulants | undefined {
  const moment = (of: (frequency: number) => number) =>
    frequencies.reduce((sum, frequency, k) => {
      return Number.isFinite(kernel[k]) ? sum + widthAt(frequencies, k) * kernel[k] * of(frequency) : sum;
    }, 0);
  const area = moment(() => 1);
  const mean = moment((frequency) => frequency) / area;
  const variance = moment((frequency) => (frequency - mean) ** 2) / area;
  return area > 0 && mean > 0 && variance > 0 ? { mean, variance } : undefined;
}

/** Re K at these frequencies. */
export function realKernel(kubo: Kubo, frequencies: number[]): number[] {
  return frequencies.map((frequency) => kubo.kernelAt(frequency, kubo.transformAt(frequency)).re);
}

export function windowFrequencies(from: number, to: number): number[] {
  return evenlySpaced(from, to, WINDOW_POINTS);
}

export function windowCumulants(kubo: Kubo, from: number, to: number): Cumulants | undefined {
  const frequencies = windowFrequencies(from, to);
  return cumulantsOf(frequencies, realKernel(kubo, frequencies));
}

/** The larger relative error, of the mean and of the standard deviation, that the scatter of measured points leaves. */
export function scatterOf(frequencies: number[], kernel: number[], { mean, variance }: Cumulants): number {
  let [area, ofMean, ofVariance] = [0, 0, 0];
  frequencies.forEach((frequency, k) => {
    // Each point is set against the cubic through its four nearest neighbours.
    const first = Math.max(0, Math.min(k - 2, frequencies.length - 5));
    const others = [0, 1, 2, 3, 4].map((step) => first + step).filter((j) => j !== k);
    const shares = others.map((j) =>
      others.reduce(
        (share, i) => (i === j ? share : (share * (frequency - frequencies[i])) / (frequencies[j] - frequencies[i])),
        1,
      ),
    );
    const misfit = others.reduce((rest, j, at) => rest - shares[at] * kernel[j], kernel[k]) / Math.hypot(1, ...shares);
    const width = widthAt(frequencies, k);
    area += width * kernel[k];
    ofMean += (width * misfit * (frequency - mean)) ** 2;
    ofVariance += (width * misfit * ((frequency - mean) ** 2 - variance)) ** 2;
  });
  return Math.max(Math.sqrt(ofMean) / mean, Math.sqrt(ofVariance) / (2 * variance)) / area || 0;
}

/** Twice a point's weight in the trapezoid rule. */
function widthAt(frequencies: number[], k: number): number {
  return (frequencies[k + 1] ?? frequencies[k]) - (frequencies[k - 1] ?? frequencies[k]);
}
