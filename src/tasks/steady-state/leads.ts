// The task for `system.orbitals`.
import { storedNumber, storedNumbers } from '../../engine/stored.js';
import { scattered, valuesOf } from '../../hierarchy/block-states.js';
import { upOf } from '../../hierarchy/tree.js';
import { fockObservablesOf } from '../../job/orbitals.js';
import { packHermitian, scaled } from '../../math/complex-matrix.js';
import type { Task, TaskContext, TaskSetting } from '../../run/task.js';
import { leadDemands } from '../../solvers/leads/demands.js';
import type { LeadHierarchy } from '../../solvers/leads/hierarchy.js';
import {
  LEAD_MEANS,
  leadOutputOf,
  type SettledLeads,
  settleLeads,
  storedSettledLeads,
  watchedOfLeads,
} from '../../solvers/leads/output.js';
import { requireOrbitals } from '../../solvers/leads/scales.js';
import { leadStartOf, leadVerdictOn, SteadyLeads } from '../../solvers/leads/steady.js';
import { heatCurrents, negligibleHeatOf, watchedHeat } from './heat.js';
import { describeState, STEADY_MEANS, type SteadyStateOutput } from './output.js';
import type { SteadyStateSpec } from './schema.js';

interface Raw extends SettledLeads {
  /** Into each bath, in engine units. */
  heat: number[];
  negligibleHeat: number;
}

function observablesIn({ spec, model }: TaskSetting<SteadyStateSpec>) {
  return fockObservablesOf(spec.observables, requireOrbitals(model).energies.size);
}

export const task: Task<SteadyStateSpec, Raw, SteadyStateOutput> = {
  takes: ['exponents'],
  stored: {
    version: 1,
    shape: () => storedSettledLeads().extend({ heat: storedNumbers(), negligibleHeat: storedNumber() }),
  },

  demands(setting) {
    leadStartOf(setting);
    observablesIn(setting);
    return { hierarchy: leadDemands(setting, {}) };
  },

  async simulate(context) {
    const steady = await SteadyLeads.of(context);
    const { state, settled } = await settleLeads(steady, context);
    return {
      ...settled,
      heat: heatOf(steady.hierarchy, state, settled, context),
      negligibleHeat: negligibleHeatOf(context.model),
    };
  },

  observables: (raw) => [
    ...packHermitian(raw.rho),
    ...watchedOfLeads(raw),
    ...watchedHeat(raw.heat, raw.negligibleHeat),
  ],

  async analyse(raw, context) {
    return {
      ...describeState(raw.rho, raw.heat, observablesIn(context), context),
      ...leadOutputOf(raw, context),
      ...(await leadVerdictOn(raw, context)),
    };
  },

  averages: () => ({ grids: [], means: [...STEADY_MEANS, ...LEAD_MEANS] }),
};

function heatOf(
  hierarchy: LeadHierarchy,
  state: Float64Array,
  { rho }: SettledLeads,
  { model, exponents }: TaskContext<unknown>,
): number[] {
  if (model.baths.length === 0) return [];
  const matrixOf = (ado: number) =>
    scattered(valuesOf(hierarchy, state, ado), hierarchy.elementsOf(ado), hierarchy.size);
  const firstTier = (mode: number) => {
    const ado = upOf(hierarchy.tree, 0, mode);
    return ado < 0 ? undefined : matrixOf(ado);
  };
  const fields = hierarchy.leadIndices.flatMap(({ ado, operator, up }) =>
    ado < 0 ? [] : { operator, field: scaled(matrixOf(ado), up) },
  );
  return heatCurrents(model, exponents, rho, firstTier, fields);
}
