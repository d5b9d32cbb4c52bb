// What a 2D spectrum takes, for plans, memory limits and progress.
import type { Exponents } from '../../bath/types.js';
import { TooLargeError } from '../../errors.js';
import { grouped } from '../../input/wording.js';
import type { Demands } from '../../run/task.js';
import { stateCount } from './excitons.js';
import type { Orientations } from './orientations.js';

export type Stage = 'first pulse' | 'emission' | 'ground state' | 'excited-state absorption' | 'excited state';

/** The sizes that the work depends on, beside the hierarchy's. */
export interface Extent {
  orientations: Orientations;
  times: number[];
  waits: number[];
  /** The width of the band of lines, as an angular frequency. */
  bandwidth: number;
}

/** Operators on two excitons are built as dense matrices, whose elements grow as the fourth power of the sites. */
const MOST_SITES = 48;
/** Applications of L that a propagation takes however short it is. */
const LEAST_TERMS = 11;
/** Detecting a state costs as much as this many applications, and a real of a block as much as so many of a dense ADO. */
const DETECTION_TERMS = 15;
const BLOCK_COST = 3;
/** The decay times of the slowest exponent after which the skeleton of the waiting time has shrunk. */
const FORGETTING = 10;
/** The skeleton of a band-limited signal has about this many times more than its bandwidth × duration / 2π. */
const EXTRA_SKELETON = 8;
/** Reals propagated side by side: what a processor's cache holds, and what keeps a GPU busy. */
const BATCH_REALS = { cpu: 4e5, gpu: 8e6 };

export function checkSites(sites: number): void {
  if (sites <= MOST_SITES) return;
  const elements = grouped(stateCount(sites, 2) * sites);
  throw new TooLargeError(
    'system',
    `${sites} sites have ${grouped(stateCount(sites, 2))} states of two excitons, and ${elements} elements in each ADO; a 2D spectrum takes ${MOST_SITES} sites at most`,
    'Take a part of the aggregate',
  );
}

/** How many members of this length are propagated side by side. */
export function batchOf(length: number, members: number, device: keyof typeof BATCH_REALS): number {
  const most = Math.max(1, Math.floor(BATCH_REALS[device] / length));
  return Math.ceil(members / Math.ceil(members / most));
}

/** The time over which the baths must remember. */
export function spanOf({ times, waits }: Extent): number {
  return 2 * times[times.length - 1] + waits[waits.length - 1];
}

/** Reals in one ADO of the kets, of the two-exciton blocks and of one member, and the members that stand for all t₁. */
function shapesOf({ orientations: { axes, components }, times, bandwidth }: Extent) {
  const sites = axes[0].length;
  const cycles = (bandwidth * times[times.length - 1]) / (2 * Math.PI);
  return {
    kets: 2 * axes.length * sites,
    twoExcitons: 2 * axes.length * stateCount(sites, 2) * sites,
    excited: sites ** 2,
    members: 2 * Math.max(1, components.length) * Math.min(times.length, Math.ceil(cycles + EXTRA_SKELETON)),
  };
}

/** Reals updated for each ADO, where L is applied `rate` times in a unit of time. */
export function stageCosts(extent: Extent, rate: number, baths: Exponents[]): Record<Stage, number> {
  const { times, waits } = extent;
  const { kets, twoExcitons, excited, members } = shapesOf(extent);
  const scan = rate * times[times.length - 1] + LEAST_TERMS * times.length;
  // Once the baths have forgotten the pulses, one member is left for each element of the density matrix.
  const memory = FORGETTING / Math.min(...baths.flatMap(({ modes }) => modes.map(({ decay }) => decay)));
  const last = waits[waits.length - 1];
  const early = Math.min(1, memory / last || 0);
  const waiting = (elements: number) =>
    elements *
      (early * members + (1 - early) * Math.min(members, elements)) *
      (rate * last + LEAST_TERMS * waits.length) +
    elements * members * DETECTION_TERMS * waits.length;
  return {
    'first pulse': BLOCK_COST * kets * scan,
    emission: BLOCK_COST * kets * scan,
    'ground state': waiting(1),
    'excited-state absorption': BLOCK_COST * twoExcitons * scan,
    'excited state': waiting(excited),
  };
}

export function hierarchyDemands(extent: Extent): NonNullable<Demands['hierarchy']> {
  const { twoExcitons, excited, members } = shapesOf(extent);
  const span = spanOf(extent);
  return {
    members,
    span,
    fixedAdos: true,
    size({ expansions }, dense) {
      const realsPerNode = Math.max(twoExcitons, excited * (batchOf(excited * dense.nodes, members, 'cpu') || 1));
      const costs = stageCosts(
        extent,
        dense.applications / span,
        expansions.map(({ exponents }) => exponents),
      );
      const work = Object.values(costs).reduce((sum, cost) => sum + cost);
      // The members of all t₁, half as many more detections, some that wait to be let go, and two copies of a batch.
      const hostRealsPerNode = 3 * members * excited + 2 * realsPerNode;
      return { ...dense, realsPerNode, hostRealsPerNode, applications: work / realsPerNode };
    },
  };
}
