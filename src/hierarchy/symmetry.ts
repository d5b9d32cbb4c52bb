import type { OpenSystem } from './system.js';
import { type AdoTree, lastEntry, upOf } from './tree.js';

/** Which ADOs are stored. ADO a is node `node[a]`, translated by `shift[a]` sites. */
export interface Orbits {
  /** The ADO that each node holds. */
  stored: Uint32Array;
  node: Uint32Array;
  shift: Uint16Array;
}

/** Every ADO is its own node. */
export function withoutSymmetry({ count }: AdoTree): Orbits {
  const all = new Uint32Array(count);
  for (let ado = 0; ado < count; ado++) all[ado] = ado;
  return { stored: all, node: all, shift: new Uint16Array(count) };
}

/** The orbits under translation by one site. The system's baths must come in runs of one for each site. */
export function translationOrbits(system: OpenSystem, tree: AdoTree): Orbits {
  const sites = system.hamiltonian.size;
  const nextMode: number[] = [];
  system.baths.forEach(({ exponents: { modes } }, bath) => {
    const step = (bath + 1) % sites === 0 ? 1 - sites : 1;
    for (const _ of modes) nextMode.push(nextMode.length + step * modes.length);
  });
  const translated = new Uint32Array(tree.count);
  for (let ado = 1; ado < tree.count; ado++) {
    const entry = lastEntry(tree, ado);
    const image = upOf(tree, translated[tree.down[entry]], nextMode[tree.mode[entry]]);
    if (image < 0) throw new Error('The truncation is not invariant under translation.');
    translated[ado] = image;
  }
  const stored = [0];
  const node = new Uint32Array(tree.count);
  const shift = new Uint16Array(tree.count);
  for (let first = 1; first < tree.count; first++) {
    if (node[first] !== 0) continue;
    for (let ado = first, steps = 0; node[ado] === 0; ado = translated[ado], steps++) {
      node[ado] = stored.length;
      shift[ado] = steps;
    }
    stored.push(first);
  }
  return { stored: Uint32Array.from(stored), node, shift };
}
