// exp(τL) = Σ_k c_k(τ) F_k(L), in the Faber polynomials of an ellipse around the spectrum (Huisinga et al. 1999):
//
//     z = ρ (w + δ/w − 1 − δ),    F_k = w^k + (δ/w)^k,    F_{k+1} = (z/ρ + 1 + δ) F_k − δ F_{k−1}.
//
// The ellipse |w| = 1 ends at z = 0. δ = −1 is the Chebyshev series of a closed system, δ = 1 that of pure damping.
import type { SpectrumEstimate } from '../../hierarchy/equation.js';

export interface Ellipse {
  /** ρ, half the sum of the semi-axes. 1/ρ is exact in single precision. */
  radius: number;
  /** δ, a short binary fraction: rounding the recurrence to single precision then leaves z = 0 where it is. */
  shape: number;
}

const SHAPES = Array.from({ length: 32 }, (_, k) => (2 * k - 31) / 32).concat(63 / 64, 255 / 256);
const SIZES = [0.8, 0.9, 1, 1.15, 1.35];
const CONTOURS = [1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3.2, 4.5, 7];
const GAINS = CONTOURS.map(Math.log);
const EXTRA_TERMS = 30;
const HUGE = 2 ** 500;

/**
 * c_0 … c_{count−1}, by Miller's backward recurrence on k c_k = τρ (c_{k−1} − δ c_{k+1}). They mean nothing unless they
 * sum to 1 at z = 0 (see `deficitAtZero`), which they do when `count` terms are enough.
 */
export function faberCoefficients({ radius, shape }: Ellipse, time: number, count: number): number[] {
  const coefficients = new Array<number>(count + EXTRA_TERMS);
  const argument = time * radius;
  for (let k = coefficients.length - 1, ratio = 0; k > 0; k--) {
    ratio = argument / (k + argument * shape * ratio || Number.EPSILON);
    coefficients[k] = ratio;
  }
  coefficients[0] = 1;
  let total = 1;
  for (let k = 1, power = shape; k < coefficients.length; k++, power *= shape) {
    coefficients[k] *= coefficients[k - 1];
    total += coefficients[k] * (1 + power);
    if (Math.abs(coefficients[k]) < HUGE) continue;
    total /= HUGE;
    for (let j = 0; j <= k; j++) coefficients[j] /= HUGE;
  }
  for (let k = 0; k < count; k++) coefficients[k] /= total;
  coefficients.length = count;
  return coefficients;
}

/** The coefficients of L times the same function; one fewer of them. */
export function differentiated({ radius, shape }: Ellipse, c: number[]): number[] {
  return c
    .slice(0, -1)
    .map((own, k) => radius * ((k > 0 ? c[k - 1] : shape * c[1]) + shape * c[k + 1] - (1 + shape) * own));
}

/** F_k(0) */
export function valueAtZero({ shape }: Ellipse, k: number): number {
  return k === 0 ? 1 : 1 + shape ** k;
}

/** 1 − Σ c_k F_k(0): what a series would lose of the trace. */
export function deficitAtZero({ shape }: Ellipse, coefficients: ArrayLike<number>): number {
  let deficit = 1 - coefficients[0];
  for (let k = 1, power = shape; k < coefficients.length; k++, power *= shape) deficit -= coefficients[k] * (1 + power);
  return deficit;
}

/** The factor by which F_k(z) grows from one k to the next at the corners of the spectrum. */
export function growthFactor({ radius, shape }: Ellipse, spectrum: SpectrumEstimate): number {
  const { decay, frequency, slowFrequency = frequency } = spectrum;
  const focus = 2 * Math.sqrt(Math.abs(shape));
  const focusX = shape > 0 ? focus : 0;
  const focusY = focus - focusX;
  const factorAt = (re: number, im: number) => {
    // The semi-major axis of the confocal ellipse is half the sum of the distances to the foci ±2√δ.
    const x = re / radius + 1 + shape;
    const y = im / radius;
    const major =
      (Math.sqrt((x - focusX) ** 2 + (y - focusY) ** 2) + Math.sqrt((x + focusX) ** 2 + (y + focusY) ** 2)) / 2;
    return (major + Math.sqrt(Math.max(0, major * major - 4 * Math.abs(shape)))) / 2;
  };
  return Math.max(1, factorAt(0, slowFrequency), factorAt(-decay / 2, frequency), factorAt(-decay, slowFrequency));
}

/** z(w) for a real w. */
function rightEnd({ radius, shape }: Ellipse, w: number): number {
  return radius * (w + shape / w - 1 - shape);
}

export interface SeriesLimits {
  mostTerms: number;
  /** The error allowed in a step. */
  accuracy: number;
  /** How much larger than the state a term may be, before cancellation costs too many digits. */
  cancellation: number;
}

/**
 * The ellipse that needs the fewest terms per unit time, and that number, by the bound
 * |c_k| w^k ≤ exp(τ z(r)) (w/r)^k for any r > w.
 */
export function bestEllipse(spectrum: SpectrumEstimate, span: number, limits: SeriesLimits) {
  const digits = -Math.log(limits.accuracy);
  const lostDigits = Math.log(limits.cancellation);
  const frequency = Math.max(spectrum.frequency, 1 / span);
  let best = { ellipse: { radius: frequency, shape: 0 }, termsPerTime: Infinity };
  for (const shape of SHAPES) {
    const snug = Math.max(spectrum.decay / (2 + 2 * shape), frequency / (1 - shape));
    for (const size of SIZES) {
      const ellipse = { radius: 1 / Math.fround(1 / (size * snug)), shape };
      const growth = growthFactor(ellipse, spectrum);
      const longest = Math.min(span, lostDigits / Math.max(0, rightEnd(ellipse, growth)));
      for (let k = 0; k < CONTOURS.length; k++) {
        const reach = rightEnd(ellipse, growth * CONTOURS[k]);
        const step = Math.min(longest, (limits.mostTerms * GAINS[k] - digits) / reach);
        const termsPerTime = (reach + digits / step) / GAINS[k];
        if (step > 0 && termsPerTime < best.termsPerTime) best = { ellipse, termsPerTime };
      }
    }
  }
  return best;
}
