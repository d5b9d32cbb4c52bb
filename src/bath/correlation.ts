// The exact C(t) of any bath, and its integrals.
import { type Complex, complex, conjugate, plus, times } from '../math/complex.js';
import { cotangent, phi } from '../math/special.js';
import { shapeOf } from './densities/catalogue.js';
import { tableTerms, tableTransform } from './table-integrals.js';
import type { Bath, ExponentialTerm, SpectralDensity } from './types.js';

/** J(ω), which is odd in ω. */
export function spectralDensityAt(bath: Bath, frequency: number): number {
  const { densities, given } = bath;
  if (given) return noiseSpectrumAt(bath, frequency) - noiseSpectrumAt(bath, -frequency);
  return Math.sign(frequency) * densities.reduce((sum, density) => sum + shapeOf(density).at(Math.abs(frequency)), 0);
}

/** Re ∫₀^∞ C(t) e^(iωt) dt = J(ω) [1 + n(ω)], with its limit kT·J′(0) at ω = 0. */
export function noiseSpectrumAt(bath: Bath, frequency: number): number {
  const { densities, temperature, given } = bath;
  if (given) return exactTransform(bath, [complex(0, -frequency)])[0].re;
  if (frequency !== 0) return spectralDensityAt(bath, frequency) / -Math.expm1(-frequency / temperature);
  return temperature && temperature * densities.reduce((sum, density) => sum + shapeOf(density).slope, 0);
}

/** ⟨B(t)B†⟩ = (1/π) ∫ J (1 + n) e^(−iωt) dω as `emission`, and the same with n alone as `absorption`, where n is not negligible. */
function nodeTerms(density: SpectralDensity, temperature: number) {
  const nodes = shapeOf(density).nodes?.(temperature || Infinity) ?? [];
  return nodes.map(({ frequency, weight }) => {
    const rate = complex(-frequency.im, frequency.re);
    const amplitude = times(weight, complex(1 / Math.PI));
    if (frequency.re > 40 * temperature) return { rate, emission: amplitude };
    const cot = cotangent(times(rate, complex(0.5 / temperature)));
    const absorption = times(amplitude, complex(-(cot.im + 1) / 2, cot.re / 2));
    return { rate, emission: plus(amplitude, absorption), absorption };
  });
}

/** C(t) = (1/π) ∫ J [(1 + n) e^(−iωt) + n e^(iωt)] dω, the second part along the mirror image of the first's path. */
function analyticTerms(density: SpectralDensity, temperature: number): ExponentialTerm[] {
  return nodeTerms(density, temperature).flatMap(({ rate, emission, absorption }) => [
    { amplitude: emission, rate },
    ...(absorption ? [{ amplitude: conjugate(absorption), rate: conjugate(rate) }] : []),
  ]);
}

/** By the span that they reach to, which is 0 where it does not matter. */
const termCache = new WeakMap<Bath, Map<number, ExponentialTerm[]>>();

function remembered(bath: Bath, reach: number, compute: () => ExponentialTerm[]): ExponentialTerm[] {
  const known = termCache.get(bath) ?? new Map<number, ExponentialTerm[]>();
  const terms = known.get(reach) ?? compute();
  termCache.set(bath, known.set(reach, terms));
  return terms;
}

function tablesOf({ densities }: Bath) {
  return densities.filter((density) => density.type === 'table');
}

function termsWithoutTables(bath: Bath): ExponentialTerm[] {
  if (bath.given) return bath.given.terms;
  return remembered(bath, 0, () => bath.densities.flatMap((density) => analyticTerms(density, bath.temperature)));
}

/**
 * C(t) for 0 < t ≤ `span` as a few hundred exponentials, to about 1e-10, so that its integrals have closed forms.
 * Only for a table does their number depend on the span, in proportion; its rates are imaginary.
 */
