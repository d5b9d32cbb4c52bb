// A hierarchy as QuTiP states one (Lambert et al. 2023), with ħ = 1. Python's `webheom.qutip` sends these.
import type { Complex } from '../../math/complex.js';
import type { ComplexMatrix, MatrixEntry } from '../../math/complex-matrix.js';

/** Complex numbers as (re, im) pairs. A matrix is row-major. */
export type Pairs = Float64Array;

/** H, which acts as −i[H, ρ], or the entries of a Liouvillian on the stacked columns of ρ. */
export type Generator = { hamiltonian: Pairs } | { rows: Float64Array; columns: Float64Array; values: Pairs };

export type Exponent = {
  /** Its place in `operators`. */
  operator: number;
  rate: Complex;
  /** One more than the most quanta that it holds. */
  levels?: number;
} & (
  | /** Its amplitudes in Re C(t) and in Im C(t). */ { type: 'boson'; real: Complex; imaginary: Complex }
  /** `partner` is the amplitude of the exponent of the other sign. */
  | { type: '+' | '-'; amplitude: Complex; partner: Complex }
);

/** A real function: between neighbouring `edges`, a Chebyshev series with `terms` coefficients. */
export interface SampledField {
  edges: Float64Array;
  terms: number;
  coefficients: Float64Array;
}

export interface QutipProblem {
  /** N */
  size: number;
  generator: Generator;
  /** Each adds field(t) times its generator. */
  drives: { generator: Generator; field: SampledField }[];
  operators: Pairs[];
  exponents: Exponent[];
  /** Left out, it is converged to `tolerance`. */
  depth?: number;
  tolerance: number;
  oddParity: boolean;
  /** ρ, or every ADO in QuTiP's order and scaling. Left out, with `times`, for the steady state. */
  start?: Pairs;
  /** Ascending from 0. */
  times?: Float64Array;
  /** The times at which every ADO is wanted. */
  ados: 'none' | 'last' | 'all';
}

export interface QutipAnswer {
  /** [time][i][j] */
  rho: Pairs;
  /** [time][ADO][i][j] */
  ados?: Pairs;
  depth: number;
  warnings: string[];
  run: { backend: string; ados: number; error_estimate: number | null; converged: boolean | null };
}

export function matrixFrom(pairs: Pairs, size: number): ComplexMatrix {
  const part = (offset: number) => new Float64Array(size * size).map((_, k) => pairs[2 * k + offset]);
  return { size, re: part(0), im: part(1) };
}

/** The entries of a Liouvillian, renumbered so that ρ_ij is element N i + j. */
export function entriesFrom(generator: Exclude<Generator, { hamiltonian: Pairs }>, size: number): MatrixEntry[] {
  const transposed = (k: number) => (k % size) * size + Math.floor(k / size);
  return Array.from(generator.rows, (row, k) => ({
    row: transposed(row),
    column: transposed(generator.columns[k]),
    re: generator.values[2 * k],
    im: generator.values[2 * k + 1],
  }));
}

/** By Clenshaw's recurrence. */
export function fieldAt({ edges, terms, coefficients }: SampledField, time: number): number {
  let [low, high] = [0, edges.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (edges[middle] > time) high = middle;
    else low = middle;
  }
  const x = Math.max(-1, Math.min(1, (2 * (time - edges[low])) / (edges[high] - edges[low]) - 1));
  let [next, afterNext] = [0, 0];
  for (let k = terms - 1; k > 0; k--)
    [next, afterNext] = [coefficients[low * terms + k] + 2 * x * next - afterNext, next];
  return coefficients[low * terms] + x * next - afterNext;
}
