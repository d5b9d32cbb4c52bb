// Reading and writing the states of a `BlockHierarchy`, which are (re, im) pairs.
import { type ComplexMatrix, entriesOf, zeros } from '../math/complex-matrix.js';
import type { BlockHierarchy } from './assemble-blocks.js';
import { type Elements, productMap } from './block-maps.js';
import type { BlockMap } from './blocks.js';

/** These elements of a matrix. */
export function gathered({ size, re, im }: ComplexMatrix, { row, column }: Elements): Float64Array {
  const values = new Float64Array(2 * row.length);
  for (let k = 0; k < row.length; k++) {
    values[2 * k] = re[row[k] * size + column[k]];
    values[2 * k + 1] = im[row[k] * size + column[k]];
  }
  return values;
}

/** The matrix that has these elements, and is zero elsewhere. */
export function scattered(values: Float64Array, { row, column }: Elements, size: number): ComplexMatrix {
  const matrix = zeros(size);
  for (let k = 0; k < row.length; k++) {
    matrix.re[row[k] * size + column[k]] = values[2 * k];
    matrix.im[row[k] * size + column[k]] = values[2 * k + 1];
  }
  return matrix;
}

/** The weights w with Tr(A ρ) = Σ w_k ρ_k over these elements of ρ. */
export function traceWeights(operator: ComplexMatrix, { row, column }: Elements): Float64Array {
  return gathered(operator, { row: column, column: row });
}

/** The part of a whole state that an ADO has; empty for one that stays zero. */
export function valuesOf(
  { equation: { nodeStart }, nodeOf }: BlockHierarchy,
  state: Float64Array,
  ado: number,
): Float64Array {
  const node = nodeOf[ado];
  return node < 0 ? state.subarray(0, 0) : state.subarray(2 * nodeStart[node], 2 * nodeStart[node + 1]);
}

/**
 * X ρ + ρ X for a fermionic operator X, as a state of a hierarchy of odd parity on the same tree. On the right, X passes
 * the fermions of each ADO, which gives the sign (−1)^quanta.
 */
export function anticommutatorWith(
  operator: ComplexMatrix,
  state: Float64Array,
  even: BlockHierarchy,
  odd: BlockHierarchy,
): Float64Array {
  const entries = entriesOf(operator);
  const result = new Float64Array(2 * odd.equation.nodeStart[odd.equation.nodes]);
  const known = new Map<Elements, Map<Elements, BlockMap[]>>();
  for (let ado = 0; ado < even.tree.count; ado++) {
    if (even.nodeOf[ado] < 0 || odd.nodeOf[ado] < 0) continue;
    const [sources, targets] = [even.elementsOf(ado), odd.elementsOf(ado)];
    const byTarget = known.get(sources) ?? new Map<Elements, BlockMap[]>();
    const maps =
      byTarget.get(targets) ??
      [1, -1].map((sign) =>
        productMap(targets, sources, [
          { re: 1, im: 0, left: entries },
          { re: sign, im: 0, right: entries },
        ]),
      );
    known.set(sources, byTarget.set(targets, maps));
    const { target, source, re, im } = maps[even.fermions[ado] % 2];
    const [from, to] = [even.equation.nodeStart[even.nodeOf[ado]], odd.equation.nodeStart[odd.nodeOf[ado]]];
    for (let k = 0; k < target.length; k++) {
      const [read, written] = [2 * (from + source[k]), 2 * (to + target[k])];
      result[written] += re[k] * state[read] - im[k] * state[read + 1];
      result[written + 1] += re[k] * state[read + 1] + im[k] * state[read];
    }
  }
  return result;
}
