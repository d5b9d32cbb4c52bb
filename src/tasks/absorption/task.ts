import * as z from 'zod';
import type { HierarchyState, Samples } from '../../engine/propagation.js';
import { storedComplex } from '../../engine/stored.js';
import { meanEnergy } from '../../hierarchy/local-terms.js';
import { type Complex, expComplex, magnitude, times } from '../../math/complex.js';
import { hermitianParts } from '../../math/complex-matrix.js';
import type { ComplexArray } from '../../run/result.js';
import type { Task, TaskContext, TaskSetting } from '../../run/task.js';
import { type Kets, ketsOf } from '../../solvers/kets.js';
import {
  dipoleOverlap,
  dipoleStrength,
  dipolesOf,
  emittingKets,
  polarisations,
} from '../../solvers/spectra/dipoles.js';
import { frequenciesFor, samplingFor, warnIfCutOff, withFrequencies } from '../../solvers/spectra/grids.js';
import { halfTransform } from '../../solvers/spectra/signal.js';
import { settlingSpan, warnIfInexact } from '../../solvers/stationary/settling.js';
import { stationaryState } from '../../solvers/stationary/state.js';
import { magneticDipoles } from './dichroism.js';
import type { AbsorptionSpec } from './schema.js';

export interface AbsorptionOutput {
  time: number[];
  /** ⟨μ(t)·μ(0)⟩/3 from a ground state at energy 0. */
  response: ComplexArray<number[]>;
  frequency: number[];
  /** (1/π) Re ∫₀^∞ e^(iωt) response dt, per energy unit. Its area is Σ|μ|²/3. */
  absorption: number[];
  /** ⟨μ(0)·μ(t)⟩/3 in the relaxed excited state, and its line shape. */
  fluorescence_response?: ComplexArray<number[]>;
  fluorescence?: number[];
  /** Σ_mn (r_m − r_n)·(d_m × d_n) ⟨σ_m⁻(t) σ_n⁺(0)⟩, and its line shape. */
  dichroism_response?: ComplexArray<number[]>;
  dichroism?: number[];
}

/** Responses on the sampling, without the carrier e^(−iĒt), for dipoles with Σ|μ|² = 1. */
interface Raw {
  absorbed: Complex[];
  emitted?: Complex[];
  /** The dichroism, relative to the largest that the geometry allows. */
  rotated?: Complex[];
}

/** No ket can grow. A poor truncation may overshoot, but not by this factor. */
const DIVERGENCE_FACTOR = 3;
/** The error of a weaker response is taken relative to this. */
const FAINTEST = 1e-3;

function directionsOf(setting: TaskSetting<AbsorptionSpec>): number[][] {
  const dipoles = dipolesOf(setting);
  const length = Math.sqrt(dipoleStrength(dipoles));
  return polarisations(dipoles).map((along) => along.map((value) => value / length));
}

