import {
  addScaled,
  type ComplexMatrix,
  identity,
  multiply,
  outer,
  rowSumNorm,
  scaled,
} from '../../math/complex-matrix.js';
import { secondQuantised } from '../../model/fock.js';
import type { Model } from '../../model/model.js';
import { requireOrbitals } from '../../solvers/leads/scales.js';

const ROUNDING = 1e-14;

/** Whether exchanging two orbitals, such as the two spins of a level, leaves the model as it is. */
export function areAlike(model: Model, first: number, second: number): boolean {
  const { energies, leads } = requireOrbitals(model);
  const { size } = energies;
  // 1 − (d₁† − d₂†)(d₁ − d₂) exchanges them.
  const hops = addScaled(outer(size, first, second), outer(size, second, first), 1);
  const difference = addScaled(addScaled(outer(size, first), outer(size, second), 1), hops, -1);
  const exchange = addScaled(identity(2 ** size), secondQuantised(difference), -1);
  const isImage = (a: ComplexMatrix, b: ComplexMatrix) =>
    rowSumNorm(addScaled(multiply(exchange, a), multiply(b, exchange), -1)) <= ROUNDING * rowSumNorm(a);
  const sets = [
    [model.hamiltonian],
    model.initial ? [model.initial.density] : [],
    model.channels.map(({ operator, rate }) => scaled(operator, Math.sqrt(rate))),
    ...[...model.baths, ...leads].map(({ couplings }) => couplings),
  ];
  return sets.every((operators) => {
    const free = [...operators];
    return operators.every((operator) => {
      const image = free.findIndex((other) => isImage(operator, other));
      return image >= 0 && free.splice(image, 1);
    });
  });
}
