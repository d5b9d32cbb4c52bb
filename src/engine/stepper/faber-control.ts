// Chooses and checks the length and order of Faber steps, from the measured sizes of F_k(L)·state.
import { deficitAtZero, type Ellipse, faberCoefficients, type SeriesLimits } from './faber-series.js';

/** Pairs of k and ln(|F_k(L) y| / |y|), flat and ascending in k. */
export type Growth = number[];

export interface StepPlan {
  length: number;
  /** The highest k; odd, since terms are summed in pairs. */
  order: number;
}

/** Terms looked at past the order, for the remainder. */
const TAIL = 12;
/** Plans aim this far inside the limits, so that few steps have to be mended. */
const MARGIN = 3;
const LOWEST_ORDER = 3;
/** Keeps the terms, whatever their weight, far from overflow in single precision. */
const LARGEST_GROWTH = 1e20;

/** |F_k(L) y| / |y| for k < count: interpolated between the measurements, and continued at their last rate. */
function envelope(growth: Growth, count: number): number[] {
  const sizes = [1];
  for (let k = 1, at = 0, [from, fromLog] = [0, 0]; k < count; k++) {
    for (; at + 2 < growth.length && growth[at] < k; at += 2) [from, fromLog] = [growth[at], growth[at + 1]];
    const slope = (growth[at + 1] - fromLog) / (growth[at] - from);
    const logarithm = growth[at + 1] + (k > growth[at] ? Math.max(0, slope) : slope) * (k - growth[at]);
    sizes[k] = Math.min(Math.exp(logarithm), Number.MAX_VALUE);
  }
  return sizes;
}

/** The lowest order whose remainder is within `accuracy` (Infinity if none up to `mostTerms`), and the largest term. */
export function assess(
  ellipse: Ellipse,
  length: number,
  growth: Growth,
  accuracy: number,
  mostTerms: number,
  sizes = envelope(growth, mostTerms + TAIL),
) {
  const coefficients = faberCoefficients(ellipse, length, mostTerms + TAIL);
  if (!(Math.abs(deficitAtZero(ellipse, coefficients)) < 1e-6)) return { order: Infinity, largestTerm: Infinity };
  let [order, largestTerm, remainder] = [Infinity, 0, 0];
  for (let k = coefficients.length - 1; k >= 0; k--) {
    const usable = k % 2 === 1 && k >= LOWEST_ORDER && k <= mostTerms && sizes[k] < LARGEST_GROWTH;
    if (usable && remainder <= accuracy) order = k;
    const term = Math.abs(coefficients[k]) * sizes[k];
    remainder += term;
    largestTerm = Math.max(largestTerm, term);
  }
  return { order, largestTerm };
}

/** The longest step that the limits allow, shortened so that `remaining` is a whole number of steps. */
export function planStep(ellipse: Ellipse, growth: Growth, remaining: number, limits: SeriesLimits): StepPlan {
  const sizes = envelope(growth, limits.mostTerms + TAIL);
  const orderFor = (length: number) => {
    const { order, largestTerm } = assess(ellipse, length, growth, limits.accuracy / MARGIN, limits.mostTerms, sizes);
    return largestTerm <= Math.max(1.5, limits.cancellation / MARGIN) ? order : Infinity;
  };
  // No series of this many terms reaches further than pure damping allows.
  let long = Math.min(remaining, limits.mostTerms ** 2 / (8 * ellipse.radius));
  let short = long;
  while (orderFor(short) === Infinity && short * ellipse.radius > 1e-9) [long, short] = [short, short / 2];
  for (let halving = 0; halving < 4 && short < long; halving++) {
    const middle = (short + long) / 2;
    if (orderFor(middle) === Infinity) long = middle;
    else short = middle;
  }
  const length = remaining / Math.ceil(remaining / short);
  const order = orderFor(length);
  return order < Infinity ? { length, order } : { length: short, order: orderFor(short) };
}
