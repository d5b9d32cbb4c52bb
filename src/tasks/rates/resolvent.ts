import { RunError } from '../../errors.js';
import type { Complex } from '../../math/complex.js';
import { gmres, type Vector } from '../../math/gmres.js';

/** A complex matrix by rows: row i holds the entries start[i] … start[i + 1] − 1, and `values` (re, im) pairs. */
export interface SparseMatrix {
  start: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** (1 + lower)(diagonal + upper) */
interface Factors {
  lower: SparseMatrix;
  upper: SparseMatrix;
  inverseDiagonal: Vector;
  /** Nothing was dropped, so the factors solve the system outright. */
  complete: boolean;
}

/** Fill below these fractions of the pivot is dropped. The next is tried when GMRES stalls. */
const DROP_THRESHOLDS = [1e-2, 1e-3, 1e-5, 0];
const MOST_ITERATIONS = 40;
const RESIDUAL = 1e-12;

/**
 * b ↦ (z + matrix)⁻¹ b, by GMRES on incomplete LU factors. The factors are exact for a single chain of tiers, and
 * stay sparse for many modes, where complete ones would fill every tier.
 */
export function resolvent(matrix: SparseMatrix, z: Complex): (b: Vector) => Vector {
  let level = 0;
  let factors = factorise(matrix, z, DROP_THRESHOLDS[level]);
  return (b) => {
    while (!factors.complete) {
      const search = gmres(b, RESIDUAL, MOST_ITERATIONS);
      let step = search.next();
      while (!step.done) step = search.next(multiply(matrix, z, substitute(factors, step.value)));
      if (step.value) return substitute(factors, step.value);
      factors = factorise(matrix, z, DROP_THRESHOLDS[++level]);
    }
    return substitute(factors, b);
  };
}

function multiply(matrix: SparseMatrix, z: Complex, x: Vector): Vector {
  const product = new Float64Array(x.length);
  for (let k = 0; k < x.length; k += 2) {
    product[k] = z.re * x[k] - z.im * x[k + 1];
    product[k + 1] = z.re * x[k + 1] + z.im * x[k];
    addRow(product, matrix, k >> 1, x, 1);
  }
  return product;
}

function substitute({ lower, upper, inverseDiagonal }: Factors, b: Vector): Vector {
  const x = b.slice();
  for (let row = 0; 2 * row < x.length; row++) addRow(x, lower, row, x, -1);
  for (let k = x.length - 2; k >= 0; k -= 2) {
    addRow(x, upper, k >> 1, x, -1);
    const re = x[k];
    x[k] = re * inverseDiagonal[k] - x[k + 1] * inverseDiagonal[k + 1];
    x[k + 1] = re * inverseDiagonal[k + 1] + x[k + 1] * inverseDiagonal[k];
  }
  return x;
}

/** y[row] += sign · (matrix · x)[row] */
function addRow(y: Vector, { start, columns, values }: SparseMatrix, row: number, x: Vector, sign: number): void {
  let re = 0;
  let im = 0;
  for (let entry = start[row], end = start[row + 1]; entry < end; entry++) {
    const k = 2 * columns[entry];
    re += values[2 * entry] * x[k] - values[2 * entry + 1] * x[k + 1];
    im += values[2 * entry] * x[k + 1] + values[2 * entry + 1] * x[k];
  }
  y[2 * row] += sign * re;
  y[2 * row + 1] += sign * im;
}

/** Collects a sparse matrix row by row. */
export class SparseRows {
  readonly start = [0];
  readonly columns: number[] = [];
  readonly values: number[] = [];

  add(column: number, re: number, im: number): void {
    this.columns.push(column);
    this.values.push(re, im);
  }

  endRow(): void {
    this.start.push(this.columns.length);
  }

  matrix(): SparseMatrix {
    const { start, columns, values } = this;
    return { start: new Int32Array(start), columns: new Int32Array(columns), values: new Float64Array(values) };
  }
}

/** Threshold ILU (Saad 1994) of z + matrix, without pivoting. The matrix's own entries are never dropped. */
function factorise({ start, columns, values }: SparseMatrix, z: Complex, threshold: number): Factors {
  const size = start.length - 1;
  const lower = new SparseRows();
  const upper = new SparseRows();
  const inverseDiagonal = new Float64Array(2 * size);
  const work = new Float64Array(2 * size);
  const seenIn = new Int32Array(size).fill(-1);
  const givenIn = new Int32Array(size).fill(-1);
  const squareOf = (vector: Vector, k: number) => vector[2 * k] ** 2 + vector[2 * k + 1] ** 2;
  /** The row's columns before the diagonal, descending, and after it. */
  const before: number[] = [];
  const after: number[] = [];
  let complete = true;

  const add = (row: number, column: number, re: number, im: number) => {
    if (seenIn[column] !== row) {
      seenIn[column] = row;
      work[2 * column] = work[2 * column + 1] = 0;
      if (column > row) after.push(column);
      if (column < row) {
        let place = before.length;
        for (; place > 0 && before[place - 1] < column; place--) before[place] = before[place - 1];
        before[place] = column;
      }
    }
    work[2 * column] += re;
    work[2 * column + 1] += im;
  };
  const drops = (row: number, column: number, inverseSquare: number) => {
    const dropped = givenIn[column] !== row && squareOf(work, column) * inverseSquare < threshold ** 2;
    if (dropped) complete = false;
    return dropped;
  };

  for (let row = 0; row < size; row++) {
    add(row, row, z.re, z.im);
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      givenIn[columns[entry]] = row;
      add(row, columns[entry], values[2 * entry], values[2 * entry + 1]);
    }
    for (let k = before.pop(); k !== undefined; k = before.pop()) {
      if (drops(row, k, squareOf(inverseDiagonal, k))) continue;
      const re = work[2 * k] * inverseDiagonal[2 * k] - work[2 * k + 1] * inverseDiagonal[2 * k + 1];
      const im = work[2 * k] * inverseDiagonal[2 * k + 1] + work[2 * k + 1] * inverseDiagonal[2 * k];
      lower.add(k, re, im);
      for (let entry = upper.start[k]; entry < upper.start[k + 1]; entry++) {
        const upperRe = upper.values[2 * entry];
        const upperIm = upper.values[2 * entry + 1];
        add(row, upper.columns[entry], im * upperIm - re * upperRe, -re * upperIm - im * upperRe);
      }
    }
    const inverseSquare = 1 / squareOf(work, row);
    if (!Number.isFinite(inverseSquare)) {
      throw new RunError(
        'The rate kernel is singular: nothing damps the coherence between the sites. Check the baths, or deepen the hierarchy.',
      );
    }
    inverseDiagonal[2 * row] = work[2 * row] * inverseSquare;
    inverseDiagonal[2 * row + 1] = -work[2 * row + 1] * inverseSquare;
    for (let k = after.pop(); k !== undefined; k = after.pop()) {
      if (!drops(row, k, inverseSquare)) upper.add(k, work[2 * k], work[2 * k + 1]);
    }
    lower.endRow();
    upper.endRow();
  }
  return { lower: lower.matrix(), upper: upper.matrix(), inverseDiagonal, complete };
}
