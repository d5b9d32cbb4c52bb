import * as z from 'zod';
import { storedReals } from '../../engine/stored.js';
import { TooLargeError } from '../../errors.js';
import { LIMITS } from '../../input/limits.js';
import { grouped } from '../../input/wording.js';
import { requireTimes } from '../../job/times.js';
import { type ComplexMatrix, entriesOf, isDiagonal, realDiagonalOf, rowsOf } from '../../math/complex-matrix.js';
import { isDensity } from '../../math/positive.js';
import { joinParts, requireInitial } from '../../run/initial-state.js';
import type { ComplexArray } from '../../run/result.js';
import type { Task, TaskContext } from '../../run/task.js';
import { usesWindows } from '../../run/windows.js';
import { meanSquaredDisplacement } from './displacement.js';
import { requestOf } from './request.js';
import type { DynamicsSpec } from './schema.js';
import { type Raw, simulate } from './simulate.js';

export interface DynamicsOutput {
  time: number[];
  /** [t][n]: the real part of ρ_nn. */
  populations: number[][];
  /** [t][i][j]. It is missing from the result of a job with `rho: false`. */
  rho: ComplexArray<number[][][]>;
  /** Tr(A ρ) at each time, by name. */
  observables?: Record<string, ComplexArray<number[]>>;
  /** The mean squared displacement, where the sites have places: in Å², or in squared steps of a lattice without a spacing. */
  msd?: number[];
  /** With `system.orbitals`, [t][i]: ⟨n_i⟩. */
  occupations?: number[][];
  /** With them, [t][l]: the particles per time unit from each entry of `leads` into the system. */
  lead_currents?: number[][];
}

export type AnyDynamicsOutput = Omit<DynamicsOutput, 'rho'> & Partial<DynamicsOutput>;

export const task: Task<DynamicsSpec, Raw, AnyDynamicsOutput> = {
  takesDrives: true,
  takes: ['drop_common_bath', 'time.points', 'exponents', 'rotating_wave'],

  stored: {
    version: 1,
    shape: () => z.array(storedReals()),
  },

  demands(setting) {
    const times = requireTimes(setting.times);
    const { sites, parts, withRho, observables } = requestOf(setting);
    checkResultSize(times.length, sites, withRho || !usesWindows(setting));
    const coherences = withRho || observables.some(({ entries }) => entries.some(({ row, column }) => row !== column));
    const windows = { start: parts.flat(), coherences };
    return { hierarchy: { members: parts.length, span: times.at(-1) ?? 0, windows } };
  },

  simulate,

  // Re ± Im, as they are packed, bound the modulus of every element.
  observables(raw) {
    const all = new Float64Array(raw.length * raw[0].length);
    for (const [index, sample] of raw.entries()) all.set(sample, index * sample.length);
    return all;
  },

  analyse(raw, context) {
    const { model, times = [] } = context;
    const { sites: n, withRho, observables } = requestOf(context);
    const end = raw[0].length - 2 * observables.length;
    const states = withRho ? raw.map((sample) => joinParts(sample.subarray(0, end), n)) : undefined;
    const populations = states?.map(realDiagonalOf) ?? raw.map((sample) => Array.from(sample.subarray(0, n)));
    const time = times.slice(0, raw.length);
    warnIfNegative(populations, time, context);
    const measured = observables.map(({ name, norm }, k) => {
      const [re, im] = [0, 1].map((part) => raw.map((sample) => norm * sample[end + 2 * k + part]));
      return [name, { re, im }] as const;
    });
    const msd = meanSquaredDisplacement(model, realDiagonalOf(requireInitial(model).density), populations);
    return {
      time,
      populations,
      ...(states && { rho: { re: states.map(({ re }) => rowsOf(re, n)), im: states.map(({ im }) => rowsOf(im, n)) } }),
      ...(measured.length > 0 && { observables: Object.fromEntries(measured) }),
      ...(msd && { msd }),
    };
  },

  averages: () => ({ grids: ['time'], means: ['populations', 'rho', 'observables', 'msd'] }),
};

export function warnIfNegative(
  populations: number[][],
  time: number[],
  { job, model, warn }: TaskContext<DynamicsSpec>,
): void {
  const lowest = populations.map((row) => Math.min(...row));
  const first = lowest.findIndex((value) => value < -job.tolerance);
  if (first < 0 || !startsPhysical(requireInitial(model).density)) return;
  const worst = lowest.reduce((least, value) => Math.min(least, value));
  warn(
    `A population is negative from t = ${time[first]}, down to ${worst.toPrecision(2)}: the result is wrong by at least that much. Deepen the hierarchy or add expansion terms.`,
  );
}

/** The test in full takes N³ operations, which populations alone do not need. */
function startsPhysical(start: ComplexMatrix): boolean {
  return isDiagonal(start) ? entriesOf(start).every(({ re, im }) => re > 0 && im === 0) : isDensity(start);
}

function checkResultSize(points: number, sites: number, asMatrices: boolean): void {
  if (points * sites ** (asMatrices ? 2 : 1) <= LIMITS.resultElements) return;
  const subject = asMatrices ? `density matrices of ${sites} × ${sites}` : `lists of ${sites} populations`;
  throw new TooLargeError(
    'time.output_step',
    `${grouped(points)} ${subject} are more than the limit of ${grouped(LIMITS.resultElements)} elements`,
    `Take a longer output_step, which does not affect accuracy${asMatrices ? ', or give task.rho: false and leave hierarchy out' : ''}`,
  );
}
