import { layOut } from '../../src/hierarchy/layout.js';
import { modesOf } from '../../src/hierarchy/system.js';
import { growTree } from '../../src/hierarchy/tree.js';
import { truncationRule } from '../../src/hierarchy/truncation.js';
import { outer, zeros } from '../../src/math/complex-matrix.js';

/** `baths` site baths of `modes` exponents each. */
export function siteSystem(baths, modes, hamiltonian = zeros(baths)) {
  const mode = (k) => ({ decay: 1 + 3 * k, up: 0.7 / (k + 1), downRe: 0.6 / (k + 1), downIm: k === 0 ? -0.2 : 0 });
  const exponents = { modes: Array.from({ length: modes }, (_, k) => mode(k)), links: [], terminator: 0 };
  const copies = Array.from({ length: baths }, (_, site) => ({ coupling: outer(baths, site), exponents }));
  return { hamiltonian, baths: copies, channels: [], drives: [] };
}

export function truncation(system, depth, changes = {}) {
  const modes = modesOf(system);
  return {
    depth,
    weights: modes.map(() => 1),
    caps: modes.map(() => Infinity),
    maxExcitedBaths: Infinity,
    importance: 0,
    ...changes,
  };
}

export function treeOf(system, limits) {
  return growTree(modesOf(system).length, truncationRule(system, limits));
}

export function layoutOf(system, depth, form = 'density', symmetric = false) {
  return layOut(system, form, treeOf(system, truncation(system, depth)), symmetric);
}

export function quantaOf(tree, ado, modeCount) {
  const quanta = new Array(modeCount).fill(0);
  for (let entry = tree.downStart[ado]; entry < tree.downStart[ado + 1]; entry++)
    quanta[tree.mode[entry]] = tree.quanta[entry];
  return quanta;
}
