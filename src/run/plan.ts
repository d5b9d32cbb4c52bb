import type { Expansion, ExpansionSettings } from '../bath/types.js';
import type { Backend, BackendName } from '../engine/backend.js';
import { BackendPool } from '../engine/backend-pool.js';
import { describeError, TooLargeError } from '../errors.js';
import { modesOf } from '../hierarchy/system.js';
import { growTree } from '../hierarchy/tree.js';
import { tableWarnings } from '../job/doubts.js';
import { prepareJob } from '../job/prepare.js';
import type { LeadInput } from '../job/schema/leads.js';
import { SearchSpace } from './convergence/space.js';
import { type Discretisation, definitionOf, type HierarchySettings } from './discretisation.js';
import { ensembleSize, firstPointOf } from './ensemble/grid.js';
import type { Environment } from './options.js';
import { pinnedDiscretisation, pinnedExpansions, poorExpansionWarnings } from './pinned.js';
import { setUp } from './setup.js';
import { backendFor, bytesOn, guardSize, type HierarchySetup, type Sizing, sizing } from './sizing.js';

/** What a job would take. For a sweep or an ensemble, `seconds` covers all `runs` and the rest is of the first. */
export interface Plan {
  backend: BackendName;
  device: string;
  /** C(t) = upᵀ exp(−Γt) down for each bath, with Γ's diagonal in `modes` and the rest in `links`; per time unit. */
  baths: ({ expansion: ExpansionSettings; error: number } & Expansion['exponents'])[];
  /** The expansion of each of the job's `leads`, if it has any; null where a lead gives its own exponents. */
  leads?: (LeadInput['expansion'] | null)[];
  /** Null for a task without a hierarchy. */
  hierarchy: HierarchySettings | null;
  /** True when a search will settle the hierarchy or an expansion: the figures are then a guess at its last trial. */
  provisional: boolean;
  /** With a filter, those of the full tree. */
  ados: number;
  bytes: number;
  /** Within a factor of three or so; null where it cannot be told. */
  seconds: number | null;
  runs: number;
  warnings: string[];
}

/** Seconds per real of the state per application of L, on one thread or on a mid-range GPU. */
const SECONDS_PER_REAL = { cpu: 3e-9, gpu: 1e-10 };
/** Building the tree and its tables, and touching the memory for the first time. */
const SETUP_SECONDS_PER_REAL = 8e-8;
const SEARCH_COST = 3;

export async function planJob(input: unknown, environment: Environment): Promise<Plan> {
  const job = await prepareJob(input, environment);
  const runs = ensembleSize(job);
  const setup = await setUp(await prepareJob(firstPointOf(job), environment), environment);
  const device = environment.platform.processor;
  const empty = { baths: [], hierarchy: null, provisional: false, ados: 0, bytes: 0, seconds: null, warnings: [] };
  if (!setup.hierarchy) return { backend: 'cpu', device, runs, ...empty };
  const pool = new BackendPool(environment);
  try {
    const plan = await planHierarchy({ ...setup, hierarchy: setup.hierarchy }, pool);
    return { ...plan, runs, seconds: plan.seconds && runs * plan.seconds };
  } finally {
    await pool.dispose();
  }
}

async function planHierarchy(setup: HierarchySetup, pool: BackendPool): Promise<Omit<Plan, 'runs'>> {
  const pinned = await pinnedExpansions(setup);
  const exact = pinnedDiscretisation(setup, pinned);
  const discretisation = exact ?? (await (await SearchSpace.create(setup, pinned)).guess());
  const warnings = [...tableWarnings(setup.model), ...poorExpansionWarnings(pinned)];
  let size = sizing(setup, discretisation);
  const backend = await backendFor(setup, size, pool);
  try {
    size = thinnedSize(setup, discretisation, size, backend);
  } catch (error) {
    if (!(error instanceof TooLargeError)) throw error;
    warnings.push(describeError(error));
  }
  const { filter } = discretisation.hierarchy;
  if (filter) warnings.push('The filter will keep only some of these ADOs, and memory and time follow those.');
  const threads = setup.environment.threads ?? setup.environment.platform.threads;
  const perReal = backend.name === 'cpu' ? SECONDS_PER_REAL.cpu / threads : SECONDS_PER_REAL.gpu;
  const oneRun = size.nodes * size.realsPerNode * (SETUP_SECONDS_PER_REAL + size.applications * perReal);
  const seconds = 0.1 + oneRun * (exact ? 1 : SEARCH_COST);
  const finite = (value: number) => Math.min(Math.round(value), Number.MAX_VALUE);
  return {
    backend: backend.name,
    device:
      backend.name === 'cpu' ? `${setup.environment.platform.processor}, up to ${threads} threads` : backend.device,
    baths: discretisation.expansions.map(({ settings, error, exponents }) => ({
      expansion: settings,
      error,
      ...exponents,
    })),
    ...(setup.job.leads && {
      leads: (discretisation.pins?.leads ?? setup.job.leads).map(({ expansion }) => expansion ?? null),
    }),
    hierarchy: discretisation.hierarchy,
    provisional: !exact,
    ados: finite(size.ados),
    bytes: finite(bytesOn(backend, size)),
    seconds: filter || !Number.isFinite(seconds) || /software/i.test(backend.device) ? null : seconds,
    warnings,
  };
}

/** How many ADOs `importance` keeps shows only when the tree is built. */
function thinnedSize(setup: HierarchySetup, discretisation: Discretisation, size: Sizing, backend: Backend): Sizing {
  const check = guardSize(setup, size, backend);
  if (!discretisation.hierarchy.importance) return size;
  const { system, allowed } = definitionOf(setup.model, discretisation, setup.hierarchy, check);
  const ados = growTree(modesOf(system).length, allowed()).count;
  return { ...size, ados, nodes: setup.hierarchy.translationSymmetry ? ados / system.hamiltonian.size : ados };
}
