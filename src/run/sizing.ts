// What a hierarchy will take, and whether it fits.

import type { Backend } from '../engine/backend.js';
import type { BackendPool } from '../engine/backend-pool.js';
import { describeBytes, type HierarchySize, hostBytes, totalBytes } from '../engine/footprint.js';
import { estimateApplications } from '../engine/stepper/choose.js';
import { TooLargeError } from '../errors.js';
import { localTerms } from '../hierarchy/local-terms.js';
import { estimateSpectrum, extentWithin } from '../hierarchy/spectrum.js';
import { modesOf } from '../hierarchy/system.js';
import { alternatives } from '../input/wording.js';
import { type Discretisation, openSystemOf, sizeOf, truncationOf } from './discretisation.js';
import type { Setup } from './setup.js';
import type { Demands } from './task.js';
import { windowSize } from './windows.js';

export type HierarchySetup = Setup & { hierarchy: NonNullable<Demands['hierarchy']> };

/** Beyond this the tables' 32-bit indices would overflow. */
const MOST_ADOS = 5e7;
/** Single precision cannot support a tighter `tolerance`. */
const SINGLE_PRECISION_TOLERANCE = 1e-4;

export interface Sizing extends HierarchySize {
  /** `importance` or `filter` will keep only some of the ADOs. */
  thinned: boolean;
  applications: number;
  /** Set for windows, which have been counted: why they do not fit, if they do not. */
  windows?: { refusal?: TooLargeError };
}

export function sizing(setup: HierarchySetup, discretisation: Discretisation): Sizing {
  const { model, job, hierarchy: demands } = setup;
  if (discretisation.hierarchy.element_importance) return { ...windowSize(setup, discretisation), thinned: false };
  const { form = 'density', span } = demands;
  const system = openSystemOf(model, discretisation, demands);
  const modes = modesOf(system);
  const extent = extentWithin(modes, truncationOf(model, discretisation));
  const spectrum = estimateSpectrum(system, modes, form, localTerms(system, form), extent);
  const dense = {
    ...sizeOf(model, discretisation, demands),
    thinned: Boolean(discretisation.hierarchy.importance || discretisation.hierarchy.filter),
    applications: estimateApplications(spectrum, span, job.time?.step, model.drives),
  };
  return { ...dense, ...demands.size?.(discretisation, dense) };
}

export function backendFor({ job, hierarchy }: HierarchySetup, size: Sizing, pool: BackendPool): Promise<Backend> {
  // A filter's live set passes through the host at every step, so a GPU would gain nothing.
  const onProcessor = hierarchy.doublePrecision || job.tolerance < SINGLE_PRECISION_TOLERANCE || job.hierarchy?.filter;
  return pool.choose({
    reals: size.nodes * size.realsPerNode,
    applications: size.applications,
    cpuBytes: totalBytes(size, 8),
    memory: job.budget?.memory_gb && 1e9 * job.budget.memory_gb,
    doublePrecision: Boolean(onProcessor),
  });
}

export function bytesOn({ precision }: Backend, size: HierarchySize): number {
  return totalBytes(size, precision === 'double' ? 8 : 4);
}

/** Refuses a hierarchy that cannot fit. Returns a check for one whose size shows only as it is built. */
export function guardSize(
  { job, environment, hierarchy }: Setup,
  size: Sizing,
  backend: Backend,
): (ados: number) => void {
  if (size.windows?.refusal) throw size.windows.refusal;
  if (size.windows) return () => {};
  const budget = job.budget?.memory_gb;
  const memory = budget ? budget * 1e9 : environment.platform.memory;
  const one = { ...size, ados: 1, nodes: Number.isFinite(size.ados) ? size.nodes / size.ados : 1 };
  const limits = [
    {
      bytes: budget ? bytesOn(backend, one) : hostBytes(one, backend),
      most: memory,
      reason: budget ? 'of budget.memory_gb' : 'that this machine can spare',
    },
  ];
  const fitting = Math.min(MOST_ADOS, ...limits.map(({ bytes, most }) => most / bytes));
  const check = (ados: number) => {
    if (ados <= fitting) return;
    const shown = Number.isFinite(ados) ? ados : MOST_ADOS;
    const count = shown < 1e12 ? shown.toLocaleString('en-US') : shown.toExponential(1);
    const subject = `${size.thinned || shown !== ados ? 'at least ' : ''}${count} ADOs`;
    const limit = limits.findLast(({ bytes, most }) => shown * bytes > most);
    const problem = limit
      ? `${subject} need ${describeBytes(shown * limit.bytes)}, more than the ${describeBytes(limit.most)} ${limit.reason}`
      : `${subject} pass the limit of ${MOST_ADOS.toLocaleString('en-US')}`;
    const keys = job.leads
      ? ['lead_depth']
      : [
          'weights',
          'max_excited_baths',
          hierarchy?.fixedAdos ? [] : 'filter',
          hierarchy?.windows ? 'element_importance' : [],
        ].flat();
    throw new TooLargeError(
      'hierarchy.depth',
      problem,
      `Lower the depth, or thin the hierarchy with ${alternatives(keys)}`,
    );
  };
  if (!size.thinned) check(size.ados);
  return check;
}
