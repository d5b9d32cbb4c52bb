// A complex function of time, sampled both where the user wants it and finely enough for its spectrum.
import { type Complex, magnitude } from '../../math/complex.js';
import { fourierTransform } from '../../math/fourier.js';

/** The phase of the fastest component between two fine samples. The interpolant then follows it to about 1e-5. */
const PHASE_STEP = 0.5;
/** The first step is halved this many times, since Matsubara terms bend the signal near t = 0. */
const HALVINGS = 5;
const FEWEST_STEPS = 32;

export interface Sampling {
  /** Ascending, from 0. */
  times: number[];
  /** The places in `times` of the output times, and of the fine grid. */
  output: number[];
  fine: number[];
}

/** It does not depend on a long enough `end`, so that a run can be continued to a later one. */
export function fineStep(end: number, fastest: number): number {
  return Math.min(PHASE_STEP / fastest, end / FEWEST_STEPS);
}

/** `fastest` is the highest frequency in the signal. */
export function samplingOf(outputTimes: number[], fastest: number): Sampling {
  const end = outputTimes[outputTimes.length - 1];
  const step = fineStep(end, fastest);
  const early = Array.from({ length: 2 * HALVINGS }, (_, k) => (2 + (k % 2)) * 2 ** ((k >> 1) - HALVINGS));
  const later = Array.from({ length: Math.floor(end / step) - 1 }, (_, k) => k + 2);
  const grid = [0, 2 ** -HALVINGS, ...early, ...later].map((count) => Math.min(end, count * step));
  const times = [...new Set([...outputTimes, ...grid])].sort((a, b) => a - b);
  const places = new Map(times.map((time, place) => [time, place]));
  const placesOf = (some: number[]) => some.map((time) => places.get(time) ?? 0);
  const fine = [...grid.filter((time) => time < end - step / 2), end];
  return { times, output: placesOf(outputTimes), fine: placesOf(fine) };
}

/** The share of the time over which a signal's remainder is measured, since it may pass through zero at the end. */
const TAIL = 0.05;

/**
 * ω ↦ ∫ signal(t) e^(iωt − broadening·t) dt, as far as the signal goes, and how large the integrand still is at its end,
 * relative to its largest value or to `floor`.
 */
export function halfTransform(
  { times, fine }: Sampling,
  signal: Complex[],
  broadening: number,
  floor = 0,
): { at(frequency: number): Complex; remainder: number } {
  const places = fine.filter((place) => place < signal.length);
  const x = places.map((place) => times[place]);
  const damped = (part: (value: Complex) => number) =>
    places.map((place, k) => part(signal[place]) * Math.exp(-broadening * x[k]));
  const sizes = damped(magnitude);
  const peak = sizes.reduce((most, size) => Math.max(most, size), floor);
  const tail = sizes.reduce((most, size, k) => (x[k] >= (1 - TAIL) * x[x.length - 1] ? Math.max(most, size) : most), 0);
  const at = fourierTransform(
    x,
    damped(({ re }) => re),
    damped(({ im }) => im),
  );
  return { at, remainder: peak && tail / peak };
}
