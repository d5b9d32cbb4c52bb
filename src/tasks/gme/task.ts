import * as z from 'zod';
import { storedNumbers } from '../../engine/stored.js';
import { InputError } from '../../errors.js';
import type { Task, TaskContext, TaskSetting } from '../../run/task.js';
import { hermitianBasis, realBasis } from '../../solvers/maps/basis.js';
import { firstLoosePole } from '../../solvers/maps/diagnosis.js';
import { rounded } from '../../solvers/maps/extension.js';
import { columnWeights, initialDensity } from '../../solvers/maps/initial.js';
import {
  type MapKind,
  mapObservables,
  type PropagatedMap,
  panelCount,
  propagateMap,
  requireMapTimes,
  storedMap,
} from '../../solvers/maps/propagate-map.js';
import { mapAt } from '../../solvers/maps/smooth-map.js';
import { partsIn } from '../../solvers/maps/two-parts.js';
import { pace } from '../../solvers/steps.js';
import { analyseSampledMap, type MapAnalysis, type SampledMap } from './analyse.js';
import { longTimeObservables } from './long-times.js';
import type { GmeSpec } from './schema.js';
import { checkSettings } from './settings.js';
import { mapWork } from './work.js';

export type GmeOutput = MapAnalysis;

function kindOf({ spec, job }: TaskSetting<GmeSpec>): MapKind {
  const stated = job.initial?.bath;
  if (spec.bath && stated && spec.bath !== stated) {
    const remedy = 'The initial state is a sum of the columns of the map, so make the two agree or leave one out';
    throw new InputError('task.bath', `is ${spec.bath}, but initial.bath is ${stated}`, remedy);
  }
  return { projector: spec.projector ?? 'full', bath: spec.bath ?? stated ?? 'thermal' };
}

function sampleHeomMap({ smooth, noise }: PropagatedMap, context: TaskContext<GmeSpec>) {
  const { projector } = kindOf(context);
  const sites = context.model.hamiltonian.size;
  const basis = projector === 'full' ? hermitianBasis(sites) : realBasis(sites, false);
  const times = requireMapTimes(context).filter((time) => time <= smooth.end);
  if (times.length < 2) times.push(smooth.end);
  const values = times.map((time) => mapAt(smooth, time));
  const sampled: SampledMap = { basis, times, values, smooth, noise, scatter: noise };
  return {
    sampled,
    initial: columnWeights(initialDensity(context), projector),
    settings: context.spec,
  };
}

async function longTimesOf(map: PropagatedMap, context: TaskContext<GmeSpec>): Promise<number[]> {
  const { extend_to = 0, all_elements = false } = context.spec;
  if (extend_to <= map.smooth.end) return [];
  const { sampled, initial } = sampleHeomMap(map, context);
  const starts = partsIn(sampled.basis, initial, all_elements);
  const observed = all_elements ? [...starts[0].keys()] : sampled.basis.populations;
  return pace(longTimeObservables(map.smooth, starts, observed, extend_to), () => context.progress({ fraction: 1 }));
}

/** A pinned job's poles are those of its own hierarchy. A search holds only C to the tolerance. */
function warnOfLoosePoles({ smooth }: PropagatedMap, output: GmeOutput, { job, warn }: TaskContext<GmeSpec>): void {
  const isSearched = job.baths.some(
    (bath) => !(bath.expansion || bath.exponents) || job.hierarchy?.depth === undefined,
  );
  const pole = isSearched ? firstLoosePole(smooth, output.singular_times, job.tolerance) : undefined;
  if (pole === undefined) return;
  warn(
    `The singular times from ${rounded(pole)} on may not be converged: C is within the tolerance of singular well before them. Lower the tolerance to see how far they move.`,
  );
}

export const task: Task<GmeSpec, { map?: PropagatedMap; longTimes?: number[] }, GmeOutput> = {
  takes: ['drop_common_bath', 'exponents', 'rotating_wave'],
  stored: {
    version: 1,
    shape: () => z.object({ map: storedMap().optional(), longTimes: storedNumbers().optional() }),
  },

  demands(setting) {
    if (setting.spec.data) return {};
    const times = requireMapTimes(setting);
    const members = columnWeights(initialDensity(setting), kindOf(setting).projector).re.length;
    checkSettings(setting.spec, times, members, 'task.');
    return {
      hierarchy: { members, span: times[times.length - 1] },
      work: ({ exponents }) => mapWork(setting.spec, members, times, panelCount(setting, exponents)),
    };
  },

  async simulate(context) {
    if (context.spec.data) return {};
    const map = await propagateMap(context, kindOf(context), (partial) => context.onStop(() => ({ map: partial() })));
    return { map, longTimes: await longTimesOf(map, context) };
  },

  observables: ({ map, longTimes = [] }) => (map ? [...mapObservables(map), ...longTimes] : []),

  async analyse({ map }, context) {
    const { data } = context.spec;
    const { sampled, initial, settings } = data
      ? await (await import('./read-map.js')).readMap(context, data)
      : sampleHeomMap(map as PropagatedMap, context);
    const analysis = analyseSampledMap(
      sampled,
      initial,
      { ...settings, tolerance: context.job.tolerance },
      context.warn,
    );
    const output = await pace(analysis, (fraction) => context.progress({ fraction }));
    if (map) warnOfLoosePoles(map, output, context);
    return output;
  },

  averages(spec) {
    if (spec.data) {
      throw new InputError('disorder', 'does not apply to a map that is read from task.data', 'Remove one of them');
    }
    // Generators and kernels are not linear in the map, and a generator's poles move from sample to sample.
    return {
      grids: ['time', 'extended.time'],
      means: ['map', 'populations', 'extended.time_local', 'extended.time_nonlocal'],
    };
  },
};
