// One rectangular block of every ADO, as an equation of its own. It is closed where the levels fall into sets that no
// operator joins, such as the states of zero, one and two excitons.
import { entriesOf, type MatrixEntry } from '../math/complex-matrix.js';
import { BlockBuilder } from './block-builder.js';
import { type Product, productMap, rectangle } from './block-maps.js';
import type { BlockEquation } from './blocks.js';
import type { Equation } from './equation.js';

const daggered = (entries: MatrixEntry[]) =>
  entries.map(({ row, column, re, im }) => ({ row: column, column: row, re, im: -im }));

/** −i (Aρ − ρA†), with A = (re + i·im) · operator. */
function commutator(operator: MatrixEntry[], re: number, im: number): Product[] {
  return [
    { left: operator, re: im, im: -re },
    { right: daggered(operator), re: im, im: re },
  ];
}

/** What acts within an ADO: the Hamiltonian, the jumps, and dephasing, which is diagonal from the right in each row. */
function localProducts({ dimension, hamiltonian, dephasing, jumps }: Equation, rows: number[], columns: number[]) {
  return [
    ...commutator(entriesOf(hamiltonian), 1, 0),
    ...jumps.map(({ operator, rate }) => {
      const entries = entriesOf(operator);
      return { left: entries, right: daggered(entries), re: rate, im: 0 };
    }),
    ...rows.map((row) => ({
      left: [{ row, column: row, re: 1, im: 0 }],
      right: columns.map((column) => ({ row: column, column, re: dephasing[row * dimension + column], im: 0 })),
      re: -1,
      im: 0,
    })),
  ];
}

/** The block (`rows`, `columns`) of an undriven equation of densities. Each node holds it row by row. */
export function restrictToBlock(equation: Equation, rows: number[], columns: number[]): BlockEquation {
  const { nodes, terms, operators, damping, edgeStart, edgeSource, edgeTerm, spectrum } = equation;
  const builder = new BlockBuilder();
  const block = rectangle(rows, columns);
  const local = builder.addMap(productMap(block, block, localProducts(equation, rows, columns)));
  // Terms that differ only in size, as by √n from tier to tier, share a map.
  const links = terms.map(({ operator, re, im }) => {
    const weight = Math.hypot(re, im);
    const make = () => productMap(block, block, commutator(operators[operator], re / weight || 0, im / weight || 0));
    return { map: builder.mapFor(`${operator} ${Math.atan2(im, re).toFixed(14)}`, make), weight };
  });
  for (let node = 0; node < nodes; node++) {
    builder.addNode(block.row.length, damping[node]);
    builder.addEdge(node, node, local);
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const { map, weight } = links[edgeTerm[edge]];
      builder.addEdge(node, edgeSource[edge], map, weight);
    }
  }
  return builder.finish({ spectrum });
}