export const task: Task<AbsorptionSpec, Raw, AbsorptionOutput> = {
  stored: {
    version: 1,
    shape() {
      const signal = z.array(storedComplex());
      return z.object({ absorbed: signal, emitted: signal.optional(), rotated: signal.optional() });
    },
  },

  takes: ['time.points', 'exponents', 'rotating_wave'],

  demands(setting) {
    const { spec, model } = setting;
    const members = directionsOf(setting).length + magneticDipoles(setting).directions.length;
    const { times } = samplingFor(setting);
    frequenciesFor(setting);
    const stationary = spec.fluorescence ?? false;
    const span = Math.max(times[times.length - 1], stationary ? settlingSpan(model) : 0);
    return {
      hierarchy: {
        form: stationary ? 'density' : 'ket',
        members,
        span,
        stationary,
        windows: stationary ? undefined : {},
      },
      work: () => ({ propagations: 2, analysis: 1e7 }),
    };
  },

  async simulate(context) {
    const { spec, model } = context;
    const directions = directionsOf(context);
    const kets = await ketsOf(context);
    const excited = [...directions, ...magneticDipoles(context).directions].map((dipole) => [
      { top: Float64Array.from(dipole.flatMap((value) => [value, 0])) },
    ]);
    const absorption = await respond(context, kets, kets.prepare(excited), true);
    if (!spec.fluorescence) return absorption;
    // The excited state relaxes before it decays, so loss only broadens the emission.
    const densities = await context.heom({ form: 'density', hamiltonian: hermitianParts(model.hamiltonian)[0] });
    const relaxed = await stationaryState(densities, model, { accuracy: Math.min(1e-7, context.job.tolerance) });
    warnIfInexact(relaxed, context);
    const members = directions.map((dipole) => emittingKets(relaxed.state.members[0], dipole));
    const emission = await respond(context, kets, { ...relaxed.state, members }, false);
    return { ...absorption, emitted: emission.absorbed };
  },

  // Each relative to its start, since the lowest exciton may be nearly dark. The dichroism starts at zero.
  observables({ absorbed, emitted = [], rotated = [] }) {
    const relative = (values: Complex[], sizes: Complex[]) => {
      const scale = sizes.reduce((most, value) => Math.max(most, magnitude(value)), FAINTEST);
      return values.flatMap(({ re, im }) => [re / scale, im / scale]);
    };
    return [
      relative(absorbed, absorbed.slice(0, 1)),
      relative(emitted, emitted.slice(0, 1)),
      relative(rotated, rotated),
    ].flat();
  },

  analyse({ absorbed, emitted, rotated }, context) {
    const { spec, model } = context;
    const { energy } = model.units;
    const [sampling, frequency] = [samplingFor(context), frequenciesFor(context)];
    const [carrier, strength] = [meanEnergy(model.hamiltonian), dipoleStrength(dipolesOf(context)) / 3];
    const rotation = magneticDipoles(context).scale;
    const output = sampling.output.filter((place) => place < absorbed.length);
    const responseOf = (envelope: Complex[], scale = strength) => {
      const values = output.map((at) =>
        times(envelope[at], expComplex(Math.log(scale), -carrier * sampling.times[at])),
      );
      return { re: values.map(({ re }) => re), im: values.map(({ im }) => im) };
    };
    const lineShapeOf = (name: string, envelope: Complex[], scale = strength) => {
      const transform = halfTransform(sampling, envelope, (spec.broadening ?? 0) * energy, 1e-6);
      warnIfCutOff(name, transform.remainder, context);
      return frequency.map((at) => (scale * energy * transform.at(at * energy - carrier).re) / Math.PI);
    };
    return {
      time: output.map((place) => sampling.times[place]),
      response: responseOf(absorbed),
      frequency,
      absorption: lineShapeOf('response', absorbed),
      ...(emitted && {
        fluorescence_response: responseOf(emitted),
        fluorescence: lineShapeOf('fluorescence response', emitted),
      }),
      ...(rotated && {
        dichroism_response: responseOf(rotated, rotation),
        dichroism: lineShapeOf('dichroism response', rotated, rotation),
      }),
    };
  },

  averages: () => ({
    grids: ['time', 'frequency'],
    means: ['response', 'absorption', 'fluorescence_response', 'fluorescence', 'dichroism_response', 'dichroism'],
  }),

  withSharedGrids: withFrequencies,
};

/** Propagates one ket for each polarisation, and then one for each of the magnetic dipoles'. The engine has taken the mean energy out of H. */
async function respond(context: TaskContext<AbsorptionSpec>, heom: Kets, state: HierarchyState, absorbing: boolean) {
  const directions = directionsOf(context);
  const scale = dipoleStrength(dipolesOf(context)) / 3;
  const magnetic = absorbing ? magneticDipoles(context).directions : [];
  const overlaps = ([values]: Samples): Raw => ({
    absorbed: values.map((kets) => dipoleOverlap(kets, directions)),
    ...(magnetic.length > 0 && { rotated: values.map((kets) => dipoleOverlap(kets, [...magnetic, ...directions])) }),
  });
  const { samples } = await heom.propagate(state, {
    times: samplingFor(context).times,
    ceiling: DIVERGENCE_FACTOR,
    preview: { labels: ['|response|'], values: (kets) => [scale * magnitude(dipoleOverlap(kets, directions))] },
    onSamples: (sofar) => absorbing && sofar[0].length > 0 && context.onStop(() => overlaps(sofar)),
  });
  return overlaps(samples);
}
