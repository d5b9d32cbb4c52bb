// What a rotating-wave fit is measured against: the Laplace transforms of ⟨B(t)B†⟩ and of ⟨B†(t)B⟩*.
import { type Complex, complex, magnitude, plus } from '../../math/complex.js';
import { rotatingTransforms } from '../correlation.js';
import { shapeOf } from '../densities/catalogue.js';
import type { Bath } from '../types.js';

export interface RotatingSample {
  /** s = blur − iω. The blur damps the correlation past the span, and smooths what is far from resonance. */
  point: Complex;
  /** Of emission, and of absorption. */
  values: Complex[];
  /** Turns a difference in either into its share of the relative error. */
  weight: number;
}

/** The blur within the system's band, times the span. */
const SPAN_BLUR = 2;
/** Past the band, the blur grows by this fraction of the distance. */
const OFF_BAND_BLUR = 0.3;
const FIRST_SAMPLES = 40;
/** An interval is halved while a straight line misses its middle by more than this share. */
const BEND = 0.01;
const MOST_SAMPLES = 1500;

/** Samples on both sides of ω = 0, dense wherever the transforms bend. Empty for a bath without coupling. */
export function rotatingSamples(bath: Bath, span: number, resolution: number): RotatingSample[] {
  const least = SPAN_BLUR / span;
  const band = Math.max(1 / resolution, least);
  const blurAt = (frequency: number) => least + OFF_BAND_BLUR * Math.max(0, Math.abs(frequency) - band);
  const known = new Map<number, Complex[]>();
  const pointAt = (frequency: number) => complex(blurAt(frequency), -frequency);
  const valuesAt = (frequency: number) => known.get(frequency) as Complex[];
  const sizeAt = (frequency: number) => Math.hypot(...valuesAt(frequency).map(magnitude));

  const inBand = Array.from({ length: FIRST_SAMPLES + 1 }, (_, k) => (band * k) / FIRST_SAMPLES);
  const beyond = Array.from({ length: 16 }, (_, k) => band * (1 + 0.05 * 1.6 ** k));
  const peaks = bath.densities.map((density) => shapeOf(density).typical).filter((peak) => peak < band);
  const first = [
    ...new Set([...inBand, ...beyond].flatMap((frequency) => [frequency, 0 - frequency]).concat(peaks.slice(0, 200))),
  ];
  first.sort((a, b) => a - b);
  const evaluate = (frequencies: number[]) => {
    for (const [k, values] of rotatingTransforms(bath, frequencies.map(pointAt)).entries())
      known.set(frequencies[k], values);
  };
  evaluate(first);
  if (sizeAt(0) === 0) return [];

  let intervals = first.slice(1).map((to, k) => [first[k], to]);
  while (intervals.length > 0 && known.size < MOST_SAMPLES) {
    const wide = intervals.filter(([from, to]) => to - from > 0.5 * blurAt((from + to) / 2));
    evaluate(wide.map(([from, to]) => (from + to) / 2));
    intervals = wide.flatMap(([from, to]) => {
      const middle = (from + to) / 2;
      const bends = valuesAt(middle).map((value, k) =>
        magnitude(plus(value, plus(valuesAt(from)[k], valuesAt(to)[k]), -0.5)),
      );
      return Math.hypot(...bends) > BEND * sizeAt(middle)
        ? [
            [from, middle],
            [middle, to],
          ]
        : [];
    });
  }

  // The system has no frequencies past its band, and exchanges quanta with this bath at positive ones above all.
  const shareAt = (frequency: number) => (frequency < 0 ? 0.3 : 1) / (1 + (frequency / band) ** 4);
  const total = [...known.keys()].reduce((sum, frequency) => sum + shareAt(frequency), 0);
  const typical = Math.exp(
    [...known.keys()].reduce((sum, frequency) => sum + (shareAt(frequency) / total) * Math.log(sizeAt(frequency)), 0),
  );
  return [...known].map(([frequency, values]) => ({
    point: pointAt(frequency),
    values,
    weight: (2 * Math.sqrt(shareAt(frequency) / total)) / (sizeAt(frequency) + typical),
  }));
}
