// What a 2D spectrum takes, for plans, memory limits and progress.
import { TooLargeError } from '../../errors.js';
import { grouped } from '../../input/wording.js';
import type { Demands, TrialSize } from '../../run/task.js';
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

/** How many states of this length are propagated side by side. */
export function batchOf(length: number, states: number, device: keyof typeof BATCH_REALS): number {
  const most = Math.max(1, Math.floor(BATCH_REALS[device] / length));
  return Math.ceil(states / Math.ceil(states / most));
}

/** Reals in one ADO, and how many Hermitian states stand for all t₁. */
function shapesOf({ orientations: { axes, components }, times, bandwidth }: Extent) {
  const sites = axes[0].length;
  const cycles = (bandwidth * times[times.length - 1]) / (2 * Math.PI);
  return {
    kets: 2 * axes.length * sites,
    twoExcitons: 2 * axes.length * stateCount(sites, 2) * sites,
    ground: components.length,
    excited: components.length * sites ** 2,
    states: 2 * Math.min(times.length, Math.ceil(cycles + EXTRA_SKELETON)),
  };
}

/** Reals updated for each ADO, where L is applied `rate` times in a unit of time. */
export function stageCosts(extent: Extent, rate: number): Record<Stage, number> {
  const { kets, twoExcitons, ground, excited, states } = shapesOf(extent);
  const [scan, wait] = [extent.times, extent.waits].map(
    (times) => rate * times[times.length - 1] + LEAST_TERMS * times.length,
  );
  return {
    'first pulse': kets * scan,
    emission: kets * scan,
    'ground state': states * ground * wait,
    'excited-state absorption': twoExcitons * scan,
    'excited state': states * excited * wait,
  };
}

export function hierarchyDemands(extent: Extent): NonNullable<Demands['hierarchy']> {
  const { times, waits, orientations } = extent;
  const { twoExcitons, excited, states } = shapesOf(extent);
  const span = 2 * times[times.length - 1] + waits[waits.length - 1];
  const size = (dense: TrialSize): TrialSize => {
    const realsPerNode = Math.max(1, twoExcitons, excited * (batchOf(excited * dense.nodes || 1, states, 'cpu') || 1));
    const work = Object.values(stageCosts(extent, dense.applications / span)).reduce((sum, cost) => sum + cost);
    // The states of all t₁, as many detections, some that wait to be let go, and two copies of a batch.
    const hostRealsPerNode = 2.5 * states * excited + 2 * realsPerNode;
    return { ...dense, realsPerNode, hostRealsPerNode, applications: work / realsPerNode };
  };
  return {
    members: states * Math.max(1, orientations.components.length),
    span,
    fixedAdos: true,
    size: (_, dense) => size(dense),
  };
}
