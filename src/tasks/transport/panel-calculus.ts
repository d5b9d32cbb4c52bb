import type { Panels } from '../../math/panel-row.js';
import { accumulate } from '../../math/real-matrix.js';

function termOf(series: Float64Array, terms: number, index: number): Float64Array {
  const elements = series.length / terms;
  return series.subarray(index * elements, (index + 1) * elements);
}

/** The integral from 0, by (2b + 1) P_b = (P_(b+1) − P_(b−1))′. */
export function integrated({ width, terms, coefficients }: Panels): Panels {
  const total = new Float64Array(coefficients[0].length / terms);
  const raised = coefficients.map((series) => {
    const result = new Float64Array(series.length + total.length);
    result.set(total);
    for (let b = 0; b < terms; b++) {
      const share = width / (2 * (2 * b + 1));
      accumulate(termOf(result, terms + 1, b + 1), termOf(series, terms, b), share);
      accumulate(termOf(result, terms + 1, Math.max(0, b - 1)), termOf(series, terms, b), b ? -share : share);
    }
    accumulate(total, termOf(series, terms, 0), width);
    return result;
  });
  return { width, terms: terms + 1, coefficients: raised };
}

export function differentiated({ width, terms, coefficients }: Panels): Panels {
  const lowered = coefficients.map((series) => {
    const result = new Float64Array(series.length);
    for (let b = 1; b < terms; b++) {
      for (let a = b - 1; a >= 0; a -= 2) {
        accumulate(termOf(result, terms, a), termOf(series, terms, b), (2 * (2 * a + 1)) / width);
      }
    }
    return result;
  });
  return { width, terms, coefficients: lowered };
}
