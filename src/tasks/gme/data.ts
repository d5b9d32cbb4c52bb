import { InputError, TooLargeError } from '../../errors.js';
import type { ComplexMatrix } from '../../math/complex-matrix.js';
import { accumulate, norm, product, realIdentity, transposed } from '../../math/real-matrix.js';
import { inverse } from '../../math/real-matrix-solve.js';
import { largestMagnitude } from '../../math/vector.js';
import { type Basis, complexBasis, hermitianBasis, realBasis } from '../../solvers/maps/basis.js';
import type { SampledMap } from './analyse.js';
import { LARGEST_SIZE } from './settings.js';
import { splineMap } from './spline.js';

/** A map from another method. `where` names its source in messages. */
export interface MapData {
  times: number[];
  matrices: ComplexMatrix[];
  where: string;
}

export interface DataSettings {
  /** `full` says that the map acts on a density matrix, a = N i + j. Left out, that is told from its symmetry. */
  projector?: 'full' | 'populations';
  /** The error of one element of C; estimated when left out. */
  noise?: number;
}

const FEWEST_TIMES = 3;
const MOST_TIMES = 200_000;
/** Times printed with few digits may miss an even grid by this share of a step. */
const JITTER = 0.02;
/** Above this noise the continuous-time results come with a warning. */
const ROUGH = 1e-4;
/** A map that breaks Hermiticity by more than this is no map of density matrices. */
const MOST_ASYMMETRY = 0.05;

/** Checks the data, and puts their times on an exactly even grid. Only the last interval may be shorter. */
export function checkedData({ times, matrices, where }: MapData): MapData {
  if (times.length !== matrices.length || times.length < FEWEST_TIMES) {
    const problem = `has ${times.length} times and ${matrices.length} matrices`;
    throw new InputError(where, problem, `Give one matrix for each time, and at least ${FEWEST_TIMES}`);
  }
  const { size } = matrices[0];
  if (times.length > MOST_TIMES || size > LARGEST_SIZE) {
    const problem = `has ${times.length} matrices of size ${size}; the limits are ${MOST_TIMES} and ${LARGEST_SIZE}`;
    throw new TooLargeError(where, problem, 'Keep fewer times or fewer observables');
  }
  const bad = matrices.findIndex(
    ({ re, im }, t) => !Number.isFinite(largestMagnitude(re) + largestMagnitude(im) + times[t]),
  );
  if (bad >= 0) {
    throw new InputError(
      where,
      `sample ${bad + 1} holds a value that is not a finite number`,
      'End the data before it',
    );
  }
  const last = times.length - 1;
  const body = times[last - 1] / (last - 1);
  const isWhole = Math.abs(times[last] - last * body) <= 2 * JITTER * body;
  const step = Number((isWhole ? times[last] / last : body).toPrecision(14));
  if (Math.abs(times[0]) > JITTER * Math.abs(times[1] - times[0])) {
    throw new InputError(where, `the first time is ${times[0]}, not 0`, 'Start with C(0), usually the unit matrix');
  }
  const isOff = (time: number, k: number) =>
    k === last && !isWhole ? !(time > (k - 1) * step && time < k * step) : Math.abs(time - k * step) > JITTER * step;
  if (!(step > 0) || times.some(isOff)) {
    const gaps = times.slice(1).map((time, k) => Math.abs(time - times[k] - times[1]));
    const k = gaps.indexOf(largestMagnitude(gaps));
    const problem = `the times must rise in equal steps, but go from 0 to ${times[1]} and from ${times[k]} to ${times[k + 1]}`;
    throw new InputError(where, problem, 'Sample C(t) on an even grid');
  }
  const even = times.map((time, k) => (k === last && !isWhole ? time : Number((k * step).toPrecision(14))));
  return { times: even, matrices, where };
}

/** The smallest real form that holds the data exactly, whatever they stand for. */
export function plainBasis({ matrices }: MapData, full = false): Basis {
  const isReal = matrices.every(({ im }) => largestMagnitude(im) === 0);
  return (isReal ? realBasis : complexBasis)(matrices[0].size, full);
}

