// The hierarchy of a system between fermionic leads. The baths' indices come first, then the leads'.

import { AllowedElements, type Place } from './allowed-elements.js';
import type { BlockProblem } from './assemble-blocks.js';
import { bosonIndices, fermionIndices, type LeadChannel } from './indices.js';
import { countLevels } from './oscillator-space.js';
import { oscillatorsOf } from './oscillators.js';
import { commutatorWith, localSuperoperator } from './superoperator.js';
import type { OpenSystem } from './system.js';
import { type AdoTree, growTree } from './tree.js';
import { countAdos, type Truncation, truncationRule } from './truncation.js';

export interface FermionicSystem extends OpenSystem {
  leads: LeadChannel[];
}

/** A lead's quantum counts 1 towards the `depth`. The other limits are on the baths alone. */
export interface FermionicTruncation extends Truncation {
  /** The most quanta in the leads. */
  leadDepth: number;
}

/** Sums of fractional weights must not fall on the wrong side of the depth by rounding. */
const ROUNDING = 1e-9;
/** More ADOs than this are refused anyway, so their elements are not counted. */
const MOST_COUNTED = 5e7;

/** All that `assembleBlocks` needs but the tree, the start and the parity. */
export function termsOf(system: FermionicSystem): Pick<BlockProblem, 'size' | 'local' | 'drives' | 'indices'> {
  return {
    size: system.hamiltonian.size,
    local: localSuperoperator(system),
    drives: system.drives.map(({ operator }) => commutatorWith(operator)),
    indices: [...bosonIndices(system), ...fermionIndices(system.leads)],
  };
}

function leadModeCount({ leads }: FermionicSystem): number {
  return leads.reduce((count, { exponents }) => count + 2 * exponents.pairs.length, 0);
}

export function fermionicTree(system: FermionicSystem, truncation: FermionicTruncation): AdoTree {
  const { depth, leadDepth, weights } = truncation;
  const baths = truncationRule(system, truncation);
  const bathModes = weights.length;
  const modes = bathModes + leadModeCount(system);
  // Of the ancestor at each tier.
  const weight = [0];
  const fermions = [0];
  const bathRange: [number, number][] = [];
  return growTree(modes, {
    modeRange(tier, lastMode) {
      const takesFermion = fermions[tier] < leadDepth && weight[tier] + 1 <= depth + ROUNDING;
      if (fermions[tier] > 0) return takesFermion ? [lastMode + 1, modes] : [0, 0];
      bathRange[tier] = bathModes > 0 ? baths.modeRange(tier, lastMode) : [0, 0];
      return takesFermion ? [lastMode, modes] : bathRange[tier];
    },
    admit(candidate) {
      const { tier, mode } = candidate;
      const isFermion = mode >= bathModes;
      weight[tier] = weight[tier - 1] + (isFermion ? 1 : weights[mode]);
      fermions[tier] = fermions[tier - 1] + (isFermion ? 1 : 0);
      return isFermion || (mode >= bathRange[tier - 1][0] && mode < bathRange[tier - 1][1] && baths.admit(candidate));
    },
  });
}

export interface FermionicSize {
  ados: number;
  /** The ADOs that hold any element, and their complex elements. */
  nodes: number;
  elements: number;
  /** The elements of the top ADO. */
  top: number;
}

/** The size of a hierarchy without building it, leaving `importance` aside. */
export function fermionicSize(system: FermionicSystem, truncation: FermionicTruncation, start: Place[]): FermionicSize {
  const leadModes = leadModeCount(system);
  const tiers = Math.min(truncation.depth, truncation.leadDepth, leadModes);
  // By the quanta in the leads, the ways to fill the baths.
  const copies = countLevels(oscillatorsOf(system)) ** 2;
  const bathAdos = Array.from(
    { length: tiers + 1 },
    (_, quanta) => copies * countAdos(system, { ...truncation, depth: truncation.depth - quanta }),
  );
  const adosOf = (ways: number[]) => ways.reduce((sum, count, quanta) => sum + (count && count * bathAdos[quanta]), 0);
  const ados = adosOf(bathAdos.map((_, quanta) => binomial(leadModes, quanta)));
  if (ados > MOST_COUNTED) return { ados, nodes: ados, elements: ados, top: start.length };

  const { size, local, drives, indices } = termsOf(system);
  const allowed = new AllowedElements({ size, local: [local, ...drives].flat(), indices, start, tiers });
  const modesWith = (slot: number, step: number) =>
    allowed.charges.filter((one) => one.slot === slot && one.step === step).length;
  const slots = allowed.kinds[0].charge.map((_, slot) => [modesWith(slot, 1), modesWith(slot, -1)]);
  const total = { ados, nodes: 0, elements: 0, top: allowed.count(0) };
  allowed.kinds.forEach(({ charge }, kind) => {
    let ways = bathAdos.map((_, quanta): number => (quanta === 0 ? 1 : 0));
    charge.forEach((net, slot) => {
      const [plus, minus] = slots[slot];
      const own = (quanta: number) => binomial(plus, (quanta + net) / 2) * binomial(minus, (quanta - net) / 2);
      ways = ways.map((_, sum) => ways.reduce((count, earlier, quanta) => count + earlier * own(sum - quanta), 0));
    });
    if (allowed.count(kind) > 0) total.nodes += adosOf(ways);
    total.elements += adosOf(ways) * allowed.count(kind);
  });
  return total;
}

/** 0 unless k is a whole number from 0 to n. */
function binomial(n: number, k: number): number {
  if (!Number.isInteger(k) || k < 0 || k > n) return 0;
  let ways = 1;
  for (let j = 1; j <= k; j++) ways = (ways * (n - k + j)) / j;
  return ways;
}
