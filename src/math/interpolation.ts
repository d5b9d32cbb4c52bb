/** Each interval takes the polynomial through this many of the nearest samples. */
const STENCIL = 6;

/** A function on one interval of a grid, as Σ coefficients[k] uᵏ with u = (x − start)/width in [0, 1]. */
interface Piece {
  start: number;
  width: number;
  coefficients: number[];
}

/** Quintic interpolation on any ascending grid. Neighbouring intervals should not differ much in width. */
export function piecesThrough(x: ArrayLike<number>, y: ArrayLike<number>): Piece[] {
  const order = Math.min(STENCIL, x.length);
  return Array.from({ length: Math.max(0, x.length - 1) }, (_, interval) => {
    const first = Math.max(0, Math.min(interval + 1 - (order >> 1), x.length - order));
    const [start, width] = [x[interval], x[interval + 1] - x[interval]];
    const nodes: number[] = [];
    const coefficients: number[] = [];
    for (let k = 0; k < order; k++) {
      nodes.push((x[first + k] - start) / width);
      coefficients.push(y[first + k]);
    }
    // Newton's divided differences, then his nested form multiplied out.
    for (let level = 1; level < order; level++) {
      for (let k = order - 1; k >= level; k--) {
        coefficients[k] = (coefficients[k] - coefficients[k - 1]) / (nodes[k] - nodes[k - level]);
      }
    }
    for (let level = order - 2; level >= 0; level--) {
      for (let k = level; k < order - 1; k++) coefficients[k] -= nodes[level] * coefficients[k + 1];
    }
    return { start, width, coefficients };
  });
}

/** The value at x. Past either end, the last polynomial goes on. */
export function interpolate(pieces: Piece[], x: number): number {
  let [low, high] = [0, pieces.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (pieces[middle].start <= x) low = middle;
    else high = middle;
  }
  const { start, width, coefficients } = pieces[low];
  const u = (x - start) / width;
  let value = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) value = value * u + coefficients[k];
  return value;
}

export function derivativeOf(pieces: Piece[]): Piece[] {
  return pieces.map(({ start, width, coefficients }) => ({
    start,
    width,
    coefficients: coefficients.slice(1).map((value, k) => ((k + 1) * value) / width),
  }));
}

/** The integral from the grid's first point. */
export function integralOf(pieces: Piece[]): Piece[] {
  let total = 0;
  return pieces.map(({ start, width, coefficients }) => {
    const raised = [total, ...coefficients.map((value, k) => (value * width) / (k + 1))];
    total = raised.reduce((sum, value) => sum + value);
    return { start, width, coefficients: raised };
  });
}

/** `count` evenly spaced numbers, both ends included. */
export function evenlySpaced(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => (k === count - 1 ? to : from + ((to - from) * k) / (count - 1)));
}
