import { type Panels, valueAt } from '../../math/panel-row.js';
import { norm, product } from '../../math/real-matrix.js';
import { exponential, inverse, logSpectralRadius } from '../../math/real-matrix-solve.js';
import { largestMagnitude } from '../../math/vector.js';
import { each, finish, type Steps } from '../steps.js';
import { generatorAt, localEvolution } from './local.js';
import { nonlocalEvolution, scanNonlocal } from './nonlocal.js';
import type { SmoothMap } from './smooth-map.js';
import { transferEvolution } from './transfer.js';

/** The two master equations cut off at a time τ, continuous or discrete, started from one vector. */
export interface Closure {
  /** The scan's times are k·step for k = 0 … count. */
  step: number;
  count: number;
  /** The last time of the data. */
  end: number;
  /** The longest kernel that can be trusted. */
  longest: number;
  /** The error of one element of the data. */
  noise: number;
  /** The nearest cutoff that can be had. */
  snap(cutoff: number): number;
  exact(time: number): Float64Array;
  /** The largest real part of R(τ)'s eigenvalues: 0 where noise could explain it, Infinity at a pole. */
  growth(cutoff: number): number;
  local(cutoff: number, times: number[]): Steps<Float64Array[]>;
  /** `rough` dynamics serve only for error estimates. */
  nonlocal(cutoff: number, times: number[], rough?: boolean): Steps<Float64Array[]>;
  /** Hands `judge` the nonlocal dynamics at the scan's later times, for each cutoff k·step with 0 < k < count. */
  scanNonlocal(judge: (k: number, states: Float64Array[]) => number): Steps<number[]>;
}

export interface ClosureSetting {
  /** The spacing wanted of the scan's cutoffs. */
  scanStep: number;
  /** The error of one element of C. */
  noise: number;
  pseudoInverse: number | undefined;
  /** How far the derivatives are good, if not to the end. */
  interior: number | undefined;
}

const LEAST_BLUR = 1e-9;

/** A conserved trace gives an eigenvalue of zero, which noise in C moves by this share of the matrix's norm. */
function blur(value: Float64Array, noise: number): number {
  return Math.min(1e-3, Math.max(LEAST_BLUR, noise * norm(inverse(value)) || 0));
}

export function continuousClosure(
  map: SmoothMap,
  kernel: Panels,
  start: Float64Array,
  setting: ClosureSetting,
): Closure {
  const { scanStep: step, noise, pseudoInverse } = setting;
  const count = Math.floor(map.end / step + 1e-9);
  let last: { cutoff: number; generator: Float64Array | undefined } | undefined;
  const generatorOf = (cutoff: number) => {
    if (last?.cutoff !== cutoff) last = { cutoff, generator: generatorAt(map, cutoff, pseudoInverse) };
    return last.generator;
  };
  return {
    step,
    count,
    end: map.end,
    longest: setting.interior ?? map.end,
    noise,
    snap: (cutoff) => cutoff,
    exact: (time) => product(valueAt(map.value, time), start),
    growth(cutoff) {
      const generator = generatorOf(cutoff);
      if (!generator) return Infinity;
      const scale = Math.max(largestMagnitude(generator), 1 / map.end);
      const rate = scale * logSpectralRadius(exponential(generator, 1 / scale));
      return rate > scale * LEAST_BLUR && rate > scale * blur(valueAt(map.value, cutoff), noise) ? rate : 0;
    },
    local(cutoff, times) {
      const generator = generatorOf(cutoff) ?? map.drift.map(() => Number.NaN);
      return localEvolution(map, generator, cutoff, start, times);
    },
    nonlocal: (cutoff, times, rough) => nonlocalEvolution(map, kernel, cutoff, start, times, rough),
    scanNonlocal: (judge) => scanNonlocal(map, kernel, { step, count }, start, judge),
  };
}

interface DiscreteMap {
  spacing: number;
  values: Float64Array[];
  /** U(t_(k+1), t_k) */
  propagators: (Float64Array | undefined)[];
  tensors: Float64Array[];
}

/** A cutoff keeps the last propagator, or the transfer tensors, that the data up to it give. Times are on the grid. */
export function discreteClosure(
  { spacing, values, propagators, tensors }: DiscreteMap,
  start: Float64Array,
  setting: ClosureSetting,
): Closure {
  const { noise } = setting;
  const indexOf = (time: number) => Math.round(time / spacing);
  const stride = Math.max(1, indexOf(setting.scanStep));
  const count = Math.floor(tensors.length / stride);
  const source = product(inverse(values[0]), start);
  const exact = (k: number) => product(values[k], source);
  return {
    step: stride * spacing,
    count,
    end: tensors.length * spacing,
    longest: tensors.length * spacing,
    noise,
    snap: (cutoff) => Math.min(Math.max(1, indexOf(cutoff)), tensors.length) * spacing,
    exact: (time) => exact(indexOf(time)),
    growth(cutoff) {
      const propagator = propagators[indexOf(cutoff) - 1];
      if (!propagator) return Infinity;
      const gain = logSpectralRadius(propagator);
      return gain > blur(values[indexOf(cutoff) - 1], noise) ? gain / spacing : 0;
    },
    local(cutoff, times) {
      let [x, reached] = [start, 0];
      return each(times, (time) => {
        for (; reached < indexOf(time); reached++) {
          const propagator = propagators[Math.min(reached, indexOf(cutoff) - 1)];
          x = propagator ? product(propagator, x) : x.map(() => Number.NaN);
        }
        return x;
      });
    },
    nonlocal: (cutoff, times) => transferEvolution(tensors.slice(0, indexOf(cutoff)), start, times.map(indexOf)),
    *scanNonlocal(judge) {
      const errors: number[] = [];
      for (let k = 1; k < count; k++) {
        const later = Array.from({ length: count - k }, (_, j) => (k + 1 + j) * stride);
        errors.push(judge(k, finish(transferEvolution(tensors.slice(0, k * stride), start, later))));
        yield k / count;
      }
      return errors;
    },
  };
}
