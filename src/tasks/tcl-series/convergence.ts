import { accumulate } from '../../math/real-matrix.js';
import { largestMagnitude } from '../../math/vector.js';

export type Verdict = 'convergent' | 'divergent' | 'undecided';

/** A term counts only where it stands this far above its rounding error. */
export const SIGNAL_TO_NOISE = 10;

/** The factor by which the terms grow over two orders: a straight line through ln|R_N| for the upper half of them. */
export function growthRatio(orders: number[], amplitudes: number[]): number | null {
  const points = orders
    .map((x, k) => ({ x, y: Math.log(amplitudes[k]) }))
    .filter(({ x, y }) => x >= 2 && Number.isFinite(y));
  const even = points.filter(({ x }) => x % 2 === 0);
  const upper = even.slice(Math.min(Math.floor(even.length / 2), Math.max(0, even.length - 3)));
  if (upper.length < 2) return null;
  const middle = upper.reduce((sum, { x }) => sum + x, 0) / upper.length;
  const moment = upper.reduce((sum, { x, y }) => sum + (x - middle) * y, 0);
  return Math.exp((2 * moment) / upper.reduce((sum, { x }) => sum + (x - middle) ** 2, 0));
}

/**
 * `errors` are the distances of the partial sums from the exact generator. The series diverges if the generator has a
 * pole, if the terms grow, or if they hardly shrink and the last sum is not the best.
 * It converges if they shrink and the sums close in, or if the last sum is already `within`.
 */
export function verdictOf(ratio: number | null, errors: number[], within: number, hasPole: boolean): Verdict {
  if (hasPole) return 'divergent';
  const last = errors[errors.length - 1];
  const stalls = ratio !== null && errors.length > 2 && ratio > (last > Math.min(...errors) ? 0.9 : 1.05);
  if (stalls) return last <= within ? 'undecided' : 'divergent';
  if (last <= within) return 'convergent';
  return ratio !== null && ratio < 0.9 && errors.length > 2 && last < errors[0] / 2 ? 'convergent' : 'undecided';
}

/**
 * The factor on the coupling at which a partial sum first strays from that of order `reference` by more than the
 * threshold (Liu et al. 2018, Eq. 41). R_N scales with the coupling's Nth power, so one run serves the whole search.
 * `terms` are the R_N at one time and `errors` their errors, both from N = 0. Undefined where rounding would decide.
 */
export function criticalFactor(
  terms: Float64Array[],
  errors: number[],
  reference: number,
  threshold: (factor: number) => number,
): number | undefined {
  const stray = (series: Float64Array[], factor: number) => {
    const sum = new Float64Array(series[0].length);
    return largestMagnitude(
      series
        .slice(reference + 1)
        .map((term, k) => largestMagnitude(accumulate(sum, term, factor ** (reference + 1 + k)))),
    );
  };
  const holds = (factor: number) => stray(terms, factor) <= threshold(factor);
  const widest = 1e4;
  let low = 1 / widest;
  while (low < widest && holds(low * 1.01)) low *= 1.01;
  if (low >= widest || !holds(low)) return undefined;
  let high = low * 1.01;
  while (high - low > 1e-12 * low) {
    if (holds((low + high) / 2)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  const rounding = stray(
    errors.map((error) => Float64Array.of(error)),
    low,
  );
  return rounding <= threshold(low) ? low : undefined;
}
