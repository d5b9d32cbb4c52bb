import { spectralWidth } from '../hierarchy/spectrum.js';
import { entriesOf, hermitianParts, zeros } from '../math/complex-matrix.js';
import type { HierarchySetup } from './sizing.js';

/**
 * The highest frequency at which the system exchanges energy with its baths. Levels that neither H nor a coupling joins,
 * such as a ground state far below the excitons, have no say in it.
 */
export function systemFrequency({ model, hierarchy }: HierarchySetup): number {
  const [energy] = hermitianParts(hierarchy.hamiltonian ?? model.hamiltonian);
  const n = energy.size;
  const blocks = Array.from({ length: n }, (_, level) => [level]);
  for (const matrix of [energy, ...model.baths.flatMap(({ couplings }) => couplings)]) {
    for (const { row, column } of entriesOf(matrix)) {
      if (blocks[row] === blocks[column]) continue;
      const joined = [...blocks[row], ...blocks[column]];
      for (const level of joined) blocks[level] = joined;
    }
  }
  const widths = [...new Set(blocks)].map((levels) => {
    const block = zeros(levels.length);
    for (let k = 0; k < levels.length ** 2; k++) {
      const source = levels[Math.floor(k / levels.length)] * n + levels[k % levels.length];
      [block.re[k], block.im[k]] = [energy.re[source], energy.im[source]];
    }
    return spectralWidth(block);
  });
  return Math.max(...widths);
}
