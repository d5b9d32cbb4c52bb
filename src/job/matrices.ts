import { InputError } from '../errors.js';
import { type ComplexMatrix, fromRows } from '../math/complex-matrix.js';
import type { MatrixInput } from './schema/parts.js';

/** A job's matrix, checked to be square and, if `size` is given, of that size. `key` names it in errors. */
export function matrixOf(input: MatrixInput, key: string, size?: number): ComplexMatrix {
  if ('file' in input) throw new InputError(key, 'a file cannot be read here', 'Give the rows themselves');
  const { re, im } = Array.isArray(input) ? { re: input, im: undefined } : input;
  checkSquare(re, Array.isArray(input) ? key : `${key}.re`);
  if (im) checkSquare(im, `${key}.im`);
  if (im && im.length !== re.length) {
    const problem = `re is ${re.length} × ${re.length} but im is ${im.length} × ${im.length}`;
    throw new InputError(key, problem, 'Give both parts the same shape');
  }
  if (size !== undefined && re.length !== size) {
    const problem = `the matrix is ${re.length} × ${re.length}, but the Hamiltonian is ${size} × ${size}`;
    throw new InputError(key, problem, 'Give it one row and one column for each site');
  }
  return fromRows(re, im);
}

function checkSquare(rows: number[][], key: string): void {
  const size = rows.length;
  const odd = rows.findIndex((row) => row.length !== size);
  if (odd < 0) return;
  if (rows.every((row) => row.length === rows[0].length)) {
    throw new InputError(key, `the matrix is ${size} × ${rows[0].length}, not square`, 'Give as many columns as rows');
  }
  if (rows.every((row, k) => row.length === k + 1) || rows.every((row, k) => row.length === size - k)) {
    throw new InputError(key, 'the rows are ragged: only one triangle is filled in', 'Fill in both triangles');
  }
  const problem = `the rows are ragged: row ${odd + 1} of ${size} has length ${rows[odd].length}`;
  throw new InputError(`${key}.${odd}`, problem, `Give every row ${size} numbers`);
}
