import { InputError, TooLargeError } from '../../errors.js';
import { grouped } from '../../input/wording.js';
import { childOf, isTree, joinKey, withValue } from '../../job/paths.js';
import { MAX_SWEEP_POINTS, type Sweep, type SweepValues } from '../../job/schema/ensemble.js';
import type { Job } from '../../job/schema/job.js';

const MAX_RUNS = 100_000_000;
const MAX_AXES = 16;

export interface Axis {
  name: string;
  values: number[];
  /** What each key of the job is set to at each of the values. */
  keys: Map<string, number[]>;
}

export interface Grid {
  axes: Axis[];
  /** 1 for a job without a sweep. */
  points: number;
  /** At each point; 1 for a job without disorder. */
  samples: number;
}

/** Rids a computed value of its rounding, so that 0.1 + 0.2 is 0.3 and a logarithmic range meets its integers. */
const tidy = (value: number) => Number(value.toPrecision(14));

function valuesOf(spec: SweepValues, where: string): number[] {
  if (Array.isArray(spec)) return spec;
  const { from, to, points, step, scale } = spec;
  if ((points === undefined) === (step === undefined)) {
    throw new InputError(where, 'a range takes either points or step', 'Give exactly one of them');
  }
  if (scale === 'log' && (step !== undefined || !(from * to > 0))) {
    const problem = step === undefined ? `from ${from} to ${to} reaches zero` : 'has no constant step';
    throw new InputError(where, `a logarithmic range ${problem}`, 'Give points, and ends of the same sign');
  }
  const length = step === undefined ? (points ?? 1) : Math.floor(Math.abs(to - from) / step + 1e-9) + 1;
  if (length > MAX_SWEEP_POINTS) throw tooManyPoints(where, length);
  const stride = step === undefined ? (to - from) / (length - 1) : Math.sign(to - from) * step;
  return Array.from({ length }, (_, index) => {
    if (index === 0) return from;
    if (scale === 'log') return tidy(from * (to / from) ** (index / (length - 1)));
    const value = from + index * stride;
    return Math.abs(value) < 1e-9 * Math.abs(stride) ? 0 : tidy(value);
  });
}

function tooManyPoints(where: string, points: number): InputError {
  const problem = `${grouped(points)} points are more than the limit of ${grouped(MAX_SWEEP_POINTS)}`;
  return new TooLargeError(where, problem, 'Take fewer values, or split the sweep into several jobs');
}

/** `Baths[0].Temperature` is `baths.0.temperature`. */
function standardKey(key: string): string {
  return key.toLowerCase().replace(/\[(\d+)\]/g, '.$1');
}

function axisOf(name: string, spec: Sweep[string]): Axis {
  const where = `sweep.${name}`;
  if (!('values' in spec) || Array.isArray(spec)) {
    const values = valuesOf(spec, where);
    return { name, values, keys: new Map([[standardKey(name), values]]) };
  }
  const values = valuesOf(spec.values, `${where}.values`);
  const rules = Array.isArray(spec.keys) ? spec.keys.map((key) => [key, 1] as const) : Object.entries(spec.keys);
  if (rules.length === 0) throw new InputError(`${where}.keys`, 'is empty', 'Name the keys that this axis moves');
  const keys = new Map<string, number[]>();
  for (const [key, rule] of rules) {
    if (typeof rule !== 'number' && rule.length !== values.length) {
      const problem = `has ${rule.length} values, and its axis has ${values.length}`;
      throw new InputError(`${where}.keys.${key}`, problem, 'Give one for each value of the axis');
    }
    keys.set(
      standardKey(key),
      typeof rule !== 'number' ? rule : rule === 1 ? values : values.map((value) => rule * value),
    );
  }
  return { name, values, keys };
}

