// Operators that a job may give by name. Level 0 of a spin is "up", with σz = +1, and level 0 of an oscillator is empty.
import { adjoint, type ComplexMatrix, entriesOf, identity, outer, zeros } from '../math/complex-matrix.js';

export const SPIN_OPERATORS = ['sigma_x', 'sigma_y', 'sigma_z', 'sigma_plus', 'sigma_minus'] as const;
export const LADDER_OPERATORS = ['identity', 'destroy', 'create', 'number', 'position', 'momentum'] as const;

export type SpinOperator = (typeof SPIN_OPERATORS)[number];
export type LadderOperator = (typeof LADDER_OPERATORS)[number];

export function spinOperator(name: SpinOperator): ComplexMatrix {
  if (name === 'sigma_plus') return outer(2, 0, 1);
  if (name === 'sigma_minus') return outer(2, 1, 0);
  if (name === 'sigma_y') return { ...zeros(2), im: Float64Array.of(0, -1, 1, 0) };
  return { ...zeros(2), re: name === 'sigma_x' ? Float64Array.of(0, 1, 1, 0) : Float64Array.of(1, 0, 0, -1) };
}

export function ladderOperator(name: LadderOperator, levels: number): ComplexMatrix {
  if (name === 'identity') return identity(levels);
  if (name === 'create') return adjoint(ladderOperator('destroy', levels));
  const matrix = zeros(levels);
  for (let n = 1; n < levels; n++) {
    const [lowering, raising] = [(n - 1) * levels + n, n * levels + n - 1];
    const half = Math.sqrt(n / 2);
    if (name === 'number') matrix.re[n * levels + n] = n;
    else if (name === 'destroy') matrix.re[lowering] = Math.sqrt(n);
    else if (name === 'position') [matrix.re[lowering], matrix.re[raising]] = [half, half];
    else [matrix.im[lowering], matrix.im[raising]] = [-half, half];
  }
  return matrix;
}

/** a ⊗ b, in which the index of b runs fastest. */
export function tensorProduct(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const product = zeros(a.size * b.size);
  const inner = entriesOf(b);
  for (const left of entriesOf(a)) {
    for (const right of inner) {
      const k = (left.row * b.size + right.row) * product.size + left.column * b.size + right.column;
      product.re[k] = left.re * right.re - left.im * right.im;
      product.im[k] = left.re * right.im + left.im * right.re;
    }
  }
  return product;
}
