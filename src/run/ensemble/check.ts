import { InputError, TooLargeError } from '../../errors.js';
import { grouped } from '../../input/wording.js';
import { buildModel } from '../../job/model.js';
import { isTree } from '../../job/paths.js';
import { prepareJob } from '../../job/prepare.js';
import type { Job } from '../../job/schema/job.js';
import { endOf } from '../../job/times.js';
import type { Environment } from '../options.js';
import { taskOf } from '../setup.js';
import { samplerOf } from './disorder.js';
import { type Axis, type Grid, jobAt, positionsOf } from './grid.js';

const MAX_OUTPUT_TIMES = 10_000_000;
const MAX_NUMBERS = 100_000_000;

/** The values most likely to be refused: for each key the least, the greatest, and the first that is no integer. */
function extremesOf({ keys }: Axis): Set<number> {
  const positions = [...keys.values()].flatMap((values) => [
    values.indexOf(values.reduce((a, b) => Math.min(a, b))),
    values.indexOf(values.reduce((a, b) => Math.max(a, b))),
    values.findIndex((value) => !Number.isInteger(value)),
  ]);
  return new Set(positions.filter((position) => position >= 0));
}

/** For an element of H that is swept without its mirror image, the axis that was probably meant. */
function mirrorAdvice({ keys }: Axis): string {
  for (const key of keys.keys()) {
    const mirror = key.replace(/^(system\.hamiltonian(?:\.re|\.im)?)\.(\d+)\.(\d+)$/, '$1.$3.$2');
    if (keys.has(mirror)) continue;
    const factor = key.includes('.im.') ? -1 : 1;
    return `Move both elements on one axis, as in coupling: { keys: { ${key}: 1, ${mirror}: ${factor} }, values: [...] }`;
  }
  return 'Change the key or its values';
}

/** Beside `reorganizations`, the λ of a density with one term is scaled away, and every point would be the same. */
function refuseIdleKeys({ baths }: Job, { name, keys }: Axis): void {
  for (const key of keys.keys()) {
    const index = /^baths\.(\d+)\.spectral_density(?:\.0)?\.reorganization$/.exec(key)?.[1];
    const bath = baths[Number(index)];
    if (!bath?.reorganizations || [bath.spectral_density].flat().length > 1) continue;
    const list = `baths.${index}.reorganizations`;
    const remedy = `Sweep those, as in lambda: { keys: { ${list}.0: 1, ${list}.1: 0.5 }, values: [...] }`;
    throw new InputError(`sweep.${name}`, `${key} changes nothing, because ${list} replaces it`, remedy);
  }
}

/** Refuses, before anything runs, a sweep whose keys or values no job would take, and disorder that does not fit. */
export async function checkEnsemble(job: Job, grid: Grid, environment: Environment): Promise<void> {
  if (!job.sweep && !job.disorder) {
    throw new InputError('sweep', 'the job has no sweep or disorder to split into shards', 'Add one, or run it whole');
  }
  const times = job.time?.output_step ? endOf(job.time) / job.time.output_step : (job.time?.points?.length ?? 1);
  if (grid.points > 1 && grid.points * times > MAX_OUTPUT_TIMES) {
    const problem = `${grouped(grid.points)} points of ${grouped(Math.ceil(times))} times each pass the limit of ${grouped(MAX_OUTPUT_TIMES)} in all`;
    throw new TooLargeError('sweep', problem, 'Take fewer points, or a longer time.output_step');
  }
  const origin = positionsOf(grid, 0);
  const attempt = async (axes: Axis[], positions: number[]) =>
    buildModel(await prepareJob(jobAt(job, axes, positions), environment));
  for (const [index, axis] of grid.axes.entries()) {
    refuseIdleKeys(job, axis);
    for (const position of extremesOf(axis)) {
      try {
        // A value may need the other axes to have left the job's own values, or may be blamed for their faults.
        await attempt([axis], [position]).catch((error) =>
          attempt(grid.axes, origin.with(index, position)).catch(() => Promise.reject(error)),
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const problem = `the value ${axis.values[position]} is refused (${error.message.replace(/\.$/, '')})`;
        throw new InputError(`sweep.${axis.name}`, problem, mirrorAdvice(axis));
      }
    }
  }
  samplerOf(
    await prepareJob(jobAt(job, grid.axes, origin), environment).catch(() => job),
    await taskOf(job, environment),
  );
}

function countNumbers(value: unknown): number {
  const children = isTree(value) ? Object.values(value) : value;
  return Array.isArray(children) ? children.reduce((sum: number, child) => sum + countNumbers(child), 0) : 1;
}

/** Only a finished point tells how large the combined result will be. */
export function checkResultSize(grid: Grid, onePoint: unknown): void {
  const numbers = grid.points * countNumbers(onePoint);
  if (grid.points === 1 || numbers <= MAX_NUMBERS) return;
  const problem = `the result would hold ${grouped(numbers)} numbers, more than the limit of ${grouped(MAX_NUMBERS)}`;
  throw new TooLargeError('sweep', problem, 'Take fewer points, or a longer time.output_step');
}
