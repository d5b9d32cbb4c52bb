import { type Complex, complex, conjugate, magnitude, over, plus, times } from '../../math/complex.js';
import type { BothWays } from './kernels.js';

export type TermsAt = (z: Complex) => BothWays<Complex[]>;

interface Sample {
  z: Complex;
  values: Complex[];
}

const CANDIDATES = 500;
const FIRST_SAMPLES = 7;
const MOST_SAMPLES = 150;
/** Relative error of a prediction that counts as right, and how many in a row end the sampling. */
const ACCURACY = 1e-9;
const CONFIRMATIONS = 4;

/**
 * A cheap stand-in for `termsAt` in the right half-plane, from a few dozen samples on the line Re z = `abscissa`.
 * The terms are rational in z, so the ratio of each to the one before is interpolated by a continued fraction. Each new
 * sample goes where the last two interpolants disagree most. If the samples never become predictable, the result is
 * `termsAt` itself. `frequency` is the scale on which the kernels fall off.
 */
export async function interpolateTerms(
  termsAt: TermsAt,
  abscissa: number,
  frequency: number,
  progress: (fraction: number) => Promise<void>,
): Promise<TermsAt> {
  const falloff = (z: Complex) => over(complex(1), plus(z, complex(frequency)));
  const ratiosAt = (z: Complex) =>
    termsAt(z).flatMap((terms) => terms.map((term, k) => over(term, k === 0 ? falloff(z) : terms[k - 1])));
  const lowest = Math.max(abscissa, 1e-5 * frequency);
  const candidates = Array.from({ length: CANDIDATES }, (_, k) =>
    complex(abscissa, lowest * ((300 * frequency) / lowest) ** (k / (CANDIDATES - 1))),
  );
  const taken: number[] = [];
  const samples: Sample[] = [];
  let fits: Thiele[] = [];
  let predicted: Complex[][] = [];
  let next = 0;
  let reached = 0;
  for (let confirmed = 0; confirmed < CONFIRMATIONS; ) {
    if (taken.length === MOST_SAMPLES) return termsAt;
    const z = candidates[next];
    const values = ratiosAt(z);
    if (!values.every((value) => Number.isFinite(magnitude(value)))) return termsAt;
    const miss = worstError(fits, predicted[next], values);
    confirmed = miss < ACCURACY ? confirmed + 1 : 0;
    reached = Math.max(reached, Math.min(Math.log(miss) / Math.log(ACCURACY), 1));
    await progress(reached);
    taken.push(next);
    samples.push({ z, values }, { z: conjugate(z), values: values.map(conjugate) });

    // The middle of the widest gap, unless the interpolants know better.
    const clearance = candidates.map((_, k) => Math.min(...taken.map((other) => Math.abs(other - k))));
    next = clearance.indexOf(Math.max(...clearance));
    if (taken.length < FIRST_SAMPLES) continue;
    const earlier = predicted;
    fits = values.map((_, k) => new Thiele(samples, k));
    predicted = candidates.map((candidate) => fits.map((fit) => fit.at(candidate)));
    const change = predicted.map((now, k) => (clearance[k] > 0 ? worstError(fits, earlier[k], now) : 0));
    if (earlier.length > 0 && Math.max(...change) > ACCURACY / 10) next = change.indexOf(Math.max(...change));
  }
  const count = fits.length / 2;
  return (z) =>
    [fits.slice(0, count), fits.slice(count)].map((ratios) => {
      let term = falloff(z);
      return ratios.map((ratio) => {
        term = times(term, ratio.at(z));
        return term;
      });
    });
}

function worstError(fits: Thiele[], predicted: Complex[] | undefined, values: Complex[]): number {
  return predicted ? Math.max(...fits.map((fit, k) => fit.errorOf(predicted[k], values[k]))) : 1;
}

/** Thiele's interpolating continued fraction, which is stable when it takes the worst point next (Salazar Celis 2024). */
class Thiele {
  private readonly points: Complex[] = [];
  private readonly coefficients: Complex[] = [];
  /** Values below this size are only held to an absolute error. */
  private readonly floor: number;

  constructor(samples: Sample[], index: number) {
    this.floor = 1e-2 * magnitude(samples[0].values[index]);
    // Each open point follows its inverse difference, and the last two numerators and denominators of its convergents.
    const open = samples.map(({ z, values }) => ({
      z,
      value: values[index],
      difference: values[index],
      numerators: [complex(0), complex(1)],
      denominators: [complex(1), complex(0)],
      error: Infinity,
    }));
    while (open.length > 0) {
      const worst = open.reduce((a, b) => (b.error > a.error ? b : a));
      if (worst.error < ACCURACY / 1000) break;
      open.splice(open.indexOf(worst), 1);
      const previous = this.points.at(-1);
      for (const point of open) {
        const link = previous ? plus(point.z, previous, -1) : complex(1);
        const extend = ([older, newer]: Complex[]) => [newer, plus(times(worst.difference, newer), times(link, older))];
        const denominators = extend(point.denominators);
        point.numerators = extend(point.numerators).map((numerator) => over(numerator, denominators[1]));
        point.denominators = [over(denominators[0], denominators[1]), complex(1)];
        point.error = this.errorOf(point.numerators[1], point.value);
        point.difference = over(plus(point.z, worst.z, -1), plus(point.difference, worst.difference, -1));
      }
      this.points.push(worst.z);
      this.coefficients.push(worst.difference);
    }
  }

  errorOf(estimate: Complex, value: Complex): number {
    const error = magnitude(plus(estimate, value, -1)) / (magnitude(value) + this.floor);
    return Number.isNaN(error) ? 1 : error;
  }

  at(z: Complex): Complex {
    const { points, coefficients } = this;
    let { re, im } = coefficients[points.length - 1];
    for (let k = points.length - 2; k >= 0; k--) {
      const offsetRe = (z.re - points[k].re) / (re * re + im * im);
      const offsetIm = (z.im - points[k].im) / (re * re + im * im);
      const tailRe = coefficients[k].re + offsetRe * re + offsetIm * im;
      im = coefficients[k].im + offsetIm * re - offsetRe * im;
      re = tailRe;
    }
    return { re, im };
  }
}
