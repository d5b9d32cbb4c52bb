import { assembleEquation } from './assemble.js';
import type { Equation, NodeForm } from './equation.js';
import { type Orbits, translationOrbits, withoutSymmetry } from './symmetry.js';
import type { OpenSystem } from './system.js';
import type { AdoTree } from './tree.js';

/** A set of ADOs, where each is stored, and their equation. */
export interface Layout {
  tree: AdoTree;
  orbits: Orbits;
  equation: Equation;
}

export function layOut(system: OpenSystem, form: NodeForm, tree: AdoTree, translationSymmetry = false): Layout {
  const orbits = translationSymmetry ? translationOrbits(system, tree) : withoutSymmetry(tree);
  return { tree, orbits, equation: assembleEquation(system, form, tree, orbits) };
}
