import { type Complex, complex, conjugate, magnitude, over, plus, times } from '../../math/complex.js';
import { errorOf, type Sample, Thiele } from '../../math/thiele.js';
import type { BothWays } from './kernels.js';

export interface KernelSeries {
  termsAt(z: Complex): BothWays<Complex[]>;
  /** Roughly what the errors of the terms add to a population. */
  accuracy: number;
}

const CANDIDATES = 500;
const FIRST_SAMPLES = 7;
const MOST_SAMPLES = 150;
/** The error of a prediction that counts as right. It loosens tenfold with each `PATIENCE` samples. */
const ACCURACY = 1e-10;
const PATIENCE = 35;
/** This many right predictions in a row end the sampling. */
const CONFIRMATIONS = 4;

/**
 * A cheap stand-in for a series in the right half-plane, from a few dozen samples on the line Re z = `abscissa`. The
 * terms are rational in z, so the ratio of each to the one before is interpolated by a continued fraction. Each new
 * sample goes where the last two interpolants disagree most. If the samples never become predictable, the result is
 * the series itself. `frequency` is the scale on which the kernels fall off. `sampleAt` gives the series' terms, and is
 * told how far the work has come.
 */
export async function interpolated(
  series: KernelSeries,
  abscissa: number,
  frequency: number,
  sampleAt: (z: Complex, fraction: number) => Promise<BothWays<Complex[]>>,
): Promise<KernelSeries> {
  const falloff = (z: Complex) => over(complex(1), plus(z, complex(frequency)));
  // A term enters the population as term/z, so its relative error matters less once it is smaller than z.
  const samplesOf = (z: Complex, terms: BothWays<Complex[]>): Sample[] =>
    terms.flatMap((way) =>
      way.map((term, k) => {
        const before = k === 0 ? falloff(z) : way[k - 1];
        return { z, value: over(term, before), scale: (magnitude(term) + magnitude(z)) / magnitude(before) };
      }),
    );
  const termsFrom = (fits: Thiele[], z: Complex) =>
    [fits.slice(0, fits.length / 2), fits.slice(fits.length / 2)].map((ratios) => {
      let term = falloff(z);
      return ratios.map((ratio) => {
        term = times(term, ratio.at(z));
        return term;
      });
    });

  const lowest = Math.max(abscissa, 1e-5 * frequency);
  const candidates = Array.from({ length: CANDIDATES }, (_, k) =>
    complex(abscissa, lowest * ((300 * (frequency + lowest)) / lowest) ** (k / (CANDIDATES - 1))),
  );
  /** How many places each candidate is from the nearest one taken. */
  let clearance = candidates.map(() => Infinity);
  const taken: Sample[][] = [];
  let predicted: Sample[][] = [];
  for (let next = 0, confirmed = 0, reached = 0; taken.length < MOST_SAMPLES; ) {
    const samples = samplesOf(candidates[next], await sampleAt(candidates[next], reached));
    if (!samples.every(({ value, scale }) => Number.isFinite(magnitude(value) + scale))) break;
    taken.push(samples);
    const accuracy = ACCURACY * 10 ** (taken.length / PATIENCE);
    const miss = worstError(predicted[next], samples);
    confirmed = miss < accuracy ? confirmed + 1 : 0;
    reached = Math.max(reached, Math.min(Math.log(miss) / Math.log(accuracy), 1));

    // The middle of the widest gap, unless the interpolants know better.
    clearance = clearance.map((places, k) => Math.min(places, Math.abs(k - next)));
    next = clearance.indexOf(Math.max(...clearance));
    if (taken.length < FIRST_SAMPLES) continue;
    const fits = samples.map(
      (_, k) =>
        new Thiele(
          taken.flatMap((atPoint) => withMirror(atPoint[k])),
          accuracy / 100,
        ),
    );
    if (confirmed >= CONFIRMATIONS) return { termsAt: (z) => termsFrom(fits, z), accuracy };
    const earlier = predicted;
    predicted = candidates.map((z) => samplesOf(z, termsFrom(fits, z)));
    const change = predicted.map((now, k) => (clearance[k] > 0 ? worstError(earlier[k], now) : 0));
    if (earlier.length > 0 && Math.max(...change) > accuracy / 10) next = change.indexOf(Math.max(...change));
  }
  return series;
}

/** The kernels are real in time. */
function withMirror(sample: Sample): Sample[] {
  return [sample, { z: conjugate(sample.z), value: conjugate(sample.value), scale: sample.scale }];
}

function worstError(predicted: Sample[] | undefined, samples: Sample[]): number {
  return predicted ? Math.max(...samples.map(({ value, scale }, k) => errorOf(predicted[k].value, value, scale))) : 1;
}
