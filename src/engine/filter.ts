import type { Equation } from '../hierarchy/equation.js';
import { type NodeForm, nodeSize } from '../hierarchy/equation.js';
import { layOut } from '../hierarchy/layout.js';
import { nextLiveSet } from '../hierarchy/live-set.js';
import type { OpenSystem } from '../hierarchy/system.js';
import type { AdoTree, GrowthRule } from '../hierarchy/tree.js';
import type { HierarchyState } from './propagation.js';

/** A block is run again, on more ADOs, if one that it lacked would have grown to this many times the threshold. */
const MISSED_FACTOR = 10;

/** Moves a state from one live set of ADOs to the next. */
export class DynamicFilter {
  readonly #system: OpenSystem;
  readonly #form: NodeForm;
  readonly #allowed: () => GrowthRule;
  readonly threshold: number;

  constructor(system: OpenSystem, form: NodeForm, allowed: () => GrowthRule, threshold: number) {
    this.#system = system;
    this.#form = form;
    this.#allowed = allowed;
    this.threshold = threshold;
  }

  equationOn(tree: AdoTree): Equation {
    return layOut(this.#system, this.#form, tree).equation;
  }

  /**
   * After a block that took `before` to `after` in the time `length`: the state to go on from, on its new live set.
   * `scale` is the size of the initial state.
   */
  review(before: HierarchyState, after: Float64Array[], length: number, scale: number) {
    const tree = before.liveAdos as AdoTree;
    const size = nodeSize({ form: this.#form, dimension: this.#system.hamiltonian.size });
    const sizes = new Float64Array(tree.count);
    for (const member of after) {
      for (let ado = 0, k = 0; ado < tree.count; ado++) {
        for (const end = k + size; k < end; k++) sizes[ado] = Math.max(sizes[ado], Math.abs(member[k]));
      }
    }
    const threshold = this.threshold * scale || this.threshold;
    const grow = (keepAll: boolean) =>
      nextLiveSet(this.#system, this.#allowed(), tree, sizes, { threshold, lookAhead: length, keepAll });
    let next = grow(false);
    const accepted = next.largestNew <= MISSED_FACTOR * threshold;
    if (!accepted) next = grow(true);
    const members = (accepted ? after : before.members).map((member) => {
      const moved = new Float64Array(next.tree.count * size);
      next.previous.forEach((old, ado) => {
        if (old >= 0) moved.set(member.subarray(old * size, (old + 1) * size), ado * size);
      });
      return moved;
    });
    return { accepted, state: { members, liveAdos: next.tree } };
  }
}
