// A complex function of time, sampled both where the user wants it and finely enough for its spectrum.
import { type Complex, magnitude } from '../../math/complex.js';
import { fourierTransform } from '../../math/fourier.js';

/** The phase of the fastest component between two fine samples. The interpolant then follows it to about 1e-6. */
const PHASE_STEP = 0.25;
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

export function fineSteps(end: number, fastest: number): number {
  return Math.max(FEWEST_STEPS, Math.ceil((end * fastest) / PHASE_STEP));
}

/** `fastest` is the highest frequency in the signal. */
export function samplingOf(outputTimes: number[], fastest: number): Sampling {
  const end = outputTimes[outputTimes.length - 1];
  const steps = fineSteps(end, fastest);
  const early = Array.from({ length: 2 * HALVINGS }, (_, k) => (2 + (k % 2)) * 2 ** ((k >> 1) - HALVINGS));
  const later = Array.from({ length: steps - 1 }, (_, k) => k + 2);
  const fine = [0, 2 ** -HALVINGS, ...early, ...later].map((step) => (step / steps) * end);
  const times = [...new Set([...outputTimes, ...fine])].sort((a, b) => a - b);
  const places = new Map(times.map((time, place) => [time, place]));
  const placesOf = (some: number[]) => [...new Set(some)].map((time) => places.get(time) ?? 0);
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
