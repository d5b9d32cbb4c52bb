// An operator in a job, in any of its forms, as a matrix.
import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { grouped } from '../input/wording.js';
import { addScaled, adjoint, type ComplexMatrix, fromRows, outer, scaled } from '../math/complex-matrix.js';
import { checkedHermitian } from '../model/hermitian.js';
import {
  LADDER_OPERATORS,
  type LadderOperator,
  ladderOperator,
  type SpinOperator,
  spinOperator,
  tensorProduct,
} from '../model/operators.js';
import { requireOneOf } from './choices.js';
import type { MatrixInput } from './schema/parts.js';

type Product = Extract<MatrixInput, { tensor: unknown }>;
type Ladder = Partial<Record<LadderOperator, number>>;
type Transition = { site?: number; from?: number; to?: number };

/** A job's operator, checked to be square and, if `size` is given, of that size. `key` names it in errors. */
export function matrixOf(input: MatrixInput, key: string, size?: number): ComplexMatrix {
  const matrix = built(input, key, sizeOf(input) ?? size);
  if (size === undefined || matrix.size === size) return matrix;
  const name = typeof input === 'string' ? input : 'the matrix';
  const problem = `${name} is ${matrix.size} × ${matrix.size}, but the Hamiltonian is ${size} × ${size}`;
  throw new InputError(key, problem, 'Give it one row and one column for each site');
}

/** Like `matrixOf`, for an operator that must be Hermitian. */
export function hermitianOf(input: MatrixInput, key: string, size: number): ComplexMatrix {
  return checkedHermitian(matrixOf(input, key, size), key);
}

/** A task's `observables`, in the job's order. */
export function observablesOf(given: Record<string, MatrixInput> | undefined, size: number): [string, ComplexMatrix][] {
  return Object.entries(given ?? {}).map(([name, input]) => [name, matrixOf(input, `task.observables.${name}`, size)]);
}

const isLadder = (name: string): name is LadderOperator => LADDER_OPERATORS.some((known) => known === name);

/** Undefined for an operator that takes its size from its surroundings, such as `identity`. */
function sizeOf(input: MatrixInput): number | undefined {
  if (typeof input === 'string') return isLadder(input) ? undefined : 2;
  if (Array.isArray(input)) return input.length;
  if ('re' in input) return input.re.length;
  if ('sum' in input) return input.sum.map(sizeOf).find((size) => size !== undefined);
  if ('tensor' in input) return input.tensor.reduce((size, one) => size * (sizeOf(one) ?? 0), 1) || undefined;
  return LADDER_OPERATORS.map((name) => (input as Ladder)[name]).find((size) => size !== undefined);
}

function built(input: MatrixInput, key: string, size: number | undefined): ComplexMatrix {
  if (Array.isArray(input)) return fromRows(checkedSquare(input, key));
  if (typeof input === 'string' && !isLadder(input)) return spinOperator(input as SpinOperator);
  if (typeof input !== 'string' && 'file' in input) {
    throw new InputError(key, 'a file cannot be read here', 'Give the rows themselves');
  }
  if (size === undefined) {
    throw new InputError(key, 'nothing tells its size', 'Give the number of levels, as in { destroy: 6 }');
  }
  if (typeof input === 'string') return ladderOperator(input, size);
  if ('re' in input) return fromParts(input, key);
  if ('tensor' in input) return productOf(input, key, size);
  if ('sum' in input) {
    const termAt = (k: number) => productOf(input.sum[k], `${key}.sum.${k}`, size);
    return input.sum.slice(1).reduce((sum, _, k) => addScaled(sum, termAt(k + 1), 1), termAt(0));
  }
  if (sizeOf(input) === undefined) return transitionOf(input as Transition, key, size);
  return ladderOperator(requireOneOf(input as Ladder, LADDER_OPERATORS, key), size);
}

function fromParts({ re, im }: { re: number[][]; im?: number[][] }, key: string): ComplexMatrix {
  checkedSquare(re, `${key}.re`);
  if (im && checkedSquare(im, `${key}.im`).length !== re.length) {
    const problem = `re is ${re.length} × ${re.length} but im is ${im.length} × ${im.length}`;
    throw new InputError(key, problem, 'Give both parts the same shape');
  }
  return fromRows(re, im);
}

function transitionOf({ site, from = site, to = site }: Transition, key: string, size: number): ComplexMatrix {
  if (from === undefined || to === undefined || (site !== undefined && (from !== site || to !== site))) {
    throw new InputError(key, 'it names no operator', 'Give { site: n } for |n⟩⟨n|, or { from: n, to: m } for |m⟩⟨n|');
  }
  if (Math.max(from, to) <= size) return outer(size, to - 1, from - 1);
  throw new InputError(key, `there is no site ${Math.max(from, to)}`, `Give a number from 1 to ${size}`);
}

/** One factor may leave its size open, and then takes what the others leave of `size`. */
function productOf({ tensor, coefficient = 1, plus_adjoint }: Product, key: string, size: number): ComplexMatrix {
  if (size > LIMITS.sites) {
    const problem = `the product has ${grouped(size)} levels, and the limit is ${grouped(LIMITS.sites)}`;
    throw new TooLargeError(key, problem, 'Use fewer levels');
  }
  const sizes = tensor.map(sizeOf);
  const open = sizes.filter((one) => one === undefined).length;
  const rest = sizes.reduce((left: number, one) => left / (one ?? 1), size);
  if (open === 0 ? rest !== 1 : !Number.isInteger(rest)) {
    const problem = `its factors have ${sizes.map((one) => one ?? '?').join(' × ')} levels, but the system has ${size}`;
    throw new InputError(`${key}.tensor`, problem, 'Give one factor for each subsystem, with identity where none acts');
  }
  const factors = tensor.map((one, k) => built(one, `${key}.tensor.${k}`, sizes[k] ?? (open === 1 ? rest : undefined)));
  const term = scaled(factors.reduce(tensorProduct), coefficient);
  return plus_adjoint ? addScaled(term, adjoint(term), 1) : term;
}

function checkedSquare(rows: number[][], key: string): number[][] {
  const size = rows.length;
  const odd = rows.findIndex((row) => row.length !== size);
  if (odd < 0) return rows;
  if (rows.every((row) => row.length === rows[0].length)) {
    throw new InputError(key, `the matrix is ${size} × ${rows[0].length}, not square`, 'Give as many columns as rows');
  }
  if (rows.every((row, k) => row.length === k + 1) || rows.every((row, k) => row.length === size - k)) {
    throw new InputError(key, 'the rows are ragged: only one triangle is filled in', 'Fill in both triangles');
  }
  const problem = `the rows are ragged: row ${odd + 1} of ${size} has length ${rows[odd].length}`;
  throw new InputError(
    `${key}.${odd}`,
    problem,
    `Give every row ${size} numbers, and write no comma within one, as in 12,410`,
  );
}