function correlationTerms(bath: Bath, span: number): ExponentialTerm[] {
  const tables = tablesOf(bath);
  if (tables.length === 0) return termsWithoutTables(bath);
  const reach = 4 ** Math.ceil(Math.log2(Math.max(span, 1 / tables[0].frequency[tables[0].frequency.length - 1])) / 2);
  return remembered(bath, reach, () => [
    ...termsWithoutTables(bath),
    ...tables.flatMap((table) => tableTerms(table, bath.temperature, reach)),
  ]);
}

/** A term that has decayed by this exponent is below rounding. */
const DEAD = 45;

/** C(t) for t ≥ 0. With a Drude density Re C(0) is Infinity, and Im C(0) is its limit from above. */
export function correlationAt(bath: Bath, time: number): Complex {
  const jump = bath.densities.reduce((sum, density) => sum + (shapeOf(density).tail ?? 0) / 2, 0);
  if (time === 0 && jump > 0) return complex(Number.POSITIVE_INFINITY, -jump);
  const terms = correlationTerms(bath, time);
  let sumRe = 0;
  let sumIm = 0;
  for (let k = 0; k < terms.length; k++) {
    const { amplitude, rate } = terms[k];
    if (rate.re * time > DEAD) continue;
    const size = Math.exp(-rate.re * time);
    const cosine = size * Math.cos(rate.im * time);
    const sine = size * Math.sin(rate.im * time);
    sumRe += amplitude.re * cosine + amplitude.im * sine;
    sumIm += amplitude.im * cosine - amplitude.re * sine;
  }
  return complex(sumRe, sumIm);
}

/** g(t) = ∫₀^t ds ∫₀^s C(u) du for t ≥ 0. Its imaginary part tends to −λt. */
export function lineShapeAt(bath: Bath, time: number): Complex {
  let sum = complex((bath.given?.terminator ?? 0) * time);
  for (const { amplitude, rate } of correlationTerms(bath, time)) {
    sum = plus(sum, times(amplitude, phi(2, complex(-rate.re * time, -rate.im * time))), time * time);
  }
  return sum;
}

/** ∫₀^∞ e^(−st) C(t) dt at each of the `points`, which have Re s > 0. */
export function exactTransform(bath: Bath, points: Complex[]): Complex[] {
  const terms = termsWithoutTables(bath);
  const tables = tablesOf(bath).map((table) => tableTransform(table, bath.temperature, points));
  const white = complex(bath.given?.terminator ?? 0);
  return points.map((s, k) =>
    tables.reduce((sum, values) => plus(sum, values[k]), plus(termsTransform(terms, s), white)),
  );
}

/** The transforms of ⟨B(t)B†⟩ and of ⟨B†(t)B⟩*, at each of the `points`. */
export function rotatingTransforms(bath: Bath, points: Complex[]): Complex[][] {
  const { densities, temperature } = bath;
  const nodes = densities.flatMap((density) => nodeTerms(density, temperature));
  const parts = (['emission', 'absorption'] as const).map((part) => {
    const terms = nodes.flatMap(({ rate, [part]: amplitude }) => (amplitude ? { amplitude, rate } : []));
    const tables = tablesOf(bath).map((table) =>
      part === 'emission'
        ? tableTransform(table, temperature, points, 1)
        : tableTransform(table, temperature, points.map(conjugate), -1).map(conjugate),
    );
    return points.map((s, k) => tables.reduce((sum, values) => plus(sum, values[k]), termsTransform(terms, s)));
  });
  return points.map((_, k) => parts.map((values) => values[k]));
}

function termsTransform(terms: ExponentialTerm[], s: Complex): Complex {
  let sumRe = 0;
  let sumIm = 0;
  for (let k = 0; k < terms.length; k++) {
    const { amplitude, rate } = terms[k];
    const re = s.re + rate.re;
    const im = s.im + rate.im;
    const square = re * re + im * im;
    sumRe += (amplitude.re * re + amplitude.im * im) / square;
    sumIm += (amplitude.im * re - amplitude.re * im) / square;
  }
  return complex(sumRe, sumIm);
}
