import type { Vector } from './gmres.js';

/** A square complex matrix by rows. Row i has the entries rowStart[i] … rowStart[i + 1] − 1, in any order. */
export interface SparseMatrix {
  size: number;
  rowStart: Uint32Array;
  column: Uint32Array;
  /** (re, im) pairs. */
  values: Float64Array;
}

/** A x, written into `y`. */
export function applySparse(
  { size, rowStart, column, values }: SparseMatrix,
  x: Vector,
  y: Vector = new Float64Array(2 * size),
): Vector {
  for (let row = 0; row < size; row++) {
    let re = 0;
    let im = 0;
    for (let entry = rowStart[row], end = rowStart[row + 1]; entry < end; entry++) {
      const at = 2 * column[entry];
      re += values[2 * entry] * x[at] - values[2 * entry + 1] * x[at + 1];
      im += values[2 * entry] * x[at + 1] + values[2 * entry + 1] * x[at];
    }
    y[2 * row] = re;
    y[2 * row + 1] = im;
  }
  return y;
}

export function transposeSparse({ size, rowStart, column, values }: SparseMatrix): SparseMatrix {
  const starts = new Uint32Array(size + 1);
  for (let entry = 0; entry < column.length; entry++) starts[column[entry] + 1]++;
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
  const free = starts.slice();
  const mirrored = {
    size,
    rowStart: starts,
    column: new Uint32Array(column.length),
    values: new Float64Array(values.length),
  };
  for (let row = 0; row < size; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const slot = free[column[entry]]++;
      mirrored.column[slot] = row;
      mirrored.values[2 * slot] = values[2 * entry];
      mirrored.values[2 * slot + 1] = values[2 * entry + 1];
    }
  }
  return mirrored;
}
