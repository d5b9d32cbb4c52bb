// Where new poles are tried.
import type { Factor, Problem, Projection } from './projection.js';

/** The rates of a factor's real roots, or none if they are complex. */
export function realRates(factor: Factor): number[] {
  const [first, second] = factor.map(Math.exp);
  if (factor.length === 1) return [first];
  const fast = first / 2 + Math.sqrt((first * first) / 4 - second);
  return Number.isNaN(fast) ? [] : [second / fast, fast];
}

/** The same poles, with the closest real ones sharing a factor, so that they can meet and turn complex. */
export function regrouped(factors: Factor[]): Factor[] {
  const grouped = factors.filter((factor) => realRates(factor).length === 0);
  const rates = factors.flatMap(realRates).sort((a, b) => a - b);
  while (rates.length > 1) {
    const ratios = rates.slice(1).map((rate, k) => rate / rates[k]);
    const least = Math.min(...ratios);
    if (least > 3) break;
    const [slow, fast] = rates.splice(ratios.indexOf(least), 2);
    grouped.push([Math.log(slow + fast), Math.log(slow * fast)]);
  }
  return [...grouped, ...rates.map((rate) => [Math.log(rate)])];
}

/** Real poles spread over the whole range of rates. */
export function singleCandidates({ points, fastest }: Problem): Factor[] {
  const lowest = Math.log(points[0] / 3);
  const count = Math.min(12, Math.ceil(fastest - lowest));
  return Array.from({ length: count + 1 }, (_, k) => [lowest + ((fastest - lowest) * k) / count]);
}

const PEAKS = 4;

/** Narrow and broad resonances at the highest peaks of what a fit has left over. */
export function pairCandidates({ points }: Problem, { parts }: Projection): Factor[] {
  const [real, imaginary] = parts.map(({ residual }) => residual);
  const heights = Array.from({ length: points.length / 2 }, (_, k) =>
    Math.hypot(real[2 * k], real[2 * k + 1], imaginary[2 * k], imaginary[2 * k + 1]),
  );
  return [...heights.keys()]
    .filter((k) => k > 0 && (k === 1 || heights[k] >= heights[k - 1]) && heights[k] >= heights[k + 1])
    .sort((a, b) => heights[b] - heights[a])
    .slice(0, PEAKS)
    .flatMap((k) => {
      const [blur, frequency] = points.subarray(2 * k, 2 * k + 2);
      return [blur, frequency / 2].map((width) => [Math.log(2 * width), Math.log(width ** 2 + frequency ** 2)]);
    });
}
