import * as z from 'zod';
import { storedReals } from '../../engine/stored.js';
import { TooLargeError } from '../../errors.js';
import { LIMITS } from '../../input/limits.js';
import { grouped } from '../../input/wording.js';
import { requireTimes } from '../../job/times.js';
import { type ComplexMatrix, realDiagonalOf, rowsOf } from '../../math/complex-matrix.js';
import { isDensity } from '../../math/positive.js';
import { initialParts, initialState, joinParts, requireInitial } from '../../run/initial-state.js';
import type { ComplexArray } from '../../run/result.js';
import type { Task, TaskContext } from '../../run/task.js';
import type { DynamicsSpec } from './schema.js';

export interface DynamicsOutput {
  time: number[];
  /** [t][n]: the real part of ρ_nn. */
  populations: number[][];
  /** [t][i][j] */
  rho: ComplexArray<number[][][]>;
}

/** At each time, the packed Hermitian parts of ρ. */
type Raw = Float64Array[];

/** No element of ρ(t) can exceed the trace norm of ρ(0). A poor truncation may overshoot, but not by this factor. */
const DIVERGENCE_FACTOR = 3;

export const task: Task<DynamicsSpec, Raw, DynamicsOutput> = {
  takesDrives: true,
  takes: ['drop_common_bath', 'time.points', 'exponents'],

  stored: {
    version: 1,
    shape: () => z.array(storedReals()),
  },

  demands({ model, times }) {
    checkResultSize(requireTimes(times).length, model.hamiltonian.size);
    return { hierarchy: { members: initialParts(model).parts.length, span: requireTimes(times).at(-1) ?? 0 } };
  },

  async simulate({ heom: build, model, times = [], onStop }) {
    const n = model.hamiltonian.size;
    const heom = await build();
    const sites = Array.from({ length: n }, (_, site) => site);
    const { samples } = await heom.propagate(initialState(model, heom), {
      times,
      ceiling: DIVERGENCE_FACTOR * traceNormBound(initialParts(model).parts),
      preview: {
        labels: sites.map((site) => `site ${site + 1}`),
        values: (top) => sites.map((site) => top[site * (n + 1)]),
      },
      onSamples: ([values]) => values.length > 0 && onStop(() => [...values]),
    });
    return samples[0];
  },

  // Re ± Im, as they are packed, bound the modulus of every element.
  observables(raw) {
    const all = new Float64Array(raw.length * raw[0].length);
    for (const [index, sample] of raw.entries()) all.set(sample, index * sample.length);
    return all;
  },

  analyse(raw, context) {
    const n = context.model.hamiltonian.size;
    const states = raw.map((packed) => joinParts(packed, n));
    const time = (context.times ?? []).slice(0, raw.length);
    const populations = states.map(realDiagonalOf);
    warnIfNegative(populations, time, context);
    return {
      time,
      populations,
      rho: { re: states.map(({ re }) => rowsOf(re, n)), im: states.map(({ im }) => rowsOf(im, n)) },
    };
  },

  averages: () => ({ grids: ['time'], means: ['populations', 'rho'] }),
};

/** The sum of the columns' lengths. */
function traceNormBound(parts: ComplexMatrix[]): number {
  const columns = parts.flatMap(({ size, re, im }) =>
    Array.from({ length: size }, (_, k) =>
      Math.hypot(...re.subarray(k * size, (k + 1) * size), ...im.subarray(k * size, (k + 1) * size)),
    ),
  );
  return columns.reduce((sum, length) => sum + length, 0);
}

function warnIfNegative(
  populations: number[][],
  time: number[],
  { job, model, warn }: TaskContext<DynamicsSpec>,
): void {
  const lowest = populations.map((row) => Math.min(...row));
  const first = lowest.findIndex((value) => value < -job.tolerance);
  if (first < 0 || !isDensity(requireInitial(model).density)) return;
  const worst = lowest.reduce((least, value) => Math.min(least, value));
  warn(
    `A population is negative from t = ${time[first]}, down to ${worst.toPrecision(2)}: the result is wrong by at least that much. Deepen the hierarchy or add expansion terms.`,
  );
}

function checkResultSize(points: number, sites: number): void {
  if (points * sites ** 2 <= LIMITS.resultElements) return;
  throw new TooLargeError(
    'time.output_step',
    `${grouped(points)} density matrices of ${sites} × ${sites} are more than the limit of ${grouped(LIMITS.resultElements)} elements`,
    'Take a longer output_step, which does not affect accuracy',
  );
}
