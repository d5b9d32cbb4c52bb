// How far apart sites are for the hierarchy. A cost is −ln of a share of the answer, so costs add where shares multiply.
import { transformOf } from '../../bath/exponents.js';
import { complex } from '../../math/complex.js';
import { type SiteBath, type SiteSystem, siteEnergies } from './site-system.js';

/** What the costs depend on, beside the system. */
export interface Conditions {
  /** 2 for a density matrix, whose ket and bra both move and feel a bath; 1 for a ket. */
  sides: 1 | 2;
  span: number;
  /** The answer is a property of long times, so a weak bond matters however little crosses it within the span. */
  stationary: boolean;
  /** The least share of the answer that is kept, with 1 for the coherence across the strongest bond. */
  importance: number;
  /** The lowest kT of the baths. */
  temperature: number;
  /** The largest field of each drive. */
  fields: number[];
}

export interface Step {
  site: number;
  cost: number;
}

/** Costs are whole numbers of these parts of 1, so that equal paths cost the same in any order. */
const PARTS = 256;
/** A coherence samples its bath at this multiple of its own decay rate, which gives the rate of a Gaussian decay. */
const SAMPLING = 1.5;
/** The share of a gap between site energies that the baths are not counted on to bridge. */
const UNBRIDGED = 0.5;
/**
 * Given the time, a bond that sets the pace counts for at least this. Tunnelling through sites far from resonance may
 * outrun the hops onto them, and the search must meet it within its first steps.
 */
const LEAST_BEST = 0.1;

/** Even, so that half a cost is whole. */
export function costOf(share: number): number {
  return 2 * Math.round((-PARTS / 2) * Math.log(Math.min(1, share)));
}

/** The rate at which a coherence between sites with this bath decays: the root of Γ = 1/span + sides · Re C̃(1.5 Γ). */
export function dephasingRate({ parts }: SiteBath, { sides, span }: Conditions): number {
  const excess = (rate: number) =>
    parts.reduce((sum, part) => sum + sides * transformOf(part, complex(SAMPLING * rate)).re, 1 / span) - rate;
  let rate = 1 / span;
  while (excess(2 * rate) > 0) rate *= 2;
  for (let factor = Math.SQRT2; factor > 1.01; factor = Math.sqrt(factor))
    if (excess(factor * rate) > 0) rate *= factor;
  return rate;
}

/** The share left after one step there and back, along a chain with this coupling and this loss at each place. */
function stepShare(coupling: number, loss: number): number {
  return ((2 * coupling) / (loss + Math.hypot(loss, 2 * coupling))) ** 2;
}

interface Bond {
  ends: [number, number];
  /** Of H and the drives. */
  coupling: number;
  /** Of the channels. */
  rate: number;
}

/** The graph of a system's bonds, with the cost of each. */
export class Distances {
  /** No bond costs less. */
  readonly shortest: number;
  /** The coupling of that bond, times `sides`, and its share. */
  readonly strongest: { coupling: number; share: number };
  /** What it costs to stretch a coherence along each bond, and for a population to cross it within the span. */
  readonly #stretching: Step[][];
  readonly #crossing: Step[][];
  readonly #balls: { radius: number; steps: Step[] }[] = [];
  readonly #reached: Float64Array;

  constructor(system: SiteSystem, conditions: Conditions) {
    const { sides, span, stationary, temperature } = conditions;
    const rates = system.baths.map((bath) => dephasingRate(bath, conditions));
    const energies = siteEnergies(system);
    this.#stretching = energies.map(() => []);
    this.#crossing = energies.map(() => []);
    this.#reached = new Float64Array(energies.length).fill(Infinity);
    const bonds = bondsOf(system, conditions, weakestCoupling(system, conditions, Math.max(...rates))).map(
      ({ ends, coupling, rate }) => {
        const [a, b] = ends;
        const dephasing = (rates[system.bathOf[a]] + rates[system.bathOf[b]]) / 2;
        const gap = energies[a].re - energies[b].re;
        const hopping = ((2 * coupling ** 2) / dephasing) * span;
        const downhill = (drop: number) => (drop > 0 ? hopping * Math.min(1, drop / (2 * temperature)) : 0);
        this.#crossing[a].push({ site: b, cost: costOf(crossingShare(hopping, downhill(gap) + rate * span)) });
        this.#crossing[b].push({ site: a, cost: costOf(crossingShare(hopping, downhill(-gap) + rate * span)) });
        const loss = Math.hypot(dephasing, system.drives.length > 0 ? 0 : UNBRIDGED * gap);
        const share = Math.max(stepShare(sides * coupling, loss), rate / (rate + dephasing));
        return {
          ends,
          coupling: sides * coupling,
          share,
          lifetimes: stationary ? Infinity : Math.max(1, (loss * span) / 2),
        };
      },
    );
    bonds.sort((first, second) => second.share - first.share);
    this.strongest = bonds[0] ?? { coupling: 0, share: 0 };
    const best = Math.max(this.strongest.share, sides === 2 ? LEAST_BEST : 0) || 1;
    this.shortest = costOf(best);
    const necks = bottlenecks(bonds, energies.length);
    const weaker = energies.map(() => 0);
    for (let index = bonds.length - 1; index >= 0; index--) {
      const { ends, share, lifetimes } = bonds[index];
      const [a, b] = ends;
      // Where there is no better way round, weak bonds set the pace: their effects add up, and over many lifetimes.
      const together = share + Math.max(weaker[a], weaker[b]);
      const cost = costOf(Math.min(sides === 2 ? together * lifetimes : together, (share * best) / necks[index]));
      this.#stretching[a].push({ site: b, cost });
      this.#stretching[b].push({ site: a, cost });
      for (const end of ends) weaker[end] += share;
    }
  }

