// Parts of L as real matrices on the reals of one node, [target][source]. Only small nodes can afford them.
import { type Equation, nodeSize } from '../../../hierarchy/equation.js';
import { entriesOf, type MatrixEntry } from '../../../math/complex-matrix.js';

/** −i (Aρ − ρA†) on a packed density, or −iAψ on a ket. */
export function actionOf(equation: Equation, operator: MatrixEntry[]): Float64Array {
  const n = equation.dimension;
  const size = nodeSize(equation);
  const matrix = new Float64Array(size * size);
  // −i (re + i·im) (x + iy) for a ket, and the same pattern between the elements (i, j) and (j, i) of a density.
  const add = ([x, y]: number[], [fromX, fromY]: number[], re: number, im: number) => {
    matrix[x * size + fromX] += im;
    matrix[x * size + fromY] += re;
    matrix[y * size + fromY] += im;
    matrix[y * size + fromX] -= re;
  };
  for (const { row: i, column: k, re, im } of operator) {
    if (equation.form === 'ket') add([2 * i, 2 * i + 1], [2 * k, 2 * k + 1], re, im);
    else for (let j = 0; j < n; j++) add([j * n + i, i * n + j], [j * n + k, k * n + j], re, im);
  }
  return matrix;
}

/** All that acts within every node alike and does not depend on time: H, the dephasing and the jumps. */
export function localAction(equation: Equation): Float64Array {
  const matrix = actionOf(equation, entriesOf(equation.hamiltonian));
  if (equation.form === 'ket') return matrix;
  const n = equation.dimension;
  for (const [element, rate] of equation.dephasing.entries()) matrix[element * (n * n + 1)] -= rate;
  for (const { operator, rate } of equation.jumps) {
    const entries = entriesOf(operator);
    for (const a of entries) {
      for (const b of entries) {
        const target = (a.row * n + b.row) * n * n;
        matrix[target + a.column * n + b.column] += rate * (a.re * b.re + a.im * b.im);
        matrix[target + b.column * n + a.column] += rate * (a.im * b.re - a.re * b.im);
      }
    }
  }
  return matrix;
}
