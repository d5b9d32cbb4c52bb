import { storedWith } from '../../engine/stored.js';
import { InputError, TooLargeError } from '../../errors.js';
import { meanEnergy } from '../../hierarchy/local-terms.js';
import { LIMITS } from '../../input/limits.js';
import { grouped } from '../../input/wording.js';
import { requireTimes } from '../../job/times.js';
import { rowsOf } from '../../math/complex-matrix.js';
import { largestMagnitude } from '../../math/vector.js';
import type { ComplexArray } from '../../run/result.js';
import type { Task, TaskSetting } from '../../run/task.js';
import { dipoleStrength, dipolesOf } from '../../solvers/spectra/dipoles.js';
import { bandOf, frequenciesFor, MAP_DETAIL, withFrequencies } from '../../solvers/spectra/grids.js';
import { type ComplexVector, complexVector } from './complex-vector.js';
import { checkSites, type Extent, hierarchyDemands } from './cost.js';
import { orientationsOf } from './orientations.js';
import { DIRECTIONS, type Direction, PATHWAYS, type Pathway, partsOf, type Response } from './pathways.js';
import { simulateResponse } from './response.js';
import type { Spectrum2dSpec } from './schema.js';
import { kernelsOf, spectraOf, totalsOf } from './spectra.js';
import { warnIfCoarse, warnIfShort } from './warnings.js';

/** Each pathway is [t₂][t₁][t₃], averaged over orientations. */
export interface Spectrum2dOutput extends Record<Direction, Record<Pathway, ComplexArray<number[][][]>>> {
  /** Both t₁ and t₃. */
  time: number[];
  waiting_times: number[];
  /** Both ω₁ and ω₃. */
  frequency: number[];
  /** [t₂][ω₁][ω₃], with the bleach positive. */
  absorptive: number[][][];
  /** [t₂][ω₃] */
  pump_probe: number[][];
  /** [t₂][k]: `absorptive` at each of the task's `peaks`. */
  peaks?: number[][];
}

/** Polarizations can cancel a signal altogether. It is then measured against this share of Σ|μ|² squared. */
const FAINTEST = 1e-6;

function extentOf(setting: TaskSetting<Spectrum2dSpec>): Extent {
  const { spec, job, model, times } = setting;
  const [from, to] = bandOf(job, model);
  return {
    orientations: orientationsOf(dipolesOf(setting), spec.polarizations),
    times: requireTimes(times),
    waits: spec.waiting_times,
    bandwidth: to - from,
  };
}

function checkTimes(times: number[], waits: number[], frequencies: number): void {
  if (times[0] !== 0)
    throw new InputError('time.points', `they start at ${times[0]}`, 'Start them at 0, as the spectra do');
  if (times.length < 2)
    throw new InputError('time.end', '0 gives no spectrum', 'Give the time in which the signal decays');
  const late = waits.findIndex((wait, k) => wait <= waits[k - 1]);
  if (late >= 0) {
    const problem = `${waits[late]} is not later than ${waits[late - 1]}`;
    throw new InputError(`task.waiting_times.${late}`, problem, 'Give each waiting time once, in ascending order');
  }
  const [inTime, inFrequency] = [12 * times.length ** 2, frequencies ** 2].map((count) => count * waits.length);
  if (inTime + inFrequency <= LIMITS.resultElements) return;
  throw new TooLargeError(
    inTime > inFrequency ? 'time.output_step' : 'task.frequencies.points',
    `${grouped(times.length)} times and ${grouped(frequencies)} frequencies on both axes, at ${grouped(waits.length)} waiting times, make ${grouped(inTime + inFrequency)} numbers, and the limit is ${grouped(LIMITS.resultElements)}`,
    'Take fewer of them. The step need only resolve the width of the band, and not the optical period',
  );
}

