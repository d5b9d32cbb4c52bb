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

/** Below this a tree is too small to be worth building twice. */
const LEAST_ADOS_TO_FORGET = 100_000;

/** The same, but a large tree, which few tasks look at again, is left to the garbage collector and built again if need be. */
export function layOutFrugally(
  system: OpenSystem,
  form: NodeForm,
  grow: () => AdoTree,
  translationSymmetry = false,
): Layout {
  const layout = layOut(system, form, grow(), translationSymmetry);
  return layout.tree.count < LEAST_ADOS_TO_FORGET ? layout : withWeakTree(layout, grow);
}

function withWeakTree({ tree: first, ...rest }: Layout, grow: () => AdoTree): Layout {
  let kept = new WeakRef(first);
  return {
    ...rest,
    get tree() {
      const tree = kept.deref() ?? grow();
      kept = new WeakRef(tree);
      return tree;
    },
  };
}
