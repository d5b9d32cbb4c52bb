import { valueAt } from '../../math/panel-row.js';
import { product } from '../../math/real-matrix.js';
import { inverse, spectralNorm } from '../../math/real-matrix-solve.js';
import { finiteOrNull, largestMagnitude } from '../../math/vector.js';
import { timeGrid } from '../../model/time-grid.js';
import { type Basis, type MatrixSeries, type Parts, seriesOut } from '../../solvers/maps/basis.js';
import { type Closure, type ClosureSetting, continuousClosure, discreteClosure } from '../../solvers/maps/closure.js';
import { diagnose } from '../../solvers/maps/diagnosis.js';
import { type Extension, extend, rounded } from '../../solvers/maps/extension.js';
import { memoryKernel } from '../../solvers/maps/kernel.js';
import { generatorAt, overMap } from '../../solvers/maps/local.js';
import { type Lifetimes, lifetimesOf, type Scan, scanCutoffs } from '../../solvers/maps/scan.js';
import type { SmoothMap } from '../../solvers/maps/smooth-map.js';
import { transferTensors } from '../../solvers/maps/transfer.js';
import { partsIn, sideBySide } from '../../solvers/maps/two-parts.js';
import { between, each, type Steps } from '../../solvers/steps.js';
import { type Eigenbasis, inEigenbasis } from './eigenbasis.js';
import { type AnalysisSettings, isExtended, scanStepOf, thresholdOf } from './settings.js';

/** A map in a real basis, from HEOM or from data. */
export interface SampledMap {
  basis: Basis;
  /** Equally spaced from 0, but for the last, which may come sooner. */
  times: number[];
  values: Float64Array[];
  smooth: SmoothMap;
  /** The error of one element of `smooth`, relative to C(0). */
  noise: number;
  /** The same of `values`, which is less on a coarse grid. */
  scatter: number;
  /** Numerical derivatives are poor near the end of the data, and good up to here. */
  interior?: number;
}

/** What cutting off the two master equations does. */
interface Truncation {
  scan: Scan;
  lifetimes: Lifetimes;
  extended?: Extension;
}

interface DiscreteAnalysis extends Truncation {
  /** δt */
  step: number;
  /** Element k is U((k + 1) δt, k δt). */
  propagator: MatrixSeries;
  /** Element k is T_(k+1). */
  transfer_tensors: MatrixSeries;
}

export interface MapAnalysis extends Truncation {
  time: number[];
  map: Parts<number[][][]>;
  generator: MatrixSeries;
  kernel: Parts<number[][][]>;
  /** The populations from the initial state, [time][site]. */
  populations: number[][];
  singular_times: number[];
  spike_times: number[];
  /** Null where C is singular. */
  condition_number: (number | null)[];
  /** The error of one element of C, relative to C(0), that `unreliable_from` rests on. */
  noise: number;
  /** The time from which the generator is noise; null if it never is. */
  unreliable_from: number | null;
  eigenbasis: Eigenbasis | null;
  discrete?: DiscreteAnalysis;
}

/** Beyond this relative error of the kernel, the result says so. */
const KERNEL_WARNING = 1e-3;
/** No cutoff is asked to reproduce the data more closely than this many times their noise. */
const NOISE_MARGIN = 5;

