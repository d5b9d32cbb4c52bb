import {
  addScaled,
  adjoint,
  type ComplexMatrix,
  entriesOf,
  type MatrixEntry,
  multiply,
} from '../math/complex-matrix.js';
import type { Product } from './block-maps.js';
import type { OpenSystem } from './system.js';

/** A linear map on N × N matrices, as a sum. */
export type Superoperator = Product[];

/** −i (H ρ − ρ H†) */
export function commutatorWith(hamiltonian: ComplexMatrix): Superoperator {
  return [
    { re: 0, im: -1, left: entriesOf(hamiltonian) },
    { re: 0, im: 1, right: entriesOf(adjoint(hamiltonian)) },
  ];
}

/** What acts on every ADO alike: H, the Lindblad channels, and each terminator as a channel Q of rate 2Δ. */
export function localSuperoperator({ hamiltonian, baths, channels }: OpenSystem): Superoperator {
  const terminators = baths.map(({ coupling, exponents }) => ({ operator: coupling, rate: 2 * exponents.terminator }));
  const active = [...channels, ...terminators].filter(({ rate }) => rate !== 0);
  const lossy = active.reduce(
    (sum, { operator, rate }) => addScaled(sum, multiply(adjoint(operator), operator), 0, -rate / 2),
    hamiltonian,
  );
  const jumps = active.map(({ operator, rate }) => ({
    re: rate,
    im: 0,
    left: entriesOf(operator),
    right: entriesOf(adjoint(operator)),
  }));
  return [...commutatorWith(lossy), ...jumps];
}

/** From the entries of an N² × N² matrix, in which element (i, j) of ρ has the number N i + j. */
export function superoperatorFrom(entries: MatrixEntry[], size: number): Superoperator {
  const products = new Map<number, Required<Product>>();
  for (const { row, column, re, im } of entries) {
    const left = { row: Math.floor(row / size), column: Math.floor(column / size), re: 1, im: 0 };
    const key = left.row * size + left.column;
    const product = products.get(key) ?? { re: 1, im: 0, left: [left], right: [] };
    product.right.push({ row: column % size, column: row % size, re, im });
    products.set(key, product);
  }
  return [...products.values()];
}
