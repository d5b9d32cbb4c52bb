import * as z from 'zod';
import { storedWith } from '../../engine/stored.js';
import { InputError, TooLargeError } from '../../errors.js';
import { addScaled, type ComplexMatrix, entriesOf, isDiagonal, scaled } from '../../math/complex-matrix.js';
import { TERMS } from '../../math/panel.js';
import { nodeTimes } from '../../math/panel-row.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Task, TaskContext, TaskSetting } from '../../run/task.js';
import { columnWeights, initialDensity } from '../../solvers/maps/initial.js';
import {
  initialConditions,
  mapObservables,
  type PropagatedMap,
  panelCount,
  projectedElements,
  projectedMatrix,
  propagateMap,
  requireMapTimes,
  storedMap,
  visibleRate,
} from '../../solvers/maps/propagate-map.js';
import { panelGrid } from '../../solvers/maps/smooth-map.js';
import { pace } from '../../solvers/steps.js';
import {
  analyseSeries,
  criticalRatio,
  type SampledSeries,
  type SeriesAnalysis,
  type SeriesSettings,
  scaledTerms,
} from './analyse.js';
import { extendedEquation } from './extended-equation.js';
import type { MapSeries } from './recursion.js';
import type { TclSeriesSpec } from './schema.js';

export type TclSeriesOutput = SeriesAnalysis;

interface Raw {
  exact: PropagatedMap;
  series: SampledSeries;
  criterion: SeriesSettings['criterion'];
}

const KIND = { projector: 'populations', bath: 'relaxed' } as const;
/** The recursion cancels many digits, so the stepper works at the limit of double precision. */
const ACCURACY = 1e-14;
/** The size of U₂ at the working scale. The orders then stay within a few powers of ten of each other. */
const SECOND_ORDER_SIZE = 4;
const MOST_NUMBERS = 1e8;

function intersiteCoupling({ size, re, im }: ComplexMatrix): ComplexMatrix {
  const offDiagonal = (part: Float64Array) => part.map((value, k) => (k % (size + 1) === 0 ? 0 : value));
  return { size, re: offDiagonal(re), im: offDiagonal(im) };
}

function criterionOf({ spec, job }: TaskSetting<TclSeriesSpec>): SeriesSettings['criterion'] {
  const { order = 10, threshold = job.units === 'natural' ? 1e-3 : undefined } = spec.criterion ?? {};
  return { order, threshold };
}

async function propagateSeries(context: TaskContext<TclSeriesSpec>): Promise<SampledSeries> {
  const { hamiltonian } = context.model;
  const sites = hamiltonian.size;
  const coupling = intersiteCoupling(hamiltonian);
  const uncoupled = await context.heom({ hamiltonian: addScaled(hamiltonian, coupling, -1) });
  const start = uncoupled.prepare(initialConditions(sites, KIND));
  const elements = projectedElements(sites, KIND.projector);
  const run = async (order: number, scale: number, times: number[], stage: string): Promise<MapSeries[]> => {
    const numbers = 2 * times.length * (order + 1) * sites ** 3;
    if (numbers > MOST_NUMBERS) {
      const problem = `${order} orders at ${times.length} times are ${numbers} numbers, and the limit is ${MOST_NUMBERS}`;
      throw new TooLargeError('task.order', problem, 'Lower the order, shorten time.end or widen time.output_step');
    }
    const probes = Array.from({ length: order + 1 }, (_, n) => n * uncoupled.equation.nodes);
    const extended = uncoupled.withEquation(extendedEquation(uncoupled.equation, scaled(coupling, scale), order));
    const { samples } = await extended.propagate(start, { times, derivatives: 1, probes, accuracy: ACCURACY, stage });
    const byOrder = (sample: Float64Array) =>
      probes.map((_, n) => projectedMatrix(sample, elements, probes.length * sites ** 2, n * sites ** 2));
    return times.map((_, t) => ({ values: byOrder(samples[0][t]), slopes: byOrder(samples[1][t]) }));
  };

  const times = requireMapTimes(context);
  const end = times[times.length - 1];
  const nodes = nodeTimes(end, panelGrid(end, visibleRate(context)).count);
  const trial = 1 / (end * largestMagnitude([...coupling.re, ...coupling.im]));
  const second = await run(2, trial, nodes, 'Finding the scale of the series');
  const scale =
    trial * Math.sqrt(SECOND_ORDER_SIZE / largestMagnitude(second.map(({ values }) => largestMagnitude(values[2]))));
  // Nearer to resonance than U₂ lets on, a large coupling would only make the equation fast.
  const working = Math.min(scale, visibleRate(context) * trial * end);
  const merged = [...new Set([...times, ...nodes])].sort((a, b) => a - b);
  const all = await run(context.spec.order, working, merged, 'Propagating the extended hierarchy');
  const byTime = new Map(merged.map((time, k) => [time, all[k]]));
  const at = (wanted: number[]) => wanted.flatMap((time) => byTime.get(time) ?? []);
  return { scale: working, times, atTimes: at(times), atNodes: at(nodes) };
}

