// Gragg's extrapolation (Hairer, Nørsett and Wanner 1993, II.9). Row j crosses a step in n = 2j midpoint steps,
//
//     z₁ = y + h L(0) y,    z_(m+1) = z_(m−1) + 2h L(mh) z_m,
//
// and the error of z_n is a series in h². Extrapolating k rows to h = 0 gives order 2k, in four registers, and leaves y
// as it is. For a constant L the result is the Taylor series of that order.
import { accumulate } from '../../math/real-matrix.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Instruction } from '../backend.js';
import { otherRegisters, stage } from './stepper.js';

export const applicationsOf = (rows: number) => rows * (rows + 1);

/** The step times the fastest decay at which so many rows are still stable. */
export const stableReach = (rows: number) => 1.1 + 0.7 * rows;

/** The weight of each row. They sum to 1 after rounding too, which keeps the trace. */
function weightsOf(rows: number, round = (value: number) => value): number[] {
  const squares = Array.from({ length: rows }, (_, j) => (j + 1) ** 2);
  const later = squares
    .slice(1)
    .map((own) =>
      round(squares.reduce((weight, other) => (other === own ? weight : (weight * own) / (own - other)), 1)),
    );
  return [later.reduce((rest, weight) => rest - weight, 1), ...later];
}

/** One step from register y into the last of the others. It records each row, and measures the result. */
export function extrapolatedStep(
  y: number,
  length: number,
  rows: number,
  fieldsAt: (elapsed: number) => number[],
  round: (value: number) => number,
): Instruction[] {
  const [odd, even, total] = otherRegisters(y);
  const program: Instruction[] = [];
  for (const [row, weight] of weightsOf(rows, round).entries()) {
    const count = 2 * (row + 1);
    const h = length / count;
    for (let m = 0; m < count; m++) {
      const [input, output] = m % 2 === 0 ? [even, odd] : [odd, even];
      const next = stage(output, m < 2 ? y : output, m === 0 ? h : 2 * h, m === 0 ? y : input);
      next.fields = fieldsAt(m * h);
      if (m === count - 1) next.sum = { register: total, keep: row === 0 ? 0 : 1, input: 0, output: weight };
      program.push(next);
    }
    program.push({ op: 'record', register: even });
  }
  program.push({ op: 'measure', register: total });
  return program;
}

/** What the last of `rows` rows changes in the recorded nodes: the error of the order below, so a safe bound. */
export function changeByRow(records: Float64Array[], rows: number): number {
  const [higher, lower] = [weightsOf(rows), weightsOf(rows - 1)];
  const change = new Float64Array(records[0].length);
  for (let row = 0; row < rows; row++) accumulate(change, records[row], higher[row] - (lower[row] ?? 0));
  return largestMagnitude(change);
}

/** Measures (L/rate)^(2k+1) y / (2k+1)!, the first term that k rows leave out, for k = 1 … `rows`. */
export function remainderProgram(y: number, rows: number, rate: number, fields: number[]): Instruction[] {
  const registers = otherRegisters(y);
  const program: Instruction[] = [];
  for (let power = 1, input = y; power <= 2 * rows + 1; power++) {
    const output = registers[power % 2];
    program.push(stage(output, input, 1 / (power * rate), input, { baseWeight: 0, fields }));
    if (power > 1 && power % 2 === 1) program.push({ op: 'measure', register: output });
    input = output;
  }
  return program;
}
