import * as z from 'zod';
import type { Heom } from '../../engine/heom.js';
import type { HierarchyState, Samples } from '../../engine/propagation.js';
import { storedComplex } from '../../engine/stored.js';
import { InputError } from '../../errors.js';
import { meanEnergy } from '../../hierarchy/local-terms.js';
import { type Complex, expComplex, magnitude, times } from '../../math/complex.js';
import { hermitianParts } from '../../math/complex-matrix.js';
import type { ComplexArray } from '../../run/result.js';
import type { Task, TaskContext } from '../../run/task.js';
import { dipoleOverlap, emittingKets, polarisations } from '../../solvers/spectra/dipoles.js';
import { frequenciesFor, samplingFor, warnIfCutOff, withFrequencies } from '../../solvers/spectra/grids.js';
import { halfTransform } from '../../solvers/spectra/signal.js';
import { settlingSpan, warnIfInexact } from '../../solvers/stationary/settling.js';
import { stationaryState } from '../../solvers/stationary/state.js';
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
}

/** Responses on the sampling, without the carrier e^(−iĒt), for dipoles with Σ|μ|² = 1. */
interface Raw {
  absorbed: Complex[];
  emitted?: Complex[];
}

/** No ket can grow. A poor truncation may overshoot, but not by this factor. */
const DIVERGENCE_FACTOR = 3;

function strengthOf({ dipoles }: AbsorptionSpec): number {
  return dipoles.flat().reduce((sum, value) => sum + value * value, 0);
}

function directionsOf(spec: AbsorptionSpec): number[][] {
  const length = Math.sqrt(strengthOf(spec));
  return polarisations(spec.dipoles).map((along) => along.map((value) => value / length));
}

export const task: Task<AbsorptionSpec, Raw, AbsorptionOutput> = {
  stored: {
    version: 1,
    shape: () => z.object({ absorbed: z.array(storedComplex()), emitted: z.array(storedComplex()).optional() }),
  },

  demands(setting) {
    const { spec, model } = setting;
    const sites = model.hamiltonian.size;
    if (spec.dipoles.length !== sites) {
      const remedy = 'Give one [x, y, z] for each site; the Hamiltonian holds the excited states only';
      throw new InputError('task.dipoles', `there are ${spec.dipoles.length} for ${sites} sites`, remedy);
    }
    if (strengthOf(spec) === 0) throw new InputError('task.dipoles', 'all are zero', 'Give a site a transition dipole');
    const { times } = samplingFor(setting);
    frequenciesFor(setting);
    const stationary = spec.fluorescence ?? false;
    const members = directionsOf(spec).length;
    const span = Math.max(times[times.length - 1], stationary ? settlingSpan(model) : 0);
    return { hierarchy: { form: stationary ? 'density' : 'ket', members, span, stationary } };
  },

  async simulate(context) {
    const { spec, model } = context;
    const directions = directionsOf(spec);
    const kets = await context.heom({ form: 'ket' });
    const excited = directions.map((dipole) => [{ top: Float64Array.from(dipole.flatMap((value) => [value, 0])) }]);
    const absorbed = await respond(context, kets, kets.prepare(excited), true);
    if (!spec.fluorescence) return { absorbed };
    // The excited state relaxes before it decays, so loss only broadens the emission.
    const densities = await context.heom({ form: 'density', hamiltonian: hermitianParts(model.hamiltonian)[0] });
    const relaxed = await stationaryState(densities, model, { accuracy: Math.min(1e-7, context.job.tolerance) });
    warnIfInexact(relaxed, context);
    const members = directions.map((dipole) => emittingKets(relaxed.state.members[0], dipole));
    const emitted = await respond(context, kets, { ...relaxed.state, members }, false);
    return { absorbed, emitted };
  },

  // Each relative to its start, since the lowest exciton may be nearly dark.
  observables: ({ absorbed, emitted = [] }) =>
    [absorbed, emitted].flatMap((values) => {
      const scale = values.length > 0 ? Math.max(magnitude(values[0]), 1e-3) : 1;
      return values.flatMap(({ re, im }) => [re / scale, im / scale]);
    }),

  analyse({ absorbed, emitted }, context) {
    const { spec, model } = context;
    const { energy } = model.units;
    const [sampling, frequency] = [samplingFor(context), frequenciesFor(context)];
    const [carrier, scale] = [meanEnergy(model.hamiltonian), strengthOf(spec) / 3];
    const output = sampling.output.filter((place) => place < absorbed.length);
    const responseOf = (envelope: Complex[]) => {
      const values = output.map((at) =>
        times(envelope[at], expComplex(Math.log(scale), -carrier * sampling.times[at])),
      );
      return { re: values.map(({ re }) => re), im: values.map(({ im }) => im) };
    };
    const lineShapeOf = (name: string, envelope: Complex[]) => {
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
    };
  },

  averages: () => ({
    grids: ['time', 'frequency'],
    means: ['response', 'absorption', 'fluorescence_response', 'fluorescence'],
  }),

  withSharedGrids: withFrequencies,
};

/** Propagates one ket for each polarisation. The engine has taken the mean energy out of H. */
async function respond(context: TaskContext<AbsorptionSpec>, heom: Heom, state: HierarchyState, stoppable: boolean) {
  const directions = directionsOf(context.spec);
  const scale = strengthOf(context.spec) / 3;
  const overlaps = ([values]: Samples) => values.map((kets) => dipoleOverlap(kets, directions));
  const { samples } = await heom.propagate(state, {
    times: samplingFor(context).times,
    ceiling: DIVERGENCE_FACTOR,
    preview: { labels: ['|response|'], values: (kets) => [scale * magnitude(dipoleOverlap(kets, directions))] },
    onSamples: (sofar) => stoppable && sofar[0].length > 0 && context.onStop(() => ({ absorbed: overlaps(sofar) })),
  });
  return overlaps(samples);
}
