// The ADOs whose quanta sit on exactly the sites of one cluster. They depend on the sites' baths, and not on where they are.
import { rotationOf } from '../spectrum.js';
import type { SystemMode } from '../system.js';
import { type Conditions, costOf, type Distances, dephasingRate } from './distances.js';
import type { SiteBath } from './site-system.js';

export interface ClusterAdo {
  /** In each mode of each site of the cluster, site by site. */
  quanta: number[];
  /** The highest cost of an element that it keeps. */
  reach: number;
  /** Σ n_k Γ_kk */
  damping: number;
  /** Σ n_k |c_k|: the square of the rung that leads to it. */
  rung: number;
}

/** Ordered by falling reach, so that each matrix element is kept in the first so many. */
export class ClusterAdos {
  readonly id: number;
  readonly baths: SiteBath[];
  readonly ados: ClusterAdo[];
  /** Where each site's modes start in `quanta`, and where the last one's end. */
  readonly starts = [0];
  #places: Map<string, number> | undefined;

  constructor(id: number, baths: SiteBath[], ados: ClusterAdo[]) {
    this.id = id;
    this.baths = baths;
    this.ados = ados.sort((a, b) => b.reach - a.reach);
    for (const { modes } of baths) this.starts.push((this.starts.at(-1) ?? 0) + modes.length);
  }

  /** The highest cost of an element that any of them keeps. */
  get reach(): number {
    return this.ados.length > 0 ? this.ados[0].reach : -1;
  }

  /** How many keep an element of this cost. */
  keeping(cost: number): number {
    let [low, high] = [0, this.ados.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ados[middle].reach >= cost) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Infinity for an ADO that is not among them. */
  placeOf(quanta: number[]): number {
    this.#places ??= new Map(this.ados.map((ado, place) => [String.fromCharCode(...ado.quanta), place]));
    return this.#places.get(String.fromCharCode(...quanta)) ?? Infinity;
  }
}

export interface AdoLimits {
  /** The highest cost that is kept. */
  budget: number;
  /** The least share of its cost that the first bond of a path pays. */
  firstBond: number;
  depth: number;
  maxExcitedBaths: number;
}

/** Sums of fractional weights must not fall on the wrong side of the depth by rounding. */
const ROUNDING = 1e-9;
const MOST_QUANTA = 1000;
/**
 * A coherence that spans many sites shares its quanta among as many clusters. Each further site of a cluster keeps
 * (1 − the best bond's share) to this power. These numbers were fitted to chains, FMO and B850, and only affect speed.
 */
const THINNING = 0.75;
const HEADROOM = 0.75;
const THINNEST = 0.1;
const TURNING = 0.4;

/** Makes the lists as they are needed, each from that of the cluster without its last site. */
export class ClusterLibrary {
  readonly limits: AdoLimits;
  readonly empty: ClusterAdos;
  readonly all: ClusterAdos[] = [];
  readonly #baths: SiteBath[];
  readonly #dephasing: Map<SiteBath, number>;
  readonly #distances: Distances;
  readonly #sides: number;
  readonly #span: number;
  readonly #longer: ClusterAdos[][] = [[]];
  readonly #onGrowth: (ados: number) => void;
  #count = 0;

  /** `onGrowth` is told how many ADOs the lists hold, and may throw. */
  constructor(
    baths: SiteBath[],
    conditions: Conditions,
    distances: Distances,
    limits: AdoLimits,
    onGrowth: (ados: number) => void,
  ) {
    this.#baths = baths;
    this.#dephasing = new Map(baths.map((bath) => [bath, dephasingRate(bath, conditions)]));
    this.limits = limits;
    this.#distances = distances;
    this.#sides = conditions.sides;
    this.#span = conditions.span;
    this.#onGrowth = onGrowth;
    this.empty = new ClusterAdos(0, [], [{ quanta: [], reach: limits.budget, damping: 0, rung: 0 }]);
    this.all.push(this.empty);
  }