/** scale · e^(−iĒ(t₃ ± t₁)) · plane, as rows. */
function withCarrier(plane: ComplexVector, times: number[], carrier: number, sign: number, scale: number) {
  const { re, im } = complexVector(plane.re.length);
  for (let i = 0, k = 0; i < times.length; i++) {
    for (let j = 0; j < times.length; j++, k++) {
      const phase = carrier * (times[j] + sign * times[i]);
      const cosine = scale * Math.cos(phase);
      const sine = scale * Math.sin(phase);
      re[k] = cosine * plane.re[k] + sine * plane.im[k] + 0;
      im[k] = cosine * plane.im[k] - sine * plane.re[k] + 0;
    }
  }
  return { re: rowsOf(re, times.length), im: rowsOf(im, times.length) };
}

export const task: Task<Spectrum2dSpec, Response, Spectrum2dOutput> = {
  stored: { version: 1, shape: () => storedWith<Response>(...PATHWAYS) },
  takes: ['time.points', 'exponents', 'rotating_wave'],

  demands(setting) {
    checkSites(setting.model.hamiltonian.size);
    const extent = extentOf(setting);
    const [times, frequencies] = [extent.times.length, frequenciesFor(setting, MAP_DETAIL).length];
    checkTimes(extent.times, extent.waits, frequencies);
    const analysis = extent.waits.length * (times ** 2 * (frequencies + 2000) + frequencies ** 2 * (times + 200));
    return { hierarchy: { ...hierarchyDemands(extent), refusedByPlan: true }, work: () => ({ analysis }) };
  },

  simulate: (context) => simulateResponse(context, extentOf(context)),

  // Each value relative to the largest, and then the largest itself.
  observables(response) {
    const parts = PATHWAYS.flatMap((pathway) => partsOf(response[pathway]));
    const largest = parts.reduce((most, part) => Math.max(most, largestMagnitude(part)), FAINTEST);
    const values = new Float64Array(parts.length * parts[0].length + 1).fill(Math.log(largest));
    for (const [k, part] of parts.entries())
      values.set(
        part.map((value) => value / largest),
        k * part.length,
      );
    return values;
  },

  analyse(response, context) {
    const { spec, job, model } = context;
    const { energy } = model.units;
    const [time, frequency] = [requireTimes(context.times), frequenciesFor(context, MAP_DETAIL)];
    const [carrier, scale] = [meanEnergy(model.hamiltonian), dipoleStrength(dipolesOf(context)) ** 2];
    const pathwaysOf = (direction: Direction) => {
      const [gsb, se, esa] = PATHWAYS.map((pathway) => {
        const sign = direction === 'rephasing' ? -1 : 1;
        const planes = response[pathway].map((both) => withCarrier(both[direction], time, carrier, sign, scale));
        return { re: planes.map(({ re }) => re), im: planes.map(({ im }) => im) };
      });
      return { gsb, se, esa };
    };
    const kernelsAt = (frequencies: number[]) =>
      kernelsOf(
        time.map((at) => at * energy),
        frequencies.map((at) => at - carrier / energy),
        spec.broadening ?? 0,
      );
    const [totals, kernels, peaks] = [totalsOf(response), kernelsAt(frequency), spec.peaks?.map(kernelsAt)];
    const spectra = totals.map((planes) => spectraOf(planes, kernels, kernels, scale));
    const band = bandOf(job, model, MAP_DETAIL).map((edge) => edge / energy);
    warnIfCoarse(
      time,
      [...band, frequency[0], frequency[frequency.length - 1], ...(spec.peaks?.flat() ?? [])],
      context,
    );
    warnIfShort(totals, time, context);
    return {
      time,
      waiting_times: spec.waiting_times.slice(0, totals.length),
      rephasing: pathwaysOf('rephasing'),
      nonrephasing: pathwaysOf('nonrephasing'),
      frequency,
      absorptive: spectra.map(({ absorptive }) => absorptive),
      pump_probe: spectra.map(({ pumpProbe }) => pumpProbe),
      ...(peaks && {
        peaks: totals.map((planes) =>
          peaks.map(([pump, probe]) => spectraOf(planes, [pump], [probe], scale).absorptive[0][0]),
        ),
      }),
    };
  },

  averages: () => ({
    grids: ['time', 'waiting_times', 'frequency'],
    means: [...DIRECTIONS, 'absorptive', 'pump_probe', 'peaks'],
  }),

  withSharedGrids: (spec, job) => withFrequencies(spec, job, MAP_DETAIL),
};
