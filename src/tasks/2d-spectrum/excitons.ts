// The states of zero, one and two excitons. Sites are two-level systems whose operators commute, so unlike fermions
// two excitons pass each other without a sign.
import { range } from 'd3-array';
import { meanEnergy } from '../../hierarchy/local-terms.js';
import type { OpenSystem } from '../../hierarchy/system.js';
import { addScaled, type ComplexMatrix, entriesOf, identity, zeros } from '../../math/complex-matrix.js';

export type Excitons = 0 | 1 | 2;

export function stateCount(sites: number, excitons: Excitons): number {
  return [1, sites, (sites * (sites - 1)) / 2][excitons];
}

/** The place of the state with both m and n excited, among those of two excitons. */
export function pairIndex(m: number, n: number): number {
  return m < n ? (n * (n - 1)) / 2 + m : (m * (m - 1)) / 2 + n;
}

/** The levels that the states of each number of excitons have, when they are listed in the order given. */
export function levelsOf(sites: number, manifolds: Excitons[]): number[][] {
  let next = 0;
  return manifolds.map((excitons) => range(stateCount(sites, excitons)).map(() => next++));
}

/** Σ X_mn σ_m⁺σ_n⁻, which is zero on the ground state. */
function lifted(operator: ComplexMatrix, manifolds: Excitons[]): ComplexMatrix {
  const levels = levelsOf(operator.size, manifolds);
  const matrix = zeros(levels.flat().length);
  for (const { row, column, re, im } of entriesOf(operator)) {
    manifolds.forEach((excitons, k) => {
      const add = (to: number, from: number) => {
        const element = levels[k][to] * matrix.size + levels[k][from];
        matrix.re[element] += re;
        matrix.im[element] += im;
      };
      if (excitons === 1) add(row, column);
      for (let other = 0; excitons === 2 && other < operator.size; other++) {
        if (other !== row && other !== column) add(pairIndex(row, other), pairIndex(column, other));
      }
    });
  }
  return matrix;
}

/** The system on these numbers of excitons, with the mean site energy taken from each exciton. */
export function withExcitons(system: OpenSystem, manifolds: Excitons[]): OpenSystem {
  const { hamiltonian, baths, channels } = system;
  return {
    ...system,
    hamiltonian: lifted(addScaled(hamiltonian, identity(hamiltonian.size), -meanEnergy(hamiltonian)), manifolds),
    baths: baths.map((bath) => ({
      ...bath,
      coupling: lifted(bath.coupling, manifolds),
      quadrature: bath.quadrature && lifted(bath.quadrature, manifolds),
    })),
    channels: channels.map((channel) => ({ ...channel, operator: lifted(channel.operator, manifolds) })),
  };
}
