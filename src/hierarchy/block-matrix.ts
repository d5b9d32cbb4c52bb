import type { SparseMatrix } from '../math/sparse-matrix.js';
import type { BlockEquation } from './blocks.js';

/** How many entries `matrixOfBlocks` has, at the most. */
export function entryCount({ nodes, nodeStart, maps, edgeMap }: BlockEquation): number {
  return edgeMap.reduce((sum, map) => sum + maps[map].target.length, nodeStart[nodes]);
}

/** L as a matrix, without the drives. Each row begins with its diagonal entry. */
export function matrixOfBlocks(equation: BlockEquation): SparseMatrix {
  const { nodes, nodeStart, damping, maps, edgeStart, edgeSource, edgeMap, edgeWeight } = equation;
  if (maps.some(({ conjugate }) => conjugate)) throw new Error('An equation that conjugates has no complex matrix.');
  const size = nodeStart[nodes];
  const rowStart = new Uint32Array(size + 1).fill(1, 1);
  for (let node = 0; node < nodes; node++) {
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const { target, source, drive } = maps[edgeMap[edge]];
      for (let k = 0; k < target.length && drive === undefined; k++) {
        if (edgeSource[edge] !== node || source[k] !== target[k]) rowStart[nodeStart[node] + target[k] + 1]++;
      }
    }
  }
  for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];
  const free = rowStart.slice();
  const column = new Uint32Array(rowStart[size]);
  const values = new Float64Array(2 * rowStart[size]);
  for (let node = 0; node < nodes; node++) {
    for (let row = nodeStart[node]; row < nodeStart[node + 1]; row++) {
      column[rowStart[row]] = row;
      values[2 * rowStart[row]] = -damping[node];
    }
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const { target, source, re, im, drive } = maps[edgeMap[edge]];
      for (let k = 0; k < target.length && drive === undefined; k++) {
        const row = nodeStart[node] + target[k];
        const from = nodeStart[edgeSource[edge]] + source[k];
        const entry = from === row ? rowStart[row] : ++free[row];
        column[entry] = from;
        values[2 * entry] += edgeWeight[edge] * re[k];
        values[2 * entry + 1] += edgeWeight[edge] * im[k];
      }
    }
  }
  return { size, rowStart, column, values };
}
