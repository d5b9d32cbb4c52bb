import { type Complex, complex } from '../../math/complex.js';
import { evenlySpaced } from '../../math/interpolation.js';
import { nodeTimes, valueAt } from '../../math/panel-row.js';
import { accumulate, embedComplex } from '../../math/real-matrix.js';
import { factorise, solveFactored } from '../../math/real-matrix-solve.js';
import { memoryKernel } from '../../solvers/maps/kernel.js';
import { nonlocalEvolution } from '../../solvers/maps/nonlocal.js';
import { smoothMap } from '../../solvers/maps/smooth-map.js';
import type { Steps } from '../../solvers/steps.js';
import { type ComplexSeries, type Correlation, firstPanels, panelCount, panelsOf, seriesOf } from './correlation.js';
import { differentiated, integrated } from './panel-calculus.js';

/** Ċ = Ċ(0) C − K ∗ C for the current (Bhattacharyya et al. 2024, Eq. 17). */
export interface MoriEquation {
  /** K is known up to here. */
  end: number;
  /** The trace of K; all of it, for both projectors. */
  kernelAt(time: number): Complex;
  /** Re ∫₀^∞ C dt with K = 0 beyond the cutoff: the first element of (∫K − Ċ(0))⁻¹ C(0). */
  diffusionAt(cutoff: number): number;
  /** C at ascending times, with K = 0 beyond the cutoff. */
  propagate(cutoff: number, times: number[]): Steps<ComplexSeries>;
}

/** The kernel's cost grows with the square of its length. */
const MOST_PANELS = 600;
/** Below this, C is one exponential, and J̇ adds nothing to J. */
const DEPENDENT = 1e-6;

function affordable(correlation: Correlation): Correlation {
  const count = panelCount(correlation);
  return count > MOST_PANELS ? firstPanels(correlation.samples, MOST_PANELS, correlation.end / count) : correlation;
}

/** With the projector onto J. */
export function currentEquation(correlation: Correlation): Steps<MoriEquation> {
  const { samples, end } = affordable(correlation);
  return equationOf(
    samples.map(({ re, im }) => re.map((value, k) => embedComplex([value], [im[k]]))),
    end,
  );
}

/**
 * With the projector onto J and J̇ (Eqs. 24 and 25), whose matrix is [[C, Ċ], [Ċ, C̈]] up to signs and scales that change
 * nothing. Its second derivative holds the fourth of C, from the panels. Undefined if the matrix is singular at 0.
 */
export function* augmentedEquation(whole: Correlation): Steps<MoriEquation | undefined> {
  const correlation = affordable(whole);
  const { samples, end } = correlation;
  const times = [0, ...nodeTimes(end, panelCount(correlation))];
  const third = differentiated(panelsOf(correlation, 2));
  const higher = [third, differentiated(third)].map((panels) =>
    seriesOf(times.map((time) => valueAt(panels, time)).map(([re, im]) => complex(re, im))),
  );
  const derivatives = [...samples, ...higher];
  const sizes = samples.map(({ re, im }) => Math.hypot(re[0], im[0]));
  const rate = Math.sqrt(sizes[2] / sizes[0]);
  const matrices = [0, 1, 2].map((order) =>
    times.map((_, k) => {
      const part = (key: 're' | 'im') =>
        [0, 1, 1, 2].map((extra) => derivatives[order + extra][key][k] / rate ** extra);
      return embedComplex(part('re'), part('im'));
    }),
  );
  const { factors, size } = factorise(matrices[0][0]);
  const pivots = Array.from({ length: size }, (_, k) => Math.abs(factors[k * (size + 1)]));
  if (!(rate * end > DEPENDENT && Math.min(...pivots) > DEPENDENT * sizes[0])) return undefined;
  return yield* equationOf(matrices, end);
}

/** From complex matrices in their real form, [derivative][time]. */
function* equationOf(samples: Float64Array[][], end: number): Steps<MoriEquation> {
  const map = smoothMap(samples, end);
  const { size } = map;
  const half = size / 2;
  const start = Float64Array.from({ length: size }, (_, row) => samples[0][0][row * size]);
  const kernel = yield* memoryKernel(map);
  const area = integrated(kernel);
  return {
    end,
    kernelAt(time) {
      const matrix = valueAt(kernel, time);
      return complex(matrix[(half - 1) * (size + 1)], matrix[(size - 1) * size + half - 1]);
    },
    diffusionAt: (cutoff) => solveFactored(factorise(accumulate(valueAt(area, cutoff), map.drift, -1)), start)[0],
    *propagate(cutoff, times) {
      const states = yield* nonlocalEvolution(map, kernel, cutoff, start, times);
      return seriesOf(states.map((state) => complex(state[0], state[half])));
    },
  };
}

/** A function that enters its band after this share of the data has too little left to show that it stays there. */
const TESTABLE = 0.8;
const SCAN_POINTS = 1500;

/** The time from which `value` stays within a relative `band` of `limit`; null if that is not seen before `end`. */
export function settlingTime(value: (time: number) => number, end: number, limit: number, band: number): number | null {
  const inside = (time: number) => Math.abs(value(time) - limit) <= band * Math.abs(limit);
  const scan = evenlySpaced(0, 1, SCAN_POINTS).map((share) => end * share ** 2);
  const last = scan.findLastIndex((time) => !inside(time));
  if (last < 0) return 0;
  if (scan[last] > TESTABLE * end) return null;
  let [before, after] = [scan[last], scan[last + 1]];
  for (let halving = 0; halving < 20; halving++) {
    const middle = (before + after) / 2;
    if (inside(middle)) after = middle;
    else before = middle;
  }
  return after;
}
