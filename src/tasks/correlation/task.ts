import { storedNumber, storedSeries } from '../../engine/stored.js';
import { matrixOf } from '../../job/model.js';
import { type Complex, complex, conjugate, plus, times } from '../../math/complex.js';
import { addScaled, adjoint, type ComplexMatrix, entriesOf, multiply } from '../../math/complex-matrix.js';
import { dot } from '../../math/real-matrix.js';
import type { ComplexArray } from '../../run/result.js';
import type { Task, TaskSetting } from '../../run/task.js';
import { frequenciesFor, samplingFor, warnIfCutOff, withFrequencies } from '../../solvers/spectra/grids.js';
import { halfTransform } from '../../solvers/spectra/signal.js';
import { correlate } from '../../solvers/stationary/correlation.js';
import { type Settled, settlingSpan, startOf, storedSettled, verdictOn } from '../../solvers/stationary/settling.js';
import { stationaryState } from '../../solvers/stationary/state.js';
import type { CorrelationSpec } from './schema.js';

export interface CorrelationOutput {
  time: number[];
  /** ⟨A(t) B(0)⟩ */
  correlation: ComplexArray<number[]>;
  mean_a: Complex;
  mean_b: Complex;
  frequency: number[];
  /** ∫ e^(iωt) (⟨A(t) B(0)⟩ − ⟨A⟩⟨B⟩) dt over all t, in the time unit. It is real when A = B†. */
  spectrum: ComplexArray<number[]>;
  reached: boolean;
  unique: boolean | null;
}

interface Raw extends Settled {
  /** ⟨A(t) B(0)⟩ on the sampling. */
  forward: ComplexArray<number[]>;
  /** ⟨B†(t) A†(0)⟩, the conjugate of ⟨A(−t) B(0)⟩. Left out when it is the same. */
  backward?: ComplexArray<number[]>;
  /** √(⟨AA†⟩⟨B†B⟩), which bounds both. */
  bound: number;
}

/** A fluctuation below this share of the bound is rounding, whether it has decayed or not. */
const NOISE = 1e-3;

function operatorsOf({ spec, model }: TaskSetting<CorrelationSpec>): ComplexMatrix[] {
  return (['a', 'b'] as const).map((key) => matrixOf(spec[key], `task.${key}`, model.hamiltonian.size));
}

/** Tr(operator · ρ) */
function meanOf({ re, im }: ComplexMatrix, rho: ComplexMatrix): Complex {
  return complex(dot(re, rho.re) + dot(im, rho.im), dot(im, rho.re) - dot(re, rho.im));
}

/** ⟨X†X⟩, kept from zero by a thousandth of its value at infinite temperature. */
function squareOf(operator: ComplexMatrix, rho: ComplexMatrix): number {
  const floor = (dot(operator.re, operator.re) + dot(operator.im, operator.im)) / (1000 * rho.size);
  return Math.max(floor, meanOf(multiply(adjoint(operator), operator), rho).re);
}

export const task: Task<CorrelationSpec, Raw, CorrelationOutput> = {
  takes: ['drop_common_bath', 'time.points', 'exponents', 'rotating_wave'],
  stored: {
    version: 1,
    shape: () =>
      storedSettled().extend({ forward: storedSeries(), backward: storedSeries().optional(), bound: storedNumber() }),
  },

  demands(setting) {
    operatorsOf(setting);
    startOf(setting);
    const { times } = samplingFor(setting);
    frequenciesFor(setting);
    const span = Math.max(times[times.length - 1], settlingSpan(setting.model));
    return { hierarchy: { members: 2, span, stationary: true } };
  },

  async simulate(context) {
    const { model, onStop } = context;
    const [a, b] = operatorsOf(context);
    const { times } = samplingFor(context);
    const heom = await context.heom();
    const { state, rho, error, reached } = await stationaryState(heom, model, { start: startOf(context) });
    const mirrored = entriesOf(addScaled(a, adjoint(b), -1)).length === 0;
    const [backward] = mirrored
      ? []
      : await correlate(heom, state, adjoint(b), adjoint(a), { times, stage: 'negative times' });
    const bound = Math.sqrt(squareOf(adjoint(a), rho) * squareOf(b, rho)) || 1;
    const known = { rho, error, reached, bound, ...(backward && { backward }) };
    const [forward] = await correlate(heom, state, a, b, {
      times,
      onValues: (values) => onStop(() => ({ ...known, forward: values()[0] })),
    });
    return { ...known, forward };
  },

  observables: ({ forward, backward, bound }) =>
    [forward.re, forward.im, backward?.re ?? [], backward?.im ?? []].flat().map((value) => value / bound),

  async analyse(raw, context) {
    const { forward, backward, rho, bound } = raw;
    const { energy } = context.model.units;
    const sampling = samplingFor(context);
    const [meanA, meanB] = operatorsOf(context).map((operator) => meanOf(operator, rho));
    const transform = ({ re, im }: ComplexArray<number[]>, limit: Complex) => {
      const fluctuation = re.map((value, k) => plus(complex(value, im[k]), limit, -1));
      return halfTransform(sampling, fluctuation, (context.spec.broadening ?? 0) * energy, NOISE * bound);
    };
    const later = transform(forward, times(meanA, meanB));
    const earlier = backward && transform(backward, conjugate(times(meanA, meanB)));
    warnIfCutOff('correlation, less ⟨A⟩⟨B⟩,', Math.max(later.remainder, earlier?.remainder ?? 0), context);
    const frequency = frequenciesFor(context);
    const spectrum = frequency.map((at) => {
      const half = later.at(at * energy);
      return plus(half, conjugate(earlier?.at(at * energy) ?? half));
    });
    const output = sampling.output.filter((place) => place < forward.re.length);
    return {
      time: output.map((place) => sampling.times[place]),
      correlation: { re: output.map((place) => forward.re[place]), im: output.map((place) => forward.im[place]) },
      mean_a: meanA,
      mean_b: meanB,
      frequency,
      spectrum: { re: spectrum.map(({ re }) => re), im: spectrum.map(({ im }) => im) },
      ...(await verdictOn(raw, context)),
    };
  },

  averages: () => ({ grids: ['time', 'frequency'], means: ['correlation', 'spectrum', 'mean_a', 'mean_b'] }),

  withSharedGrids: withFrequencies,
};
