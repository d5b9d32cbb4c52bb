import { GrowingList } from '../math/growing-list.js';

/**
 * A set of ADOs that holds, with each member, every ADO with fewer quanta. The order is lexicographic, so ADO 0 is the
 * top and lower neighbours come first.
 *
 * ADO a has one entry for each occupied mode, downStart[a] … downStart[a + 1] − 1, by ascending mode. The up table is
 * its transpose, also by ascending mode.
 */
export interface AdoTree {
  count: number;
  downStart: Uint32Array;
  mode: Uint32Array;
  quanta: Uint16Array;
  /** The ADO with one quantum fewer in the entry's mode. */
  down: Uint32Array;
  upStart: Uint32Array;
  /** An ADO with one quantum more. */
  up: Uint32Array;
  /** The entry of that ADO which leads back down. */
  upEntry: Uint32Array;
}

/** An ADO that may join the tree: `parent` with one more quantum in `mode`, its last occupied mode. */
export interface Candidate {
  index: number;
  tier: number;
  parent: number;
  mode: number;
  quanta: number;
  /** Its entries: `size` occupied modes, each with its quanta and lower neighbour. */
  size: number;
  modes: Uint32Array;
  counts: Uint32Array;
  lower: Uint32Array;
}

/** Decides which ADOs a tree holds. Candidates come depth first: the last one admitted at each tier is an ancestor. */
export interface GrowthRule {
  /** The lowest mode worth offering to this ADO, which was the last admitted at its tier, and one past the highest. */
  modeRange(tier: number, lastMode: number): [number, number];
  /** Asked only of candidates whose lower neighbours are all in the tree. */
  admit(candidate: Candidate): boolean;
}

/**
 * Builds the tree in time linear in its size, with no keys: an ADO's parent has one quantum fewer in the last occupied
 * mode, and its other lower neighbours are the same child of its parent's lower neighbours.
 */
export function growTree(modeCount: number, rule: GrowthRule): AdoTree {
  const [downStart, modes, down] = [1, 2, 3].map(() => new GrowingList(Uint32Array));
  const quanta = new GrowingList(Uint16Array);
  // The child of ADO a in mode k is children[childSlot[a] − k] for k ≤ highestChild[a]; 0 stands for none.
  const [children, childSlot, highestChild] = [1, 2, 3].map(() => new GrowingList(Uint32Array));
  const childOf = (ado: number, mode: number) =>
    childSlot.values[ado] === 0 || mode > highestChild.values[ado] ? 0 : children.values[childSlot.values[ado] - mode];
  const entries = () => new Uint32Array(modeCount);
  const next: Candidate = {
    index: 0,
    tier: 0,
    parent: 0,
    mode: 0,
    quanta: 0,
    size: 0,
    modes: entries(),
    counts: entries(),
    lower: entries(),
  };

  const describeChild = (parent: number, mode: number): boolean => {
    next.size = 0;
    next.quanta = 1;
    for (let entry = downStart.values[parent]; entry < downStart.values[parent + 1]; entry++) {
      if (modes.values[entry] === mode) {
        next.quanta += quanta.values[entry];
        break;
      }
      const lower = childOf(down.values[entry], mode);
      if (lower === 0) return false;
      next.modes[next.size] = modes.values[entry];
      next.counts[next.size] = quanta.values[entry];
      next.lower[next.size++] = lower;
    }
    next.modes[next.size] = mode;
    next.counts[next.size] = next.quanta;
    next.lower[next.size++] = parent;
    next.parent = parent;
    next.mode = mode;
    return true;
  };

  const path: { ado: number; lastMode: number; lowest: number; mode: number }[] = [];
  const enter = (lastMode: number) => {
    const [lowest, end] = rule.modeRange(path.length, lastMode);
    if (lowest < end) path.push({ ado: childSlot.length, lastMode, lowest, mode: end });
    downStart.push(down.length);
    childSlot.push(0);
    highestChild.push(0);
  };

  children.push(0);
  downStart.push(0);
  enter(0);
  while (path.length > 0) {
    const visit = path[path.length - 1];
    if (--visit.mode < visit.lowest) {
      path.pop();
      continue;
    }
    const { ado, mode } = visit;
    next.index = childSlot.length;
    next.tier = path.length;
    if (!describeChild(ado, mode) || !rule.admit(next)) continue;
    if (childSlot.values[ado] === 0) {
      childSlot.values[ado] = children.reserve(mode - visit.lastMode + 1) + mode;
      highestChild.values[ado] = mode;
    }
    children.values[childSlot.values[ado] - mode] = next.index;
    const first = down.reserve(next.size);
    modes.reserve(next.size);
    quanta.reserve(next.size);
    for (let k = 0; k < next.size; k++) {
      modes.values[first + k] = next.modes[k];
      quanta.values[first + k] = next.counts[k];
      down.values[first + k] = next.lower[k];
    }
    enter(mode);
  }
  return withUpTable({
    count: childSlot.length,
    downStart: downStart.finish(),
    mode: modes.finish(),
    quanta: quanta.finish(),
    down: down.finish(),
  });
}

function withUpTable(tree: Omit<AdoTree, 'upStart' | 'up' | 'upEntry'>): AdoTree {
  const { count, downStart, down } = tree;
  const upStart = new Uint32Array(count + 1);
  for (let entry = 0; entry < down.length; entry++) upStart[down[entry] + 1]++;
  for (let ado = 0; ado < count; ado++) upStart[ado + 1] += upStart[ado];
  const free = upStart.slice();
  const up = new Uint32Array(down.length);
  const upEntry = new Uint32Array(down.length);
  // A quantum in a lower mode leads further down the lexicographic order, so walking backwards sorts by mode.
  for (let ado = count - 1; ado > 0; ado--) {
    for (let entry = downStart[ado]; entry < downStart[ado + 1]; entry++) {
      const slot = free[down[entry]]++;
      up[slot] = ado;
      upEntry[slot] = entry;
    }
  }
  return { ...tree, upStart, up, upEntry };
}

/** Where in the up table the ADO with one more quantum in `mode` stands, or −1 if the tree does not hold it. */
export function upSlot(tree: AdoTree, ado: number, mode: number): number {
  let low = tree.upStart[ado];
  let high = tree.upStart[ado + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const found = tree.mode[tree.upEntry[middle]];
    if (found === mode) return middle;
    if (found < mode) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** The ADO with one more quantum in `mode`, or −1 if the tree does not hold it. */
export function upOf(tree: AdoTree, ado: number, mode: number): number {
  const slot = upSlot(tree, ado, mode);
  return slot < 0 ? -1 : tree.up[slot];
}

/** The entry of an ADO's last occupied mode, which leads to its parent. */
export function lastEntry(tree: AdoTree, ado: number): number {
  return tree.downStart[ado + 1] - 1;
}