  /** The sites within `radius` of one, nearest first. The list may go on further. */
  around(site: number, radius: number): Step[] {
    if (!(this.#balls[site]?.radius >= radius)) {
      this.#balls[site] = { radius, steps: this.#spread(this.#stretching, [{ site, cost: 0 }], radius) };
    }
    return this.#balls[site].steps;
  }

  /** The cost of the largest population that each site is expected to get from these; Infinity past `radius`. */
  occupations(sources: Step[], radius: number): Float64Array {
    const costs = new Float64Array(this.#reached.length).fill(Infinity);
    for (const { site, cost } of this.#spread(this.#crossing, sources, radius)) costs[site] = cost;
    return costs;
  }

  /** Shortest paths, by Bellman and Ford with a queue. */
  #spread(graph: Step[][], sources: Step[], radius: number): Step[] {
    const reached = this.#reached;
    const queue: Step[] = [];
    const offer = (site: number, cost: number) => {
      if (cost > radius || cost >= reached[site]) return;
      reached[site] = cost;
      queue.push({ site, cost });
    };
    for (const { site, cost } of sources) offer(site, cost);
    for (const { site, cost } of queue) {
      if (cost === reached[site]) for (const next of graph[site]) offer(next.site, cost + next.cost);
    }
    const found = queue.filter(({ site, cost }) => cost === reached[site]);
    for (const { site } of found) reached[site] = Infinity;
    return found.sort((a, b) => a.cost - b.cost || a.site - b.site);
  }
}

/** The factor from site to site in a population that hops `hops` times each way, and `drift` times more forwards. */
function crossingShare(hops: number, drift: number): number {
  const middle = 1 + 2 * hops + drift;
  return (2 * (hops + drift)) / (middle + Math.sqrt(Math.max(0, middle ** 2 - 4 * hops * (hops + drift))));
}

/** A coupling J moves at most (2J · span)². Below this one, no element is kept for it, nor for all such together. */
function weakestCoupling(
  { sites, hamiltonian, width }: SiteSystem,
  { span, importance }: Conditions,
  dephasing: number,
) {
  let square = 0;
  for (const entries of hamiltonian) {
    for (const { row, column, re, im } of entries) if (row !== column) square = Math.max(square, re * re + im * im);
  }
  const least = importance * stepShare(Math.sqrt(square), Math.hypot(dephasing, UNBRIDGED * width));
  return Math.min(least, Math.sqrt(least / sites)) / (2 * span);
}

function bondsOf({ sites, hamiltonian, drives, jumps }: SiteSystem, { fields }: Conditions, weakest: number): Bond[] {
  const bonds = new Map<number, Bond>();
  const add = (row: number, column: number, coupling: number, rate: number) => {
    if (row === column || coupling + rate === 0) return;
    const ends: Bond['ends'] = row < column ? [row, column] : [column, row];
    const bond = bonds.get(ends[0] * sites + ends[1]) ?? { ends, coupling: 0, rate: 0 };
    bond.coupling += coupling / 2;
    bond.rate += rate;
    bonds.set(ends[0] * sites + ends[1], bond);
  };
  for (const entries of hamiltonian) {
    for (const { row, column, re, im } of entries)
      if (re * re + im * im >= weakest ** 2) add(row, column, Math.hypot(re, im), 0);
  }
  drives.forEach((drive, index) => {
    for (const { row, column, re, im } of drive.flat()) add(row, column, fields[index] * Math.hypot(re, im), 0);
  });
  for (const { row, column, re, im } of jumps.flat()) add(row, column, 0, re * re + im * im);
  return [...bonds.values()];
}

/** For each bond, best first: the share of the weakest bond on the best path between its ends (by Kruskal's method). */
function bottlenecks(bonds: { ends: [number, number]; share: number }[], sites: number): number[] {
  const parent = Array.from({ length: sites }, (_, site) => site);
  const members = parent.map(() => 1);
  const joinedAt = parent.map(() => 0);
  return bonds.map(({ ends, share }) => {
    let [a, b] = ends;
    let neck = share;
    while (a !== b && joinedAt[a] + joinedAt[b] > 0) {
      if (joinedAt[a] < joinedAt[b]) [a, b] = [b, a];
      [neck, a] = [joinedAt[a], parent[a]];
    }
    if (a === b) return neck;
    if (members[a] > members[b]) [a, b] = [b, a];
    [parent[a], joinedAt[a]] = [b, share];
    members[b] += members[a];
    return share;
  });
}
