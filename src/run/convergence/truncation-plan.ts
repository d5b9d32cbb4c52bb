// From what the modes need to the keys of `hierarchy`.
import type { Expansion } from '../../bath/types.js';
import { countLevels } from '../../hierarchy/oscillator-space.js';
import { rotationOf } from '../../hierarchy/spectrum.js';
import { modesOf } from '../../hierarchy/system.js';
import type { HierarchySettings } from '../discretisation.js';
import type { Need } from './needs.js';

/** The levels of the axes that say how much each mode may hold. */
export interface Allowance {
  depth: number;
  /** Further quanta for the modes that only decay, and for those that oscillate. */
  quanta: number;
  vibrations: number;
  /** Steps up in the oscillators' levels. */
  levels: number;
}

/** A mode that needs no more than this is tested for one more, even in a hierarchy that is not as deep. */
const FEW_QUANTA = 3;
const LEVELS_PER_STEP = 0.2;

/** The needs of one set of expansions, with the sharp modes from a Huang–Rhys factor of `threshold` up as oscillators. */
export class TruncationPlan {
  /** The depth at which every mode has the quanta that it needs. */
  readonly fullDepth: number;
  /** [bath][mode]; undefined for the modes of an oscillator. */
  readonly #tiers: (Need | undefined)[][];
  readonly #needs: Need[][];
  readonly #threshold: number;

  constructor(needs: Need[][], threshold: number) {
    this.#needs = needs;
    this.#threshold = threshold;
    this.#tiers = needs.map((bath) =>
      bath.map((need, k) => (this.#isOscillator(need) || this.#isOscillator(bath[k - 1]) ? undefined : need)),
    );
    this.fullDepth = Math.max(0, ...this.#inTiers().map(({ quanta }) => quanta));
  }

  get hasOscillators(): boolean {
    return this.#tiers.flat().includes(undefined);
  }

  /** The least depth that holds every transition that matters. */
  get bridge(): number {
    return Math.max(0, ...this.#inTiers().map(({ bridge }) => bridge));
  }

  /** The Huang–Rhys factor of the strongest sharp mode that is still in the tiers; 0 without one. */
  get nextStrength(): number {
    return Math.max(0, ...this.#inTiers().map(({ sharp }) => sharp?.strength ?? 0));
  }

  /** The oscillators' joint levels, given how many copies each bath has. */
  jointLevels(copies: number[]): number {
    const kept = this.#needs.flatMap((bath, k) => {
      const own = bath.flatMap((need) => (need.sharp && this.#isOscillator(need) ? need.sharp : []));
      return Array.from({ length: copies[k] }, () => own).flat();
    });
    return countLevels(kept, 1000);
  }

  /** The most quanta needed by a mode that only decays, and that a hierarchy of this depth tests for one more. */
  testedQuanta(depth: number): number {
    const tested = this.#inTiers().filter((need) => !need.oscillates && this.#isTested(need, depth));
    return Math.max(0, ...tested.map(({ quanta }) => quanta));
  }

  /** Weights let each mode hold the quanta that it needs, and those that need the most hold the whole depth. */
  settingsAt(allowance: Allowance): HierarchySettings {
    const { fullDepth } = this;
    const room = this.#tiers.map((bath) =>
      bath.map((need) => {
        if (!need?.quanta) return 0;
        const further = this.#isTested(need, allowance.depth)
          ? allowance[need.oscillates ? 'vibrations' : 'quanta']
          : 0;
        return Math.min(allowance.depth, need.quanta < fullDepth ? need.quanta : Infinity) + further + 0.5;
      }),
    );
    const depth = Math.floor(Math.max(0, ...room.flat()));
    // Σ n_k / room_k ≤ 1, which is the plain depth where all have the same room.
    const isPlain = room.flat().every((quanta) => quanta === 0 || quanta > depth);
    const weightOf = (quanta: number) =>
      quanta === 0 ? depth + 1 : isPlain ? 1 : Number((depth / quanta).toPrecision(3));
    const weights = room.map((bath, k) => bath.map((quanta, mode) => (this.#tiers[k][mode] ? weightOf(quanta) : 1)));
    const levels = this.#needs.map((bath) =>
      bath.flatMap((need) => {
        if (!need.sharp) return [];
        const step = Math.max(2, Math.round(LEVELS_PER_STEP * need.sharp.levels));
        return this.#isOscillator(need) ? need.sharp.levels + step * allowance.levels : 0;
      }),
    );
    const centres = this.#needs.map((bath) =>
      bath.flatMap((need) => (need.sharp ? (this.#isOscillator(need) ? need.sharp.centre : 0) : [])),
    );
    return {
      depth,
      ...(weights.flat().some((weight) => weight !== 1) && { weights: perBath(weights, 1) }),
      ...(this.hasOscillators && { levels: perBath(levels, 0) }),
      ...(centres.flat().some(Boolean) && { centres: perBath(centres, 0) }),
    };
  }

  /** The depth itself tests the modes that need the most, but beside oscillators a stand-in may have no such mode. */
  #isTested({ quanta, isDoubtful }: Need, depth: number): boolean {
    if (quanta === this.fullDepth) return isDoubtful && this.hasOscillators && quanta <= FEW_QUANTA;
    return isDoubtful && quanta <= Math.max(depth, FEW_QUANTA);
  }

  #isOscillator(need: Need | undefined): boolean {
    return need?.sharp !== undefined && need.sharp.strength >= this.#threshold;
  }

  #inTiers(): Need[] {
    return this.#tiers.flat().filter((need) => need !== undefined);
  }
}

/** As a job writes it: one flat list for a single bath, and no list empty. */
function perBath(lists: number[][], filler: number): number[] | number[][] {
  const filled = lists.map((list) => (list.length > 0 ? list : [filler]));
  return filled.length === 1 ? filled[0] : filled;
}

/** A rule of thumb: the depth grows with the logarithm of the tolerance and with √|c| ΔQ / |κ + iΩ| of the slowest mode. */
export function likelyDepth(expansions: Expansion[], spreads: number[], tolerance: number): number {
  const ratios = expansions.flatMap((expansion, bath) => {
    const modes = modesOf({ baths: [expansion] });
    return modes.map(
      (mode) => Math.sqrt(mode.amplitude * spreads[bath]) / Math.hypot(mode.decay, rotationOf(mode, modes)),
    );
  });
  return Math.max(2, Math.round(-Math.log10(tolerance) * (1 + 1.2 * Math.min(10, Math.max(0, ...ratios)))));
}