/** Generator, kernel, diagnosis, scan and extension. `initial` weights the columns of C. */
export function* analyseSampledMap(
  sampled: SampledMap,
  initial: Parts<Float64Array>,
  settings: AnalysisSettings & { tolerance: number },
  warn: (message: string) => void,
): Steps<MapAnalysis> {
  const { basis, times, values, smooth, noise } = sampled;
  const threshold = thresholdOf(settings);
  const share = settings.discrete ? 0.7 : 1;
  const part = <T>(from: number, to: number, steps: Steps<T>) => between(from * share, to * share, steps);
  const kernel = yield* part(0, 0.35, memoryKernel(smooth));
  if (smooth.error > KERNEL_WARNING) {
    warn(`The map's derivatives are rough, so the kernel may be off by ${rounded(smooth.error)} of its peak.`);
  }
  const points = yield* part(
    0.35,
    0.4,
    each(times, (time, t) => ({
      generator: generatorAt(smooth, time, threshold),
      kernel: valueAt(kernel, time),
      condition: spectralNorm(values[t]) * spectralNorm(inverse(values[t])),
    })),
  );
  const generators = points.map(({ generator }) => generator);
  const { singularTimes, spikeTimes, unreliableFrom } = yield* part(0.4, 0.5, diagnose(smooth, noise));
  if (unreliableFrom !== undefined) {
    warn(
      `From t = ${rounded(unreliableFrom)} on, C is too ill-conditioned for its noise of ${noise.toExponential(0)}: ` +
        'the generator there is meaningless, and no singular times are listed. The kernel is not affected.',
    );
  }

  // Without populations to look at, as for a correlation function, the imaginary parts count as well.
  const isGeneral = basis.kind === 'complex' && basis.populations.length === basis.size;
  const allElements = settings.all_elements ?? isGeneral;
  const weights = partsIn(basis, initial, allElements);
  const starts = weights.map((weight) => product(values[0], weight));
  const setting = {
    scanStep: scanStepOf(settings, times),
    noise,
    pseudoInverse: threshold,
    interior: sampled.interior,
  };
  const observed = allElements ? Array.from({ length: weights.length * smooth.size }, (_, k) => k) : basis.populations;
  const continuous = sideBySide(starts.map((start) => continuousClosure(smooth, kernel, start, setting)));
  function* truncate(closure: Closure, name: string, grid: (end: number, step: number) => number[]): Steps<Truncation> {
    const scale = largestMagnitude(values[0]);
    const tolerance = Math.max(settings.tolerance, NOISE_MARGIN * closure.noise) * scale;
    const scan = yield* between(0, 0.8, scanCutoffs(closure, observed));
    const lifetimesAt = (error: number) =>
      lifetimesOf(
        scan,
        closure.end,
        Math.max(error, closure.noise * scale),
        name === 'discrete' ? Infinity : unreliableFrom,
      );
    const lifetimes = lifetimesAt(tolerance);
    if (!isExtended(settings)) return { scan, lifetimes };
    const { cutoff = 'auto', extend_to = smooth.end, extend_step = times[1] } = settings;
    const request = { cutoff, times: grid(extend_to, extend_step), allElements, tolerance };
    const context = { basis, observed, noise, lifetimesAt, name, warn };
    const extended = yield* between(0.8, 1, extend(closure, request, context));
    return { scan, lifetimes, extended };
  }

  const finite = (matrices: Float64Array[]) => seriesOut(basis, matrices) as Parts<number[][][]>;
  return {
    time: times,
    map: finite(values),
    generator: seriesOut(basis, generators),
    kernel: finite(points.map((point) => point.kernel)),
    populations: values.map((value) => product(value, weights[0])).map((x) => basis.populations.map((k) => x[k])),
    singular_times: singularTimes,
    spike_times: spikeTimes,
    condition_number: points.map(({ condition }) => finiteOrNull(condition)),
    noise,
    unreliable_from: unreliableFrom ?? null,
    eigenbasis: yield* part(0.5, 0.55, inEigenbasis(basis, smooth.drift, points[0].kernel, values, generators)),
    ...(yield* part(0.55, 1, truncate(continuous, 'extended', timeGrid))),
    ...(settings.discrete && {
      discrete: yield* between(share, 1, analyseDiscrete(sampled, starts, setting, truncate)),
    }),
  };
}

/** The values that are equally spaced: all, or all but a last one that came sooner. */
export function onEvenGrid<T>(times: number[], values: T[]): T[] {
  const last = times.length - 1;
  return times[last] < (last - 1e-6) * times[1] ? values.slice(0, -1) : values;
}

export function propagatorsOf(values: Float64Array[], threshold?: number): (Float64Array | undefined)[] {
  return values.slice(1).map((next, k) => overMap(next, values[k], threshold));
}

function* analyseDiscrete(
  { basis, times, values: all, scatter }: SampledMap,
  starts: Float64Array[],
  setting: ClosureSetting,
  truncate: (closure: Closure, name: string, grid: (end: number, step: number) => number[]) => Steps<Truncation>,
): Steps<DiscreteAnalysis> {
  const [spacing, values] = [times[1], onEvenGrid(times, all)];
  const propagators = propagatorsOf(values, setting.pseudoInverse);
  const tensors = yield* between(0, 0.6, transferTensors(values));
  const onGrid = (end: number, step: number) => {
    const grid = timeGrid(end, Math.max(1, Math.round(step / spacing)) * spacing);
    return grid.filter((time) => Math.abs(time / spacing - Math.round(time / spacing)) < 1e-6);
  };
  const closure = sideBySide(
    starts.map((start) =>
      discreteClosure({ spacing, values, propagators, tensors }, start, { ...setting, noise: scatter }),
    ),
  );
  return {
    step: spacing,
    propagator: seriesOut(basis, propagators),
    transfer_tensors: seriesOut(basis, tensors),
    ...(yield* between(0.6, 1, truncate(closure, 'discrete', onGrid))),
  };
}
