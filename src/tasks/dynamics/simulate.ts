import type { HierarchyState, PropagationRequest, Trajectory } from '../../engine/propagation.js';
import { productState, TopReader } from '../../hierarchy/windows/states.js';
import { siteName } from '../../job/labels.js';
import { type Complex, complex } from '../../math/complex.js';
import type { MatrixEntry } from '../../math/complex-matrix.js';
import { initialState } from '../../run/initial-state.js';
import type { TaskContext } from '../../run/task.js';
import { type Request, requestOf, traceNormBound } from './request.js';
import type { DynamicsSpec } from './schema.js';

/**
 * At each time: the packed Hermitian parts of ρ, or the populations if ρ is not wanted; then the real and the imaginary
 * part of each observable, over its norm.
 */
export type Raw = Float64Array[];

/** A hierarchy with its initial state, and how to read its records. */
interface Prepared {
  propagate(request: PropagationRequest): Promise<Trajectory>;
  packed(sample: Float64Array): Float64Array;
  traceWith(operator: MatrixEntry[]): (sample: Float64Array) => Complex;
}

/** A poor truncation may overshoot the bound on ρ, but not by this factor. */
const DIVERGENCE_FACTOR = 3;
const MOST_LIVE_CURVES = 24;

export async function simulate(context: TaskContext<DynamicsSpec>): Promise<Raw> {
  const request = requestOf(context);
  const { propagate, packed, traceWith } = await (context.discretisation?.hierarchy.element_importance
    ? onWindows
    : onWholeAdos)(context, request);
  const populations = diagonalOf(request).map((entry) => traceWith([entry]));
  const observables = request.observables.map(({ entries }) => traceWith(entries));
  const rawOf = (sample: Float64Array) => {
    const state = request.withRho ? packed(sample) : Float64Array.from(populations, (read) => read(sample).re);
    if (observables.length === 0) return state;
    const all = new Float64Array(state.length + 2 * observables.length);
    all.set(state);
    all.set(
      observables.map((read) => read(sample)).flatMap(({ re, im }) => [re, im]),
      state.length,
    );
    return all;
  };
  const shown = sitesToShow(request);
  const { samples } = await propagate({
    times: context.times ?? [],
    ceiling: DIVERGENCE_FACTOR * traceNormBound(request),
    preview: {
      labels: shown.map((site) => siteName(context.job, site)),
      values: (sample) => shown.map((site) => populations[site](sample).re),
    },
    onSamples: ([values]) => values.length > 0 && context.onStop(() => values.map(rawOf)),
  });
  return samples[0].map(rawOf);
}

function diagonalOf({ sites }: Request): MatrixEntry[] {
  return Array.from({ length: sites }, (_, site) => ({ row: site, column: site, re: 1, im: 0 }));
}

/** Of many sites, those around the first that is occupied. */
function sitesToShow({ sites, parts }: Request): number[] {
  const count = Math.min(sites, MOST_LIVE_CURVES);
  const first = Math.max(0, Math.min(sites - count, (parts[0][0]?.row ?? 0) - MOST_LIVE_CURVES / 2));
  return Array.from({ length: count }, (_, k) => first + k);
}

async function onWindows(context: TaskContext<DynamicsSpec>, request: Request): Promise<Prepared> {
  const { selection, evolution } = await context.windows();
  const { parts, isRelaxed, withRho, observables } = request;
  const read = observables.flatMap(({ entries }) => entries);
  const reader = new TopReader(selection, withRho ? undefined : [...diagonalOf(request), ...read]);
  const state: HierarchyState = {
    members: parts.map((part) => productState(selection, evolution.equation.nodeStart, part, isRelaxed)),
  };
  return {
    propagate: (wanted) => evolution.propagate(state, { ...wanted, probes: reader.probes }),
    packed: (sample) => reader.packed(sample),
    traceWith: (operator) => reader.traceWith(operator),
  };
}

async function onWholeAdos(context: TaskContext<DynamicsSpec>, { sites: n }: Request): Promise<Prepared> {
  const heom = await context.heom();
  // ρ = A + iB, and each is packed as Re + Im.
  const elementOf = (sample: Float64Array, i: number, j: number) => {
    const [along, across] = [sample[i * n + j], sample[j * n + i]];
    const [alongB = 0, acrossB = 0] = [sample[(n + i) * n + j], sample[(n + j) * n + i]];
    return complex((along + across - alongB + acrossB) / 2, (along - across + alongB + acrossB) / 2);
  };
  return {
    propagate: (wanted) => heom.propagate(initialState(context.model, heom), wanted),
    packed: (sample) => sample,
    traceWith: (operator) => (sample) => {
      const sum = complex(0);
      for (const { row, column, re, im } of operator) {
        const element = elementOf(sample, column, row);
        sum.re += re * element.re - im * element.im;
        sum.im += re * element.im + im * element.re;
      }
      return sum;
    },
  };
}
