// The linear half of the fit: the best amplitudes for given poles, and how the misfit moves with the poles.
import { accumulate, dot, norm } from '../../math/real-matrix.js';

/** A target in units of its band. Complex vectors are (re, im) pairs. */
export interface Problem {
  /** z = s + the least decay allowed, so that any stable polynomial in z is a decaying mode. */
  points: Float64Array;
  weights: Float64Array;
  /** The weighted transforms of Re C and of Im C. They share their poles. */
  values: [Float64Array, Float64Array];
  /** Re C may have a spike at t = 0, of positive weight. */
  terminator: boolean;
  /** Each term costs this times its own norm, which keeps out large terms that cancel and need a deep hierarchy. */
  penalty: number;
  /** The logarithm of the highest rate allowed. */
  fastest: number;
}

/** The denominator z + a, or z² + bz + c, by the logarithms of its coefficients: [ln a] or [ln b, ln c]. */
export type Factor = number[];

export interface Projection {
  factors: Factor[];
  /** The weighted 1/(z + a), or z/(z² + bz + c) and 1/(z² + bz + c), each followed by its rows of the penalty. */
  columns: Float64Array[];
  /** For Re C and Im C: the orthonormal vectors that were projected out, the coefficients, and what is left. */
  parts: { basis: Float64Array[]; coefficients: number[]; residual: Float64Array }[];
  /** The norm of the residuals, penalty included. */
  misfit: number;
}

/** vector · scale · z^power / factor(z), at each point. */
function divided({ points }: Problem, vector: Float64Array, factor: Factor, power: number, scale: number) {
  const result = new Float64Array(vector.length);
  const first = Math.exp(factor[0]);
  const paired = factor.length === 2;
  const second = paired ? Math.exp(factor[1]) : 0;
  for (let k = 0; k < points.length; k += 2) {
    const x = points[k];
    const y = points[k + 1];
    const belowRe = paired ? x * (x + first) - y * y + second : x + first;
    const belowIm = paired ? y * (2 * x + first) : y;
    const aboveRe = power === 1 ? vector[k] * x - vector[k + 1] * y : vector[k];
    const aboveIm = power === 1 ? vector[k] * y + vector[k + 1] * x : vector[k + 1];
    const size = scale / (belowRe * belowRe + belowIm * belowIm);
    result[k] = size * (aboveRe * belowRe + aboveIm * belowIm);
    result[k + 1] = size * (aboveIm * belowRe - aboveRe * belowIm);
  }
  return result;
}

/** Removes the `basis` from `vector` in place, and returns how much of each there was. */
function orthogonalise(vector: Float64Array, basis: Float64Array[]): number[] {
  return basis.map((unit) => {
    const overlap = dot(unit, vector);
    accumulate(vector, unit, -overlap);
    return overlap;
  });
}

/** Least squares by modified Gram–Schmidt. */
export function project(problem: Problem, factors: Factor[]): Projection {
  const rows = problem.points.length;
  const padded = (vector: Float64Array) => {
    const copy = new Float64Array(rows + factors.reduce((sum, { length }) => sum + length, 0));
    copy.set(vector);
    return copy;
  };
  const constant = padded(problem.weights);
  const columns: Float64Array[] = [];
  for (const factor of factors) {
    for (let power = factor.length - 1; power >= 0; power--) {
      const column = divided(problem, constant, factor, power, 1);
      column[rows + columns.length] = problem.penalty * norm(column);
      columns.push(column);
    }
  }
  const basis: Float64Array[] = [];
  const triangle = (problem.terminator ? [...columns, constant] : columns).map((column) => {
    const unit = column.slice();
    const overlaps = orthogonalise(unit, basis);
    const length = norm(unit);
    for (let k = 0; k < unit.length; k++) unit[k] /= length;
    basis.push(unit);
    return [...overlaps, length];
  });
  const parts = problem.values.map((values, part) => {
    const residual = padded(values);
    const used = basis.slice(0, columns.length);
    const coefficients = orthogonalise(residual, used);
    const spike = basis[columns.length];
    if (part === 0 && spike && dot(spike, residual) > 0) {
      used.push(spike);
      coefficients.push(...orthogonalise(residual, [spike]));
    }
    for (let j = used.length - 1; j >= 0; j--) {
      coefficients[j] /= triangle[j][j];
      for (let i = 0; i < j; i++) coefficients[i] -= triangle[j][i] * coefficients[j];
    }
    return { basis: used, coefficients, residual };
  });
  return { factors, columns, parts, misfit: Math.hypot(...parts.map(({ residual }) => norm(residual))) };
}

/** For each parameter, minus the derivative of each residual, in the approximation of Kaufman (1975). */
export function slopesOf(problem: Problem, { factors, columns, parts }: Projection): Float64Array[][] {
  const rows = problem.points.length;
  const slopes: Float64Array[][] = [];
  for (const factor of factors) {
    const first = slopes.length;
    for (const [k, logarithm] of factor.entries()) {
      const slope = parts.map(({ residual }) => new Float64Array(residual.length));
      for (let j = first; j < first + factor.length; j++) {
        const column = columns[j];
        const change = divided(problem, column, factor, factor.length - 1 - k, -Math.exp(logarithm));
        change[rows + j] = (column[rows + j] * dot(column, change)) / dot(column, column);
        for (const [part, { coefficients }] of parts.entries()) accumulate(slope[part], change, coefficients[j]);
      }
      for (const [part, { basis }] of parts.entries()) orthogonalise(slope[part], basis);
      slopes.push(slope);
    }
  }
  return slopes;
}