export function valuesIn(basis: Basis, { matrices, where }: MapData): Float64Array[] {
  const values = matrices.map(basis.matrixIn);
  if (!(largestMagnitude(inverse(values[0])) * largestMagnitude(values[0]) < 1e12)) {
    const remedy = 'Its columns must be independent initial conditions, usually those of the unit matrix';
    throw new InputError(where, 'C(0) is singular', remedy);
  }
  return values;
}

/** Checked data with numerical derivatives, in the basis that suits them. */
export function sampleData(data: MapData, settings: DataSettings, warn: (message: string) => void): SampledMap {
  const { times, matrices, where } = data;
  const { size } = matrices[0];
  const sites = Math.sqrt(size);
  const full = settings.projector === 'full';
  if (full && !Number.isInteger(sites)) {
    const problem = `the full projector needs matrices of size N², but these have size ${size}`;
    throw new InputError(where, problem, 'Use projector: populations, or leave it out');
  }
  const sampleIn = (basis: Basis): SampledMap => {
    const values = valuesIn(basis, data);
    const { map, noise, smoothed } = splineMap(times, values);
    const scale = largestMagnitude(values[0]);
    const scatter = (settings.noise ?? (smoothed ? noise : 0)) / scale;
    const interior = Math.max(0.8 * map.end, map.end - map.value.width);
    return {
      basis,
      times,
      values,
      smooth: map,
      noise: Math.max(scatter, smoothed ? 0 : noise / scale),
      scatter,
      interior,
    };
  };

  let sampled: SampledMap | undefined;
  const plain = plainBasis(data, full);
  if (size > 1 && Number.isInteger(sites) && (full || (!settings.projector && plain.kind === 'complex'))) {
    const basis = hermitianBasis(sites);
    const asymmetry = asymmetryOf(basis, matrices);
    const tried = asymmetry < MOST_ASYMMETRY ? sampleIn(basis) : undefined;
    // An asymmetry that noise can explain is noise, and measures it even where the spline could not.
    if (tried && asymmetry <= Math.max(3 * tried.noise, 1e-6)) {
      sampled = { ...tried, noise: Math.max(tried.noise, asymmetry), scatter: Math.max(tried.scatter, asymmetry) };
    }
  }
  sampled ??= sampleIn(plain);

  if (sampled.noise > ROUGH) {
    warn(
      `The data are too coarse or noisy for good derivatives: an element is uncertain by about ${sampled.noise.toExponential(0)}, and the generator ` +
        'and kernel by more. On a coarse grid use the results under "discrete", which take no derivatives; they do not smooth noise.',
    );
  }
  if (looksTransposed(sampled)) {
    warn(
      'The rows of C conserve the total population and its columns do not, but columns are the initial conditions. Transpose the data if it is the other way round.',
    );
  }
  return sampled;
}

/** The root mean square of what the basis drops, relative to C(0). */
function asymmetryOf(basis: Basis, matrices: ComplexMatrix[]): number {
  const lost = matrices.map((matrix) => {
    const kept = basis.matrixOut(basis.matrixIn(matrix));
    return Math.hypot(norm(accumulate(kept.re, matrix.re, -1)), norm(accumulate(kept.im, matrix.im, -1)));
  });
  const scale = Math.max(largestMagnitude(matrices[0].re), largestMagnitude(matrices[0].im));
  return norm(Float64Array.from(lost)) / (Math.sqrt(matrices.length) * basis.size * scale);
}

function looksTransposed({ basis, values, scatter }: SampledMap): boolean {
  const last = values[values.length - 1];
  const unit = realIdentity(Math.sqrt(last.length));
  const trace = new Float64Array(Math.sqrt(last.length));
  for (const k of basis.populations) trace[k] = 1;
  const leak = (matrix: Float64Array) => largestMagnitude(product(accumulate(matrix.slice(), unit, -1), trace));
  const allowed = 1e-5 + 5 * scatter * Math.sqrt(basis.populations.length);
  return leak(last) < allowed && leak(transposed(last)) > 3 * allowed;
}
