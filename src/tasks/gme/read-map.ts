import { InputError } from '../../errors.js';
import { initialStateOf } from '../../job/initial.js';
import { matrixOf } from '../../job/model.js';
import type { Job } from '../../job/schema/job.js';
import { outer, zeros } from '../../math/complex-matrix.js';
import type { TaskContext } from '../../run/task.js';
import { columnWeights } from '../../solvers/maps/initial.js';
import type { SampledMap } from './analyse.js';
import { checkedData, type MapData, sampleData } from './data.js';
import { parseMapFile } from './map-file.js';
import type { GmeSpec } from './schema.js';
import { checkSettings } from './settings.js';

/** The user's own map, with the initial state and the settings of its analysis. */
export async function readMap(
  { spec, job, readFile, warn }: TaskContext<GmeSpec>,
  source: NonNullable<GmeSpec['data']>,
) {
  const reading = { name: source.file, into: job.units, note: (text: string) => warn(`${source.file}: ${text}.`) };
  const data = untilEnd(checkedData(parseMapFile(await readFile(source.file), source, reading)), job.time?.end);
  const kept = outputPlaces(data.times, job.time?.output_step);
  const settings = { ...spec, discrete: spec.discrete ?? true };
  const times = kept.map((k) => data.times[k]);
  checkSettings(settings, times, data.matrices[0].size, 'task.');
  const all = sampleData(data, { projector: spec.projector, noise: source.noise }, warn);
  const sampled: SampledMap = { ...all, times, values: kept.map((k) => all.values[k]) };
  const { size, populations } = sampled.basis;
  const density = densityOf(job.initial, populations.length);
  return {
    sampled,
    settings,
    initial: columnWeights(density, populations.length < size ? 'full' : 'populations'),
  };
}

function untilEnd(data: MapData, end: number | undefined): MapData {
  if (end === undefined) return data;
  const last = data.times[data.times.length - 1];
  if (end > last * (1 + 1e-6)) {
    const remedy = 'Leave time out to use all the data, and give task.extend_to to go further';
    throw new InputError('time.end', `${end} is beyond the last time in ${data.where}, ${last}`, remedy);
  }
  const count = data.times.filter((time) => time <= end * (1 + 1e-6)).length;
  return checkedData({ ...data, times: data.times.slice(0, count), matrices: data.matrices.slice(0, count) });
}

/** Which samples are reported: every one, or one for each output step and the last. */
function outputPlaces(times: number[], outputStep = times[1]): number[] {
  const stride = Math.round(outputStep / times[1]);
  if (!(stride >= 1 && Math.abs(stride * times[1] - outputStep) <= 1e-3 * times[1])) {
    const problem = `${outputStep} is not a multiple of the data's step, ${times[1]}`;
    throw new InputError('time.output_step', problem, 'Give a multiple, or leave it out');
  }
  return [...times.keys()].filter((k) => k % stride === 0 || k === times.length - 1);
}

function densityOf(initial: Job['initial'] = {}, sites: number) {
  const { site = 1, exciton, density, state, populations } = initial;
  if (exciton !== undefined) {
    throw new InputError('initial.exciton', 'cannot be found from a map alone', 'Give initial.site or initial.density');
  }
  if (state || populations) return initialStateOf(initial, zeros(sites)).density;
  if (site > sites)
    throw new InputError('initial.site', `the map has no site ${site}`, `Give a number from 1 to ${sites}`);
  const matrix = density ? matrixOf(density, 'initial.density') : outer(sites, site - 1);
  if (matrix.size !== sites) {
    const problem = `the matrix is ${matrix.size} × ${matrix.size}, but the map has ${sites} sites`;
    throw new InputError('initial.density', problem, 'Give it one row and one column for each site');
  }
  return matrix;
}
