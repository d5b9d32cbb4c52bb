import { accumulate, addProduct, product } from '../../math/real-matrix.js';
import { inverse } from '../../math/real-matrix-solve.js';
import { largestMagnitude } from '../../math/vector.js';

/** The map's series C = Σ U_N and its derivative at one time, each [order]. */
export interface MapSeries {
  values: Float64Array[];
  slopes: Float64Array[];
}

/** The series X with X · U = Y. */
function divide(numerator: Float64Array[], values: Float64Array[]): Float64Array[] {
  const leading = inverse(values[0]);
  const present = values.map((value) => largestMagnitude(value) > 0);
  const quotient: Float64Array[] = [];
  for (const [order, term] of numerator.entries()) {
    const lower = new Float64Array(term.length);
    for (let m = 0; m < order; m++) if (present[order - m]) addProduct(lower, quotient[m], values[order - m]);
    quotient.push(product(accumulate(term.slice(), lower, -1), leading));
  }
  return quotient;
}

/** R_N = (U̇_N − Σ_(m<N) R_m U_(N−m)) U_0⁻¹ (Liu et al. 2018, Eq. 38). Without loss or channels U_0 = 1. */
export function generatorTerms({ values, slopes }: MapSeries): Float64Array[] {
  return divide(slopes, values);
}

/**
 * What a relative error of `accuracy` in each U_N does to each R_N, by δR = (δU̇ − R δU) U⁻¹. At long times the
 * U_N grow as (kt)^(N/2) while the R_N do not, so the recursion cancels many digits.
 */
export function termErrors(series: MapSeries, terms: Float64Array[], accuracy: number): number[] {
  const { values, slopes } = series;
  const n = Math.sqrt(values[0].length);
  const unit = values.map((value, order) => value.map((_, k) => (order === 0 && k % (n + 1) === 0 ? 1 : 0)));
  const [u, slope, r, w] = [values, slopes, terms, divide(unit, values)].map((all) => all.map(largestMagnitude));
  const convolve = (a: number[], b: number[]) =>
    a.map((_, order) => a.slice(0, order + 1).reduce((sum, value, m) => sum + value * b[order - m], 0));
  const source = convolve(r, u).map((value, order) => accuracy * (value + slope[order]));
  return convolve(source, w);
}