/** A key may be one that the job leaves out, which the schema then judges; it may not pass through a missing list. */
function checkKey(job: Job, key: string, where: string): void {
  if (/^sweep\b|^disorder\.samples$/.test(key) || (/^disorder\b/.test(key) && !job.disorder)) {
    throw new InputError(where, `${key} cannot be swept in this job`, 'Choose another key');
  }
  let [value, path]: [unknown, string] = [job, ''];
  for (const name of key.split('.')) {
    const isPosition = /^\d+$/.test(name);
    if (!isPosition && !/^[a-z]\w*$/i.test(name)) {
      throw new InputError(where, `"${key}" is not a dotted key`, 'Write it like baths.0.spectral_density.cutoff');
    }
    if (Array.isArray(value) && childOf(value, name) === undefined) {
      const problem = `${path} is a list of ${value.length}, with no entry "${name}"`;
      throw new InputError(where, problem, `Positions in a key count from 0, as in ${path}.0`);
    }
    if (!Array.isArray(value) && (isPosition || (value !== undefined && !isTree(value)))) {
      const remedy = isTree(value) ? `Go on with one of ${Object.keys(value).join(', ')}` : 'Write it out in the job';
      throw new InputError(where, `the job has no ${joinKey(path, name)}`, remedy);
    }
    [value, path] = [childOf(value, name), joinKey(path, name)];
  }
  if (typeof value === 'object') {
    const example = joinKey(key, Object.keys(value ?? {})[0] ?? 0);
    throw new InputError(where, `${key} is not a single number`, `Name a number inside it, such as ${example}`);
  }
}

export function gridOf(job: Job): Grid {
  const entries = Object.entries(job.sweep ?? {});
  if (job.sweep && (entries.length === 0 || entries.length > MAX_AXES)) {
    throw new InputError(
      'sweep',
      `has ${entries.length} axes`,
      `Give 1 to ${MAX_AXES}, such as temperature: [77, 300]`,
    );
  }
  const axes = entries.map(([name, spec]) => axisOf(name, spec));
  const points = axes.reduce((product, axis) => product * axis.values.length, 1);
  if (points > MAX_SWEEP_POINTS) throw tooManyPoints('sweep', points);
  const samples = job.disorder?.samples ?? 1;
  if (points * samples > MAX_RUNS) {
    const problem = `${grouped(samples)} samples at each of ${grouped(points)} points are more than the limit of ${grouped(MAX_RUNS)} runs`;
    throw new TooLargeError('disorder.samples', problem, 'Take fewer samples or points');
  }
  const owners = new Map<string, string>();
  for (const { name, keys } of axes) {
    for (const key of keys.keys()) {
      checkKey(job, key, `sweep.${name}`);
      if (owners.has(key)) {
        throw new InputError(`sweep.${name}`, `${key} is swept by ${owners.get(key)} too`, 'Put it on one axis');
      }
      owners.set(key, name);
    }
  }
  return { axes, points, samples };
}

/** The position on each axis of a point, numbered in row-major order. */
export function positionsOf({ axes, points }: Grid, point: number): number[] {
  let stride = points;
  return axes.map(({ values }) => {
    stride /= values.length;
    return Math.floor(point / stride) % values.length;
  });
}

export function coordinatesOf(grid: Grid, point: number): Record<string, number> {
  const positions = positionsOf(grid, point);
  return Object.fromEntries(grid.axes.map(({ name, values }, axis) => [name, values[positions[axis]]]));
}

/** Such as `temperature = 77, coupling = 20`. */
export function describePoint(at: Record<string, number>, digits = 6): string {
  return Object.entries(at)
    .map(([name, value]) => `${name} = ${Number(value.toPrecision(digits))}`)
    .join(', ');
}

/** The job at some position on each axis, without its sweep. It has yet to be validated. */
export function jobAt({ sweep: _, ...job }: Job, axes: Axis[], positions: number[]): Job {
  const settings = axes.flatMap(({ keys }, axis) =>
    [...keys].map(([key, all]) => [key, all[positions[axis]]] as const),
  );
  return settings.reduce<Job>((point, [key, value]) => withValue(point, key, value), job);
}

/** How many runs a job stands for. */
export function ensembleSize(job: Job): number {
  const { points, samples } = gridOf(job);
  return points * samples;
}

/** The job at the first point of its sweep. */
export function firstPointOf(job: Job): Job {
  const grid = gridOf(job);
  return jobAt(job, grid.axes, positionsOf(grid, 0));
}
