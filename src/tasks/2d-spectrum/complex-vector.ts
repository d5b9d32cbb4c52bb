import { accumulate } from '../../math/real-matrix.js';

/** A real vector may leave `im` empty. */
export interface ComplexVector {
  re: Float64Array;
  im: Float64Array;
}

export function complexVector(length: number): ComplexVector {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

export function conjugated({ re, im }: ComplexVector): ComplexVector {
  return { re, im: im.map((value) => -value) };
}

/** target += (re + i·im) · source */
export function addMultiple(target: ComplexVector, source: ComplexVector, re: number, im: number): void {
  accumulate(target.re, source.re, re);
  accumulate(target.im, source.im, re);
  if (im === 0) return;
  accumulate(target.re, source.im, -im);
  accumulate(target.im, source.re, im);
}

/** A view of one row of a flat matrix. */
export function rowOf({ re, im }: ComplexVector, row: number, columns: number): ComplexVector {
  return { re: re.subarray(row * columns, (row + 1) * columns), im: im.subarray(row * columns, (row + 1) * columns) };
}
