import { type Complex, complex } from '../../math/complex.js';
import { finiteOrNull } from '../../math/vector.js';
import type { ComplexArray } from '../../run/result.js';
import type { BothWays } from './kernels.js';
import { convergents, landauZener } from './resummation.js';

/** Null where a formula diverges, or needs a hierarchy that was not built. */
type Value = number | null;

/** Rates per time unit; [k] goes with `orders`. */
interface DirectedRates {
  terms: Value[];
  /** The scalar continued fraction. */
  resummed: Value[];
  /** The matrix continued fraction. */
  matrix_form: Value[];
  pade: Value;
  landau_zener: Value;
  /** The second order from the spectral density itself, whatever the expansion. */
  golden_rule: Value;
  exact: Value;
}

/** The same at each Laplace variable: [k][z] and [z]. */
interface DirectedKernels {
  terms: ComplexArray<Value[][]>;
  resummed: ComplexArray<Value[][]>;
  golden_rule: ComplexArray<Value[]>;
  exact: ComplexArray<Value[]>;
}

export interface RatesOutput {
  orders: number[];
  /** From site 1 to site 2. */
  forward: DirectedRates;
  backward: DirectedRates;
  /** The population of site 1 at long times. */
  donor_equilibrium: { resummed: Value[]; exact: Value };
  laplace?: { z: ComplexArray<Value[]>; forward: DirectedKernels; backward: DirectedKernels };
  time?: number[];
  /** The population of site 1: [k][t] and [t]. `growing[k]` is the size of the terms that grow with time, or 0. */
  donor?: { resummed: Value[][]; exact: number[] | null; growing: Value[] };
}

/** The expansion at one Laplace variable. It may hold more terms than are reported. */
export interface Kernels {
  terms: BothWays<Complex[]>;
  factors: Complex[];
  exact?: BothWays<Complex>;
}

export function steadyRates({ terms, factors, exact }: Kernels, golden: BothWays<Complex>, count: number) {
  const real = (values: Complex[]) => values.slice(0, count).map(({ re }) => finiteOrNull(re));
  const [forward, backward] = terms.map((series, way): DirectedRates => {
    const resummed = convergents(series);
    return {
      terms: real(series),
      resummed: real(resummed),
      matrix_form: real(convergents(factors).map(({ re }) => complex(re * series[0].re))),
      pade: finiteOrNull(resummed[1]?.re),
      landau_zener: finiteOrNull(landauZener(series[0].re, series[1]?.re)),
      golden_rule: finiteOrNull(golden[way].re),
      exact: finiteOrNull(exact?.[way].re),
    };
  });
  const balance = (out: Value, back: Value) =>
    out === null || back === null ? null : finiteOrNull(back / (out + back));
  return {
    orders: forward.terms.map((_, k) => 2 * k + 2),
    forward,
    backward,
    donor_equilibrium: {
      resummed: forward.resummed.map((rate, k) => balance(rate, backward.resummed[k])),
      exact: balance(forward.exact, backward.exact),
    },
  };
}

export function laplaceKernels(points: { z: Complex; kernels: Kernels; golden: BothWays<Complex> }[], count: number) {
  const split = (values: (Complex | undefined)[]) => ({
    re: values.map((value) => finiteOrNull(value?.re)),
    im: values.map((value) => finiteOrNull(value?.im)),
  });
  const byOrder = (values: Complex[][]) => {
    const orders = Array.from({ length: count }, (_, k) => split(values.map((series) => series[k])));
    return { re: orders.map(({ re }) => re), im: orders.map(({ im }) => im) };
  };
  const [forward, backward] = [0, 1].map(
    (way): DirectedKernels => ({
      terms: byOrder(points.map(({ kernels }) => kernels.terms[way])),
      resummed: byOrder(points.map(({ kernels }) => convergents(kernels.terms[way]))),
      golden_rule: split(points.map(({ golden }) => golden[way])),
      exact: split(points.map(({ kernels }) => kernels.exact?.[way])),
    }),
  );
  return { z: split(points.map(({ z }) => z)), forward, backward };
}
