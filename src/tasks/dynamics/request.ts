import { observablesOf } from '../../job/matrices.js';
import { entriesOf, type MatrixEntry, rowSumNorm } from '../../math/complex-matrix.js';
import type { Model } from '../../model/model.js';
import { initialParts } from '../../run/initial-state.js';
import type { TaskSetting } from '../../run/task.js';
import type { DynamicsSpec } from './schema.js';

/** What a job starts from and asks for, in sparse form. */
export interface Request {
  sites: number;
  /** The Hermitian A and, unless it is zero, B of the initial A + iB. */
  parts: MatrixEntry[][];
  isRelaxed: boolean;
  withRho: boolean;
  /** Each is `norm` times `entries`, so that the tolerance does not depend on its unit. */
  observables: { name: string; norm: number; entries: MatrixEntry[] }[];
}

/** Every trial asks, and the answer takes scans of N² numbers. */
const KNOWN = new WeakMap<Model['hamiltonian'], Request>();

export function requestOf({ spec, model }: TaskSetting<DynamicsSpec>): Request {
  const known = KNOWN.get(model.hamiltonian);
  if (known) return known;
  const sites = model.hamiltonian.size;
  const { parts, relaxedOn } = initialParts(model);
  const observables = observablesOf(spec.observables, sites).map(([name, operator]) => {
    const norm = rowSumNorm(operator) || 1;
    const entries = entriesOf(operator).map((entry) => ({ ...entry, re: entry.re / norm, im: entry.im / norm }));
    return { name, norm, entries };
  });
  const withRho = spec.rho ?? true;
  const request = { sites, parts: parts.map(entriesOf), isRelaxed: relaxedOn !== undefined, withRho, observables };
  KNOWN.set(model.hamiltonian, request);
  return request;
}

/** No element of ρ(t) can exceed the trace norm of ρ(0), nor that the sum of the lengths of its rows. */
export function traceNormBound({ sites, parts }: Request): number {
  let bound = 0;
  for (const entries of parts) {
    const squares = new Float64Array(sites);
    for (const { row, re, im } of entries) squares[row] += re * re + im * im;
    bound += squares.reduce((sum, square) => sum + Math.sqrt(square), 0);
  }
  return bound;
}
