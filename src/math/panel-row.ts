import { legendre, NODES, projection, seriesThrough, TERMS } from './panel.js';
import { addProduct, product } from './real-matrix.js';
import { largestMagnitude } from './vector.js';

/** An array-valued function of time from 0: a Legendre series on each of a row of equal panels. */
export interface Panels {
  width: number;
  terms: number;
  /** One per panel, each [term][element]. */
  coefficients: Float64Array[];
}

/** Where to sample a function for `panelsThrough`. */
export function nodeTimes(end: number, count: number): number[] {
  return Array.from({ length: count }, (_, panel) => NODES.map((u) => (panel + u) * (end / count))).flat();
}

/** The series through values at `nodeTimes`. */
export function panelsThrough(values: Float64Array[], end: number): Panels {
  const count = values.length / TERMS;
  const coefficients = Array.from({ length: count }, (_, panel) =>
    seriesThrough(values.slice(panel * TERMS, (panel + 1) * TERMS)),
  );
  return { width: end / count, terms: TERMS, coefficients };
}

export function valueAt({ width, terms, coefficients }: Panels, time: number): Float64Array {
  const panel = Math.min(Math.floor(time / width), coefficients.length - 1);
  return product(legendre([time / width - panel], terms), coefficients[panel], terms);
}

/** The least-squares series of the same function on `count` panels over [0, end], by exact quadrature. */
export function reproject(source: Panels, end: number, count: number, terms = TERMS): Panels {
  const width = end / count;
  const coefficients = Array.from({ length: count }, (_, panel) => projected(source, width, panel, terms, 0));
  return { width, terms, coefficients };
}

/** The terms from `lowest` up on one panel of a new row. */
function projected(source: Panels, width: number, panel: number, terms: number, lowest: number): Float64Array {
  const series = new Float64Array(((terms - lowest) * source.coefficients[0].length) / source.terms);
  const last = source.coefficients.length - 1;
  const [start, stop] = [panel * width, (panel + 1) * width];
  for (let j = Math.min(Math.floor(start / source.width), last); j <= last && j * source.width < stop; j++) {
    const from = Math.max(start, j * source.width);
    const length = (j === last ? stop : Math.min(stop, (j + 1) * source.width)) - from;
    const atNodes = legendre(
      NODES.map((u) => (from + u * length) / source.width - j),
      source.terms,
    );
    const shares = projection(from / width - panel, length / width, terms).subarray(lowest * TERMS);
    addProduct(series, product(shares, atNodes, TERMS), source.coefficients[j], source.terms);
  }
  return series;
}

/** The largest coefficient, which is about the largest value. */
export function magnitudeOf({ coefficients }: Panels): number {
  return largestMagnitude(coefficients.map(largestMagnitude));
}

/** The size of each panel's last two terms, which estimates what the series leaves out there. */
export function tailsOf({ terms, coefficients }: Panels): number[] {
  return coefficients.map((series) => largestMagnitude(series.subarray(((terms - 2) * series.length) / terms)));
}

/** About the fewest panels on which the tails stay within `tolerance`; never more than there are. */
export function fewestPanels(panels: Panels, tolerance: number): number {
  const end = panels.width * panels.coefficients.length;
  let count = panels.coefficients.length;
  while (count > 1) {
    const fewer = Math.floor(count * 0.85);
    const isRough = (_: unknown, panel: number) =>
      largestMagnitude(projected(panels, end / fewer, panel, TERMS, TERMS - 2)) > tolerance;
    if (Array.from({ length: fewer }).some(isRough)) break;
    count = fewer;
  }
  return count;
}
