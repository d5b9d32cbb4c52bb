// The correlated equilibrium of carrier and baths, and the current's autocorrelation in it.
import type { Samples } from '../../engine/propagation.js';
import { stateSize } from '../../hierarchy/blocks.js';
import { siteEnergies } from '../../hierarchy/windows/site-system.js';
import { leftMultiplied, productState, TopReader } from '../../hierarchy/windows/states.js';
import {
  addScaled,
  entriesOf,
  identity,
  packHermitian,
  realDiagonalOf,
  rowSumNorm,
} from '../../math/complex-matrix.js';
import { dot } from '../../math/real-matrix.js';
import type { TaskContext, Windows } from '../../run/task.js';
import { correlate } from '../../solvers/stationary/correlation.js';
import { findFixedPoint } from '../../solvers/stationary/fixed-point.js';
import { stationaryState, uniqueness } from '../../solvers/stationary/state.js';
import { type ComplexSeries, seriesOf } from './correlation.js';
import type { Lattice } from './lattice.js';

export interface Equilibrium {
  populations: number[];
  /** ⟨J⟩, which a flux through a ring keeps from vanishing. */
  current: number;
  error: number;
  time: number;
}

interface Found {
  equilibrium: Equilibrium;
  reached: boolean;
  isUnique(): Promise<boolean>;
  /** That of J − ⟨J⟩, as [derivative]. */
  correlate(request: Parameters<typeof correlate>[4]): Promise<ComplexSeries[]>;
}

/** That of the stepper on a pinned job. */
const ACCURACY = 1e-7;
/** Under a symmetry no slow mode can hide in the residual, so this share of the threshold will do. */
const SHARE_OF_THRESHOLD = 0.01;
const ACCEPTABLE_ERROR = 1e-3;
/** About the applications of L in one propagation. */
const RADIANS_PER_PERIOD = 60;
const DIVERGENCE_FACTOR = 30;

export async function equilibriumOnWholeAdos(context: TaskContext<unknown>, { current }: Lattice): Promise<Found> {
  const heom = await context.heom();
  const found = await stationaryState(heom, context.model, { accuracy: ACCURACY });
  const mean = dot(packHermitian(current), packHermitian(found.rho));
  const fluctuation = addScaled(current, identity(current.size), -mean);
  return {
    equilibrium: { populations: realDiagonalOf(found.rho), current: mean, error: found.error, time: found.time },
    reached: found.reached,
    isUnique: async () => (await uniqueness(heom, context.model, found)).unique,
    correlate: (request) => correlate(heom, found.state, fluctuation, fluctuation, request),
  };
}

export async function equilibriumOnWindows(context: TaskContext<unknown>, lattice: Lattice): Promise<Found> {
  const windows = await context.windows();
  const { selection, evolution } = windows;
  const { vector, error, time } = await settle(windows, lattice);
  const whole = new TopReader(selection);
  const top = vector.slice(0, 2 * whole.probes.length);
  const diagonal = lattice.geometry.positions.map((_, site) => ({ row: site, column: site, re: 1, im: 0 }));
  const trace = whole.traceWith(diagonal)(top).re;
  const current = entriesOf(lattice.current);
  const mean = whole.traceWith(current)(top).re / trace;
  const populations = diagonal.map((entry) => whole.traceWith([entry])(top).re / trace);
  const fluctuation = [...current, ...diagonal.map((entry) => ({ ...entry, re: -mean }))];
  return {
    equilibrium: { populations, current: mean, error, time },
    reached: error <= ACCEPTABLE_ERROR,
    isUnique: async () => lattice.connected,
    async correlate({ onValues, ...request }) {
      const reader = new TopReader(selection, fluctuation);
      const read = reader.traceWith(fluctuation);
      const valuesOf = (samples: Samples) => samples.map((series) => seriesOf(series.map(read)));
      const state = vector.map((value) => value / trace);
      const members = leftMultiplied(selection, evolution.equation.nodeStart, state, fluctuation);
      const { samples } = await evolution.propagate(
        { members },
        {
          ...request,
          probes: reader.probes,
          ceiling: DIVERGENCE_FACTOR * rowSumNorm(lattice.current) * Math.max(...populations),
          preview: { labels: ['Re C', 'Im C'], values: (sample) => Object.values(read(sample)) },
          onSamples: (sofar) => onValues?.(() => valuesOf(sofar), sofar[0].length),
        },
      );
      return valuesOf(samples);
    },
  };
}

/** From Boltzmann's populations of the site energies, each with its bath relaxed around it. */
function settle({ selection, evolution }: Windows, { symmetry, temperature }: Lattice) {
  const { equation, precision } = evolution;
  const energies = siteEnergies(selection.system).slice(0, -1);
  const lowest = Math.min(...energies.map(({ re }) => re));
  const populations = energies.map(({ re }, site) => {
    const weight = re === lowest ? 1 : Math.exp((lowest - re) / (temperature ?? Infinity));
    return { row: site, column: site, re: weight, im: 0 };
  });
  const start = new Float64Array(stateSize(equation));
  start.set(productState(selection, equation.nodeStart, populations, true));
  const floor = precision === 'single' ? 1e-5 : ACCURACY;
  const accuracy = Math.max(floor, symmetry ? SHARE_OF_THRESHOLD * selection.request.importance : 0);
  const advance = async (vector: Float64Array, duration: number) => {
    // The solver's vectors are no density matrices, so their top ADOs may grow a long way.
    const request = { times: [0, duration], keepFinal: true, ceiling: 1e6, stage: 'equilibrating' };
    const { final } = await evolution.propagate({ members: [vector] }, request);
    return final?.members[0] ?? vector;
  };
  const { frequency, decay } = equation.spectrum;
  return findFixedPoint(advance, start, {
    period: RADIANS_PER_PERIOD / (frequency + decay / 8),
    accuracy,
    noise: precision === 'single' ? 1e-6 : 1e-13,
    head: 2 * selection.clusters[0].end,
  });
}
