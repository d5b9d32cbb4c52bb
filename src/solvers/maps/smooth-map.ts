import { TooLargeError } from '../../errors.js';
import { TERMS } from '../../math/panel.js';
import { magnitudeOf, type Panels, panelsThrough, tailsOf, valueAt } from '../../math/panel-row.js';
import { accumulate, product, realIdentity, sizeOf } from '../../math/real-matrix.js';
import { inverse } from '../../math/real-matrix-solve.js';
import { largestMagnitude } from '../../math/vector.js';

/** A real matrix C(t) with C(0) = 1, known at every time up to `end`. */
export interface SmoothMap {
  size: number;
  end: number;
  /** Ċ(0) */
  drift: Float64Array;
  value: Panels;
  slope: Panels;
  /** Ċ Ċ(0) − C̈, which drives the kernel's equation. */
  forcing: Panels;
  /** The relative error of `slope` and `forcing`. */
  error: number;
}

export const RADIANS_PER_PANEL = 6.5;
const MOST_PANELS = 20_000;

/**
 * Panels that reach `end`, where `rate` is the fastest frequency plus decay that C holds. Their width is a short
 * binary number that does not depend on `end`, so a longer run samples the same times and can continue a shorter one.
 */
export function panelGrid(end: number, rate: number): { span: number; count: number } {
  const widest = RADIANS_PER_PANEL / rate;
  if (widest >= end) return { span: end, count: 1 };
  const unit = 2 ** (Math.floor(Math.log2(widest)) - 3);
  const width = Math.floor(widest / unit) * unit;
  const count = Math.ceil(end / width);
  if (count > MOST_PANELS) {
    const problem = `${end} needs ${count * TERMS} samples of the map, and the limit is ${MOST_PANELS * TERMS}`;
    throw new TooLargeError('time.end', problem, 'Compute the map over a shorter time, and extend it from there');
  }
  return { span: count * width, count };
}

/** From C, Ċ and C̈ at 0 and then at `nodeTimes`. Multiplying by C(0)⁻¹ on the right changes neither generator nor kernel. */
export function smoothMap(samples: Float64Array[][], end: number): SmoothMap {
  const start = samples[0][0];
  const size = sizeOf(start);
  const isUnit = realIdentity(size).every((value, k) => value === start[k]);
  const normaliser = inverse(start);
  const [values, slopes, curvatures] = samples.map((series) =>
    isUnit ? series : series.map((matrix) => product(matrix, normaliser)),
  );
  const drift = slopes[0].slice();
  const forcings = slopes.map((slope, k) => accumulate(product(slope, drift), curvatures[k], -1));
  const [value, slope, forcing] = [values, slopes, forcings].map((series) => panelsThrough(series.slice(1), end));
  const map = { size, end, drift, value, slope, forcing };
  const scales = scalesOf(map);
  const error = Math.max(
    largestMagnitude(tailsOf(slope)) / scales.slope,
    largestMagnitude(tailsOf(forcing)) / scales.forcing,
  );
  return { ...map, error };
}

export function mapAt(map: SmoothMap, time: number): Float64Array {
  return time === 0 ? realIdentity(map.size) : valueAt(map.value, time);
}

/** What errors are measured against. Without a bath the forcing is rounding noise, so its scale has a floor. */
export function scalesOf(map: Pick<SmoothMap, 'end' | 'slope' | 'forcing'>): { slope: number; forcing: number } {
  const slope = Math.max(magnitudeOf(map.slope), 1e-4 / map.end);
  return { slope, forcing: Math.max(magnitudeOf(map.forcing), 1e-3 * slope * Math.max(slope, 1 / map.end)) };
}
