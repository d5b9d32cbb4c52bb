// What a task with leads asks of the engine.

import { estimateApplications } from '../../engine/stepper/choose.js';
import { InputError } from '../../errors.js';
import { fermionicSize } from '../../hierarchy/fermionic.js';
import { spectralWidth } from '../../hierarchy/spectrum.js';
import { requireEven } from '../../job/orbitals.js';
import { entriesOf } from '../../math/complex-matrix.js';
import type { Model } from '../../model/model.js';
import type { Axis } from '../../run/convergence/axis.js';
import type { Discretisation } from '../../run/discretisation.js';
import type { Demands, TaskSetting, TrialSize } from '../../run/task.js';
import { settlingSpan } from '../stationary/settling.js';
import { completedLeads, expansionAxes, poorLeadWarnings } from './expansions.js';
import { fermionicSystemOf, topSupportOf } from './hierarchy.js';
import { lineWidthOf, requireOrbitals } from './scales.js';
import { steadyProducts } from './steady.js';

export interface LeadWork {
  /** The time propagated. Left out, the task solves linear systems. */
  span?: number;
  /** For such a task: how many products with the matrix of L a trial takes after its steady state, roughly. */
  products?: number;
  /** The result holds no product of two or more occupations, as ρ does. */
  oneParticle?: boolean;
}

const TRUNCATIONS = ['depth', 'lead_depth', 'weights', 'caps', 'levels', 'max_excited_baths'];
/** The matrix, its factors and the vectors of GMRES take as much memory as this many propagated states. */
const STATES_OF_A_SOLVER = 12;
/** A product with the matrix on the host takes as long as this many applications of L on a backend. */
const HOST_SLOWNESS = 8;
const WEAK_COUPLING = 0.17;
const COARSEST_STAND_IN = 0.2;
const FIRST_LEAD_DEPTH = 2;
const DEEPEST_LEADS = 12;

export function leadDemands(setting: TaskSetting<unknown>, work: LeadWork): NonNullable<Demands['hierarchy']> {
  const { job, model } = setting;
  const orbitals = requireOrbitals(model);
  const stray = Object.entries(job.hierarchy ?? {}).find(
    ([key, value]) => value !== undefined && !TRUNCATIONS.includes(key),
  );
  if (stray) {
    throw new InputError(
      `hierarchy.${stray[0]}`,
      'it does not apply to system.orbitals',
      'Use lead_depth, weights or caps',
    );
  }
  for (const { operator } of model.drives) requireEven(operator, 'drives');
  // Refuses a singular expansion before anything runs.
  poorLeadWarnings(setting);
  // Without interactions, the equations of one-particle averages close at the second tier.
  const isFree = entriesOf(orbitals.interactions).length + model.baths.length + model.channels.length === 0;
  const coupling = couplingOf(model);
  const isWeak = model.baths.length === 0 && coupling < WEAK_COUPLING;
  // At weak coupling, what a tier adds hardly depends on the fit.
  const fits = expansionAxes(setting).map((axis) => ({ ...axis, standInGap: isWeak ? COARSEST_STAND_IN : undefined }));
  return {
    members: 1,
    span: work.span ?? settlingSpan(model),
    stationary: work.span === undefined,
    fixedAdos: true,
    exactDepth: isFree && (work.oneParticle || orbitals.energies.size === 1) ? 2 : undefined,
    leastDepthRatio: isWeak ? Math.max(coupling, WEAK_COUPLING / 10) : undefined,
    likelyDepth: Math.round(1.6 + Math.log(job.tolerance) / Math.log(0.3 * coupling)),
    completed: job.leads && { leads: completedLeads(setting) },
    axes: [...fits, ...leadDepthAxes(setting)],
    size: (discretisation) => trialSize(setting, discretisation, work),
  };
}

/** Each tier of the leads is one more order in this number: γ/(γ + πkT), with γ the half width of a line. */
function couplingOf(model: Model): number {
  const slowest = Math.min(
    ...requireOrbitals(model).leads.map(({ band }) => (band ? Math.min(Math.PI * band.temperature, band.width) : 0)),
  );
  return 1 / (1 + (2 * slowest) / lineWidthOf(model)) || 0;
}

/** Baths often need a depth that the leads could not afford, and do not need. */
function leadDepthAxes({ job }: TaskSetting<unknown>): Axis[] {
  const { depth, lead_depth } = job.hierarchy ?? {};
  if (!job.leads || job.baths.length === 0 || depth !== undefined || lead_depth !== undefined) return [];
  return [
    {
      name: 'lead_depth',
      refine: (coarse, level) => ({
        ...coarse,
        hierarchy: { ...coarse.hierarchy, lead_depth: Math.min(coarse.hierarchy.depth, FIRST_LEAD_DEPTH + level) },
      }),
      reaches: (level) => FIRST_LEAD_DEPTH + level <= DEEPEST_LEADS,
      errorAtEnd: () => Infinity,
      leastDepth: (level) => FIRST_LEAD_DEPTH + level + 1,
      likelyLevel: () => 0,
    },
  ];
}

function trialSize(
  setting: TaskSetting<unknown>,
  discretisation: Discretisation,
  { span, products = 0 }: LeadWork,
): TrialSize {
  const { job, model } = setting;
  const { system, truncation } = fermionicSystemOf(
    { ...setting, job: { ...job, ...discretisation.pins } },
    discretisation,
  );
  const counted = fermionicSize(system, truncation, topSupportOf(model));
  const { ados, nodes, elements } = counted;
  const tiers = Math.min(truncation.depth, truncation.leadDepth);
  const size = { ados, nodes, edgesPerNode: 4 * Math.min(truncation.depth, tiers + truncation.weights.length) + 4 };
  const reals = Number.isFinite(nodes) ? (2 * elements) / nodes : 2;
  if (span === undefined) {
    return {
      ...size,
      realsPerNode: STATES_OF_A_SOLVER * reals,
      applications: (HOST_SLOWNESS * (steadyProducts(counted) + products)) / STATES_OF_A_SOLVER,
    };
  }
  const rates = system.leads.flatMap(({ exponents }) => exponents.pairs.map(({ plus }) => plus.rate));
  const fastest = (part: 're' | 'im') => tiers * Math.max(0, ...rates.map((rate) => Math.abs(rate[part])));
  const spectrum = { decay: fastest('re'), frequency: fastest('im') + frequencyOf(model) };
  return { ...size, realsPerNode: reals, applications: estimateApplications(spectrum, span, job.time?.step) };
}

/** The system's largest Bohr frequency, and the rate √(ΓW) at which particles first enter a band. */
function frequencyOf(model: Model): number {
  const squares = requireOrbitals(model).leads.map(({ band, couplings }) =>
    band ? couplings.length * band.strength * band.width : 0,
  );
  return spectralWidth(model.hamiltonian) + Math.sqrt(squares.reduce((sum, square) => sum + square, 0));
}
