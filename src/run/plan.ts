import type { Expansion, ExpansionSettings } from '../bath/types.js';
import type { Backend, BackendName } from '../engine/backend.js';
import { BackendPool } from '../engine/backend-pool.js';
import { describeError, TooLargeError, WebheomError } from '../errors.js';
import { modesOf } from '../hierarchy/system.js';
import { growTree } from '../hierarchy/tree.js';
import { tableWarnings } from '../job/doubts.js';
import { prepareJob } from '../job/prepare.js';
import type { LeadInput } from '../job/schema/leads.js';
import { finiteOrNull } from '../math/vector.js';
import { furtherAxes } from './convergence/axes.js';
import { SearchSpace } from './convergence/space.js';
import { type Discretisation, definitionOf, type HierarchySettings } from './discretisation.js';
import { jobSeconds, runSeconds } from './duration.js';
import { samplerOf } from './ensemble/disorder.js';
import { gridOf, jobAt, positionsOf } from './ensemble/grid.js';
import type { Environment } from './options.js';
import { pinnedDiscretisation, pinnedExpansions, poorExpansionWarnings } from './pinned.js';
import { type Setup, setUp, taskOf } from './setup.js';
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
  /** False when the hierarchy is too large for the memory, at the first point of a sweep or a later one. */
  fits: boolean;
  /** With the analysis, within a factor of three or so; null where it cannot be told. */
  seconds: number | null;
  runs: number;
  warnings: string[];
}

/** So many points of a sweep are planned, spread over it, since they may differ widely in size. */
const SAMPLED_POINTS = { pinned: 6, provisional: 3 };

export async function planJob(input: unknown, environment: Environment): Promise<Plan> {
  const job = await prepareJob(input, environment);
  const grid = gridOf(job);
  const pool = new BackendPool(environment);
  const planPoint = async (point: number) => {
    const atPoint = await prepareJob(jobAt(job, grid.axes, positionsOf(grid, point)), environment);
    // A sample of disorder lacks the symmetry of the job's own H, and may be far larger.
    const sample = samplerOf(atPoint, await taskOf(atPoint, environment))(0);
    return planRun(await setUp(sample, environment), pool);
  };
  try {
    const first = await planPoint(0);
    const plans = [first];
    const count = Math.min(grid.points, SAMPLED_POINTS[first.provisional ? 'provisional' : 'pinned']);
    for (let k = 1; k < count; k++) {
      // A point that is refused fails alone when the sweep runs, and takes no time.
      const plan = await planPoint(Math.round((k * (grid.points - 1)) / (count - 1))).catch((error) => {
        if (!(error instanceof WebheomError)) throw error;
      });
      if (plan) plans.push(plan);
    }
    const runs = grid.points * grid.samples;
    const seconds = jobSeconds(
      runs,
      plans.map((plan) => plan.seconds ?? Number.NaN),
    );
    return { ...first, runs, fits: plans.every(({ fits }) => fits), seconds: finiteOrNull(seconds) };
  } finally {
    await pool.dispose();
  }
}

async function planRun(setup: Setup, pool: BackendPool): Promise<Omit<Plan, 'runs'>> {
  if (setup.hierarchy) return planHierarchy({ ...setup, hierarchy: setup.hierarchy }, pool);
  const empty = { baths: [], hierarchy: null, provisional: false, ados: 0, bytes: 0, fits: true, warnings: [] };
  return { backend: 'cpu', device: setup.environment.platform.processor, ...empty, seconds: runSeconds(setup) };
}

async function planHierarchy(setup: HierarchySetup, pool: BackendPool): Promise<Omit<Plan, 'runs'>> {
  const pinned = await pinnedExpansions(setup);
  const exact = pinnedDiscretisation(setup, pinned);
  const discretisation = exact ?? (await (await SearchSpace.create(setup, pinned)).guess());
  const warnings = [...tableWarnings(setup.model), ...poorExpansionWarnings(pinned)];
  let size = sizing(setup, discretisation);
  const backend = await backendFor(setup, size, pool);
  let fits = true;
  try {
    size = thinnedSize(setup, discretisation, size, backend);
  } catch (error) {
    if (!(error instanceof TooLargeError) || (setup.hierarchy.refusedByPlan && exact)) throw error;
    // A search may end sooner than guessed, but not before its second tier.
    const least = { ...discretisation, hierarchy: { depth: 2 } };
    if (setup.hierarchy.refusedByPlan) guardSize(setup, sizing(setup, least), backend);
    warnings.push(describeError(error));
    fits = false;
  }
  const { filter } = discretisation.hierarchy;
  warnings.push(...pool.notices);
  if (filter) warnings.push('The filter will keep only some of these ADOs, and memory and time follow those.');
  const threads = setup.environment.threads ?? setup.environment.platform.threads;
  const exponents = discretisation.expansions.map((expansion) => expansion.exponents);
  // Windows are chosen afresh for each trial, which costs as much as an axis.
  const counted = [true, setup.job.baths.length > 0, setup.hierarchy.steps].filter(Boolean).length;
  const axes = exact ? 0 : counted + furtherAxes(setup).length;
  const seconds = runSeconds(setup, { size, exponents, backend: backend.name, speed: pool.speed, axes });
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
    fits,
    seconds: filter || /software/i.test(backend.device) ? null : seconds,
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
