// The task for `system.orbitals`.
import * as z from 'zod';
import { storedNumber, storedNumbers, storedReals } from '../../engine/stored.js';
import { DivergenceError, TooLargeError } from '../../errors.js';
import { gathered, scattered, traceWeights } from '../../hierarchy/block-states.js';
import { LIMITS } from '../../input/limits.js';
import { grouped } from '../../input/wording.js';
import { fockObservablesOf } from '../../job/orbitals.js';
import { requireTimes } from '../../job/times.js';
import { entriesOf, rowSumNorm, rowsOf } from '../../math/complex-matrix.js';
import { bilinear } from '../../math/lanczos.js';
import { largestMagnitude } from '../../math/vector.js';
import { occupationsOf } from '../../model/fock.js';
import { requireInitial } from '../../run/initial-state.js';
import type { Task, TaskContext, TaskSetting } from '../../run/task.js';
import { leadDemands } from '../../solvers/leads/demands.js';
import {
  CurrentMeter,
  type LeadHierarchy,
  leadHierarchyOf,
  negligibleCurrentOf,
  relativeToLargest,
} from '../../solvers/leads/hierarchy.js';
import { requireOrbitals } from '../../solvers/leads/scales.js';
import type { DynamicsSpec } from './schema.js';
import { type AnyDynamicsOutput, warnIfNegative } from './task.js';

/** What is kept of one time. */
interface Sample {
  populations: number[];
  currents: number[];
  /** Tr(A ρ) / ‖A‖ for each observable, as (re, im). */
  means: number[];
  /** The stored elements of ρ; none under `rho: false`. */
  top: Float64Array;
}

interface Raw {
  samples: Sample[];
  /** Which elements `top` holds. */
  row: number[];
  column: number[];
  negligibleCurrent: number;
}

/** No element of ρ(t) can exceed the trace norm of ρ(0). A poor truncation may overshoot, but not by this factor. */
const DIVERGENCE_FACTOR = 3;
/** The most reals of ρ and the first tier that are recorded over all times. */
const MOST_RECORDED = 3e8;

function observablesIn({ spec, model }: TaskSetting<DynamicsSpec>) {
  const all = fockObservablesOf(spec.observables, requireOrbitals(model).energies.size);
  return all.map(([name, operator]) => ({ name, operator, norm: rowSumNorm(operator) || 1 }));
}

function refuseTooMany(times: number, each: number, most: number, what: string): void {
  if (times * each <= most) return;
  const problem = `${grouped(times)} times with ${grouped(each)} ${what} each are more than the limit of ${grouped(most)}`;
  throw new TooLargeError('time.output_step', problem, 'Take a longer output_step, which does not affect accuracy');
}