export const task: Task<TclSeriesSpec, Raw, TclSeriesOutput> = {
  takes: ['drop_common_bath', 'exponents'],
  stored: {
    version: 1,
    shape: () =>
      z.object({
        exact: storedMap(),
        series: storedWith<SampledSeries>('scale', 'times', 'atTimes', 'atNodes'),
        criterion: storedWith<Raw['criterion']>('order'),
      }),
  },

  demands(setting) {
    const { model, job, spec } = setting;
    const times = requireMapTimes(setting);
    if (isDiagonal(model.hamiltonian)) {
      throw new InputError(
        'system',
        'has no coupling between sites to expand in',
        'Give the Hamiltonian an off-diagonal element',
      );
    }
    if (job.initial?.bath === 'thermal') {
      throw new InputError(
        'initial.bath',
        'is thermal, but the series starts from a relaxed bath',
        'Write relaxed, or leave it out',
      );
    }
    if (spec.criterion && criterionOf(setting).order >= spec.order) {
      const problem = `${spec.order} leaves no partial sum above the criterion's order, ${criterionOf(setting).order}`;
      throw new InputError('task.order', problem, 'Raise it, or lower task.criterion.order');
    }
    columnWeights(initialDensity(setting), KIND.projector);
    const members = model.hamiltonian.size * (spec.order + 1);
    // The recursion multiplies every pair of orders at every sample, and each partial sum is then integrated.
    const perSample = spec.order ** 2 * (1500 + 10 * model.hamiltonian.size ** 3);
    return {
      hierarchy: { members, span: times[times.length - 1], fixedAdos: true, doublePrecision: true },
      work: ({ exponents }) => ({
        propagations: 2,
        analysis: perSample * (times.length + TERMS * panelCount(setting, exponents)),
      }),
    };
  },

  async simulate(context) {
    const exact = await propagateMap(context, KIND);
    return { exact, series: await propagateSeries(context), criterion: criterionOf(context) };
  },

  // The map, the critical coupling, and each term relative to the second order, or to itself once it is larger.
  // A term of order N is like a product of N/2 rates, so it may err N/2 times as much as one.
  observables({ exact, series, criterion }) {
    const { terms, errors } = scaledTerms(series);
    const second = largestMagnitude(terms.map((all) => largestMagnitude(all[2]))) / series.scale ** 2;
    const relative = terms[0].flatMap((_, order) => {
      const own = Math.max(
        ...[terms.map((all) => largestMagnitude(all[order])), errors.map((all) => 1e6 * all[order])].map(
          largestMagnitude,
        ),
      );
      const unit = Math.max(own, second * series.scale ** order);
      const shape = terms.flatMap((all) => Array.from(all[order], (value) => value / unit));
      return [Math.log(unit / series.scale ** order), ...shape].map((value) => value / Math.max(1, order / 2));
    });
    return [...mapObservables(exact), ...relative, Math.log(criticalRatio(series, criterion) ?? 1)];
  },

  analyse({ exact, series, criterion }, context) {
    const { model, job } = context;
    const strongest = largestMagnitude(
      entriesOf(intersiteCoupling(model.hamiltonian)).map(({ re, im }) => Math.hypot(re, im)),
    );
    const initial = columnWeights(initialDensity(context), KIND.projector).re;
    const settings = { initial, tolerance: job.tolerance, coupling: strongest / model.units.energy, criterion };
    return pace(analyseSeries(series, exact, settings, context.warn), (fraction) => context.progress({ fraction }));
  },

  averages() {
    const problem = 'does not apply to tcl-series: whether a series converges is a property of one Hamiltonian';
    throw new InputError('disorder', problem, 'Remove it, or sweep the site energies');
  },
};
