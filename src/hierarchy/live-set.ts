import { couplingWidth } from './spectrum.js';
import { modesOf, type OpenSystem } from './system.js';
import { type AdoTree, type GrowthRule, growTree, upOf } from './tree.js';

/** The ADOs that a filtered run propagates next. */
interface LiveSet {
  tree: AdoTree;
  /** For each ADO, its index in the previous set, or −1 if it is new. */
  previous: number[];
  /** The largest size expected of a new ADO. */
  largestNew: number;
}

/**
 * Dynamic filtering (after Shi et al. 2009). Keeps the ADOs larger than `threshold`, those below them, and those that
 * their lower neighbours would feed past the threshold within `lookAhead`. The cost follows the live set alone.
 */
export function nextLiveSet(
  system: OpenSystem,
  allowed: GrowthRule,
  tree: AdoTree,
  sizes: Float64Array,
  { threshold, lookAhead, keepAll }: { threshold: number; lookAhead: number; keepAll: boolean },
): LiveSet {
  const modes = modesOf(system);
  const widths = system.baths.map(({ coupling }) => couplingWidth(coupling));
  // A mode may be fed through the others of its group.
  const feeding = modes.map(({ bath, group }) => {
    const rates = group.map((k) => widths[bath] * (Math.abs(modes[k].downRe) + 2 * Math.abs(modes[k].downIm)));
    return Math.max(...rates);
  });
  const needed = new Uint8Array(tree.count).fill(keepAll ? 1 : 0);
  for (let ado = tree.count - 1; ado > 0; ado--) {
    if (needed[ado] === 0 && sizes[ado] < threshold) continue;
    needed[ado] = 1;
    for (let entry = tree.downStart[ado]; entry < tree.downStart[ado + 1]; entry++) needed[tree.down[entry]] = 1;
  }

  const previous = [0];
  let largestNew = 0;
  const next = growTree(modes.length, {
    modeRange: allowed.modeRange,
    admit(candidate) {
      const { parent, mode, size, counts, lower } = candidate;
      const old = previous[parent] < 0 ? -1 : upOf(tree, previous[parent], mode);
      let expected = 0;
      if (old < 0 || needed[old] === 0) {
        let [inflow, damping] = [0, 0];
        for (let k = 0; k < size; k++) {
          const source = previous[lower[k]];
          if (source >= 0)
            inflow = Math.max(inflow, Math.sqrt(counts[k]) * feeding[candidate.modes[k]] * sizes[source]);
          damping += counts[k] * modes[candidate.modes[k]].decay;
        }
        expected = inflow / (damping + 1 / lookAhead);
        if (expected < threshold) return false;
      }
      if (!allowed.admit(candidate)) return false;
      if (old < 0) largestNew = Math.max(largestNew, expected);
      previous.push(old);
      return true;
    },
  });
  return { tree: next, previous, largestNew };
}
