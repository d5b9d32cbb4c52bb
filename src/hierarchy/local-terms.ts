import {
  addScaled,
  adjoint,
  type ComplexMatrix,
  entriesOf,
  identity,
  multiply,
  realDiagonalOf,
} from '../math/complex-matrix.js';
import type { Channel } from '../model/model.js';
import type { Equation, NodeForm } from './equation.js';
import type { OpenSystem } from './system.js';

export type LocalTerms = Pick<Equation, 'hamiltonian' | 'drives' | 'dephasing' | 'jumps'>;

/** What acts on every ADO alike: H less its mean energy, the Lindblad channels and the terminators. */
export function localTerms(system: OpenSystem, form: NodeForm): LocalTerms {
  const n = system.hamiltonian.size;
  let hamiltonian = addScaled(system.hamiltonian, identity(n), -meanEnergy(system.hamiltonian));
  const dephasing = new Float64Array(n * n);
  const jumps: Channel[] = [];
  // −Δ[Q,[Q,ρ]] is a channel with operator Q and rate 2Δ.
  const terminators = system.baths.map(({ coupling, exponents }) => ({
    operator: coupling,
    rate: 2 * exponents.terminator,
  }));
  for (const { operator, rate } of [...system.channels, ...terminators]) {
    if (rate === 0) continue;
    if (form === 'density' && entriesOf(operator).every(({ row, column, im }) => row === column && im === 0)) {
      const levels = realDiagonalOf(operator);
      for (let i = 0; i < n; i++) {
        // Two levels at zero do not dephase, so a projector costs one row and one column.
        for (let j = 0; j < n && levels[i] !== 0; j++) {
          const added = (rate / 2) * (levels[i] - levels[j]) ** 2;
          dephasing[i * n + j] += added;
          if (levels[j] === 0) dephasing[j * n + i] += added;
        }
      }
    } else {
      hamiltonian = addScaled(hamiltonian, multiply(adjoint(operator), operator), 0, -rate / 2);
      if (form === 'density') jumps.push({ operator, rate });
    }
  }
  return { hamiltonian, drives: system.drives.map(({ operator }) => operator), dephasing, jumps };
}

export function meanEnergy(hamiltonian: ComplexMatrix): number {
  return realDiagonalOf(hamiltonian).reduce((sum, energy) => sum + energy, 0) / hamiltonian.size;
}
