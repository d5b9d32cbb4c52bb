import { couplingWidth } from './spectrum.js';
import { modesOf, type OpenSystem } from './system.js';
import type { GrowthRule } from './tree.js';

/** Which ADOs are kept: those that pass every test. */
export interface Truncation {
  /** Σ weight_k n_k ≤ depth */
  depth: number;
  /** One for each of the system's modes. */
  weights: number[];
  caps: number[];
  maxExcitedBaths: number;
  /** Π_k Π_{j ≤ n_k} min(1, x_k / j) ≥ importance, with x_k = |c_k| ΔQ² / γ_k². 0 keeps all. */
  importance: number;
}

/** Sums of fractional weights must not fall on the wrong side of the depth by rounding. */
const ROUNDING = 1e-9;
const MOST_QUANTA = 65_535;
const MOST_COUNTING_STEPS = 2e6;

export function truncationRule(system: OpenSystem, truncation: Truncation): GrowthRule {
  const { weights, caps, maxExcitedBaths, importance } = truncation;
  const modes = modesOf(system);
  const depth = truncation.depth + ROUNDING;
  const lightest = weights.reduce((least, weight) => Math.min(least, weight), Infinity);
  const widths = importance > 0 ? system.baths.map(({ coupling }) => couplingWidth(coupling)) : [];
  const strengths = modes.map((mode) => (mode.amplitude * (widths[mode.bath] ?? 0) ** 2) / mode.decay ** 2);
  const bathEnd: number[] = [];
  modes.forEach(({ bath }, k) => {
    bathEnd[bath] = k + 1;
  });
  // Of the ancestor at each tier.
  const weight = [0];
  const excited = [0];
  const lastBath = [-1];
  const effect = [1];
  return {
    modeRange(tier, lastMode) {
      if (weight[tier] + lightest > depth) return [0, 0];
      return [lastMode, excited[tier] < maxExcitedBaths ? modes.length : bathEnd[lastBath[tier]]];
    },
    admit({ tier, mode, quanta }) {
      weight[tier] = weight[tier - 1] + weights[mode];
      lastBath[tier] = modes[mode].bath;
      excited[tier] = excited[tier - 1] + (lastBath[tier] === lastBath[tier - 1] ? 0 : 1);
      effect[tier] = importance > 0 ? effect[tier - 1] * Math.min(1, strengths[mode] / quanta) : 1;
      return weight[tier] <= depth && quanta <= caps[mode] && quanta <= MOST_QUANTA && effect[tier] >= importance;
    },
  };
}

/** Ways to place quanta, by their total weight. */
type Tally = Map<number, number>;

/** The number of ADOs without building them, leaving `importance` aside; Infinity if they are too many to count. */
export function countAdos(system: OpenSystem, { depth, weights, caps, maxExcitedBaths }: Truncation): number {
  const limited = maxExcitedBaths < system.baths.length;
  if (!limited && weights.every((weight, k) => weight === 1 && caps[k] >= depth)) {
    return Math.round(weights.reduce((count, _, k) => (count * (depth + k + 1)) / (k + 1), 1));
  }
  let steps = 0;
  const add = (tally: Tally, weight: number, ways: number) => {
    const key = Math.round(weight / ROUNDING) * ROUNDING;
    tally.set(key, (tally.get(key) ?? 0) + ways);
    steps++;
  };
  let mode = 0;
  // Indexed by the number of excited baths.
  const tallies: Tally[] = [new Map([[0, 1]])];
  for (const { exponents } of system.baths) {
    const first = mode;
    mode += exponents.modes.length;
    for (let excited = Math.min(tallies.length, limited ? maxExcitedBaths : 1) - 1; excited >= 0; excited--) {
      const withThisBath: Tally = new Map();
      for (let k = first; k < mode; k++) {
        for (const [weight, ways] of [...tallies[excited], ...withThisBath]) {
          const most = Math.min(caps[k], (depth + ROUNDING - weight) / weights[k]);
          if (steps + most > MOST_COUNTING_STEPS) return Infinity;
          for (let n = 1; n <= most; n++) add(withThisBath, weight + n * weights[k], ways);
        }
      }
      const target = limited ? excited + 1 : 0;
      tallies[target] ??= new Map();
      for (const [weight, ways] of withThisBath) add(tallies[target], weight, ways);
    }
  }
  return tallies.flatMap((tally) => [...tally.values()]).reduce((total, ways) => total + ways, 0);
}