  /** The list of a cluster that has one more site, with this bath. */
  extended(shorter: ClusterAdos, bath: number): ClusterAdos {
    const known = this.#longer[shorter.id][bath];
    if (known) return known;
    const baths = [...shorter.baths, this.#baths[bath]];
    const modes = baths.flatMap((one) => one.modes);
    // A path through m sites has m − 1 bonds.
    const least = Math.max(0, baths.length - 2 + this.limits.firstBond) * this.#distances.shortest;
    const slowestFirst = baths
      .flatMap((one) => one.modes.map((mode) => pacedOf(mode, one.modes, this.#span)))
      .map((paced, k) => ({ ...paced, k }))
      .sort((a, b) => a.pace - b.pace || b.mode.amplitude - a.mode.amplitude);
    const ados: ClusterAdo[] = [];
    const grow = (quanta: number[], from: number) => {
      for (let k = from; k < modes.length; k++) {
        const ado = this.#described(baths, slowestFirst, quanta.with(k, quanta[k] + 1));
        if (ado.reach < least) continue;
        ados.push(ado);
        this.#onGrowth(++this.#count);
        grow(ado.quanta, k);
      }
    };
    const none = this.#baths[bath].modes.map(() => 0);
    for (const { quanta } of shorter.ados) grow([...quanta, ...none], quanta.length);
    const made = new ClusterAdos(this.all.length, baths, ados);
    this.all.push(made);
    this.#longer.push([]);
    this.#longer[shorter.id][bath] = made;
    return made;
  }

  /**
   * A quantum keeps the share b² G G′ of the effect, with b² = sides · n |c| the square of its rung and G, G′ the
   * lifetimes above and below it. The slowest quanta come first. A negative reach is that of an ADO that is not kept.
   */
  #described(baths: SiteBath[], slowestFirst: Paced[], quanta: number[]): ClusterAdo {
    const alike: number[] = [];
    let below = 0;
    for (const bath of baths) below = Math.max(below, 1 / (this.#dephasing.get(bath) as number));
    let share = Math.max(THINNEST, 1 - this.#distances.strongest.share) ** (THINNING * (baths.length - 1));
    let damping = 0;
    let paces = 0;
    let rung = 0;
    for (const { k, mode, pace, decay } of slowestFirst) {
      const kind = mode.group[0];
      for (let quantum = 0; quantum < quanta[k]; quantum++) {
        alike[kind] = (alike[kind] ?? 0) + 1;
        damping += mode.decay;
        rung += mode.amplitude;
        // The first quantum of an oscillating mode may be in resonance with the system.
        const isResonant = pace > decay && alike[kind] === 1;
        const above = lifetime(paces + (isResonant ? decay : pace), this.#sides * rung);
        const lifetimes = above * (isResonant ? below : Math.max(above, HEADROOM * below));
        share *= Math.min(1, this.#sides * alike[kind] * mode.amplitude * lifetimes);
        paces += pace;
        below = lifetime(paces, this.#sides * rung);
      }
    }
    const reach = isAllowed(baths, quanta, this.limits) ? this.limits.budget - costOf(share) : -1;
    return { quanta, reach, damping, rung };
  }
}

/** Mode k of a cluster. Its pace is the rate at which its quanta lose step with the system, by decay or by turning. */
interface Paced {
  k: number;
  mode: SystemMode;
  pace: number;
  /** The same without the turning. The end of the run limits even a mode that never decays. */
  decay: number;
}

function pacedOf(mode: SystemMode, modes: SystemMode[], span: number): Omit<Paced, 'k'> {
  const decay = Math.hypot(mode.decay, 1 / span);
  return { mode, decay, pace: Math.hypot(decay, TURNING * rotationOf(mode, modes)) };
}

/** Whether the job's own limits on the quanta let an ADO be. */
export function isAllowed(baths: SiteBath[], quanta: number[], { depth, maxExcitedBaths }: AdoLimits): boolean {
  let k = 0;
  let weight = 0;
  let excited = 0;
  for (const { modes, weights, caps } of baths) {
    for (let own = 0, last = -1; own < modes.length; own++, k++) {
      if (quanta[k] > Math.min(caps[own], MOST_QUANTA)) return false;
      if (quanta[k] === 0) continue;
      weight += quanta[k] * weights[own];
      if (modes[own].bath !== last) excited++;
      last = modes[own].bath;
    }
  }
  return weight <= depth + ROUNDING && excited <= maxExcitedBaths;
}

/** G = 1/(damping + b² G): how long a state lasts on an endless ladder with rungs b, for b² = `square`. */
export function lifetime(damping: number, square: number): number {
  return 2 / (damping + Math.sqrt(damping ** 2 + 4 * square));
}