export const task: Task<DynamicsSpec, Raw, AnyDynamicsOutput> = {
  takesDrives: true,
  takes: ['time.points', 'exponents'],

  stored: {
    version: 1,
    shape: () =>
      z.object({
        samples: z.array(
          z.object({
            populations: storedNumbers(),
            currents: storedNumbers(),
            means: storedNumbers(),
            top: storedReals(),
          }),
        ),
        row: storedNumbers(),
        column: storedNumbers(),
        negligibleCurrent: storedNumber(),
      }),
  },

  demands(setting) {
    const times = requireTimes(setting.times);
    const { size } = requireInitial(setting.model).density;
    refuseTooMany(times.length, setting.spec.rho === false ? size : size ** 2, LIMITS.resultElements, 'elements of ρ');
    observablesIn(setting);
    return { hierarchy: leadDemands(setting, { span: times[times.length - 1] }) };
  },

  async simulate(context) {
    const { model, times = [], onStop } = context;
    const hierarchy = await leadHierarchyOf(context);
    const elements = hierarchy.elementsOf(0);
    const { probes, read } = readerOf(hierarchy, context);
    const { density } = requireInitial(model);
    const ceiling = DIVERGENCE_FACTOR * entriesOf(density).reduce((sum, { re, im }) => sum + Math.hypot(re, im), 0);
    const kept = new WeakMap<Float64Array, Sample>();
    const sampleOf = (record: Float64Array) => {
      const sample = kept.get(record) ?? read(record);
      kept.set(record, sample);
      return sample;
    };
    const rawOf = (records: Float64Array[]) => ({
      samples: records.map(sampleOf),
      row: Array.from(elements.row),
      column: Array.from(elements.column),
      negligibleCurrent: negligibleCurrentOf(model),
    });
    let checked = 0;
    const evolution = await context.blocks(hierarchy.equation, { ados: hierarchy.ados });
    const { samples } = await evolution.propagate(
      { members: [gathered(density, elements)] },
      {
        times,
        probes,
        preview: {
          labels: Array.from({ length: requireOrbitals(model).energies.size }, (_, i) => `orbital ${i + 1}`),
          values: (record) => occupationsOf(sampleOf(record).populations),
        },
        onSamples([records]) {
          for (; checked < records.length; checked++) {
            if (largestMagnitude(records[checked].subarray(0, 2 * elements.row.length)) <= ceiling) continue;
            const remedy =
              'The truncation is unstable: raise hierarchy.depth, add expansion terms, or leave both out to have them converged';
            throw new DivergenceError(times[checked], remedy);
          }
          if (records.length > 0) onStop(() => rawOf(records));
        },
      },
    );
    return rawOf(samples[0]);
  },

  observables: ({ samples, negligibleCurrent }) => [
    ...samples.flatMap(({ populations, means, top }) => [
      ...populations,
      ...occupationsOf(populations),
      ...means,
      ...top,
    ]),
    ...relativeToLargest(
      samples.flatMap(({ currents }) => currents),
      negligibleCurrent,
    ),
  ],

  analyse({ samples, row, column }, context) {
    const { spec, model, times = [] } = context;
    const { size } = model.hamiltonian;
    const populations = samples.map((sample) => sample.populations);
    warnIfNegative(populations, times, context);
    const states = spec.rho === false ? [] : samples.map(({ top }) => scattered(top, { row, column }, size));
    const rho = { re: states.map(({ re }) => rowsOf(re, size)), im: states.map(({ im }) => rowsOf(im, size)) };
    const observed = observablesIn(context).map(({ name, norm }, k) => {
      const [re, im] = [0, 1].map((part) => samples.map(({ means }) => norm * means[2 * k + part]));
      return [name, { re, im }];
    });
    return {
      time: times.slice(0, samples.length),
      populations,
      ...(spec.rho !== false && { rho }),
      ...(observed.length > 0 && { observables: Object.fromEntries(observed) }),
      occupations: populations.map(occupationsOf),
      lead_currents: samples.map(({ currents }) => currents),
    };
  },

  averages: () => ({ grids: ['time'], means: ['populations', 'rho', 'observables', 'occupations', 'lead_currents'] }),
};

/** The nodes to record, ρ and the leads' first tier, and how to read a record of them. */
function readerOf(hierarchy: LeadHierarchy, context: TaskContext<DynamicsSpec>) {
  const { size, nodeOf, elementsOf } = hierarchy;
  const meter = new CurrentMeter(hierarchy, context.model);
  const ados = [0, ...meter.ados];
  const starts = [0];
  for (const ado of ados) starts.push(starts[starts.length - 1] + 2 * elementsOf(ado).row.length);
  refuseTooMany(context.times?.length ?? 0, starts[ados.length], MOST_RECORDED, 'numbers for the currents');
  const { row, column } = elementsOf(0);
  const weights = observablesIn(context).map(({ operator, norm }) =>
    traceWeights(operator, elementsOf(0)).map((weight) => weight / norm),
  );
  const read = (record: Float64Array): Sample => {
    const [top, ...firstTier] = ados.map((_, k) => record.subarray(starts[k], starts[k + 1]));
    const populations = new Array<number>(size).fill(0);
    for (let k = 0; k < row.length; k++) if (row[k] === column[k]) populations[row[k]] = top[2 * k];
    return {
      populations,
      currents: meter.currents(firstTier),
      means: weights.flatMap((one) => Object.values(bilinear(one, top))),
      top: top.slice(0, context.spec.rho === false ? 0 : top.length),
    };
  };
  return { probes: ados.map((ado) => nodeOf[ado]), read };
}
