import { type Complex, complex, magnitude } from './complex.js';
import { errorOf, Thiele } from './thiele.js';

/** So many samples in a row must have been foretold before the rest is believed. */
const CONFIRMATIONS = 4;
/** The interpolant meets the samples to this share of the accuracy. */
const FIT_SHARE = 0.1;

/**
 * A rational function at all of `points`, which lie along a line, from its values at as few of them as it takes. The
 * next sample is taken where the interpolant last changed most, or else in the widest gap. `accuracy` is relative to the
 * largest value. Each `yield` hands out a point and takes back the value there.
 */
export function* sampledRational(points: Complex[], accuracy: number): Generator<Complex, Complex[], Complex> {
  const samples = new Map<number, Complex>();
  let values = points.map(() => complex(0));
  for (let next = points.length >> 1, foretold = 0, scale = Number.MIN_VALUE; ; ) {
    const sample = yield points[next];
    samples.set(next, sample);
    scale = Math.max(scale, magnitude(sample));
    foretold = errorOf(values[next], sample, scale) <= accuracy ? foretold + 1 : 0;
    const interpolant = new Thiele(
      [...samples].map(([k, value]) => ({ z: points[k], value, scale })),
      FIT_SHARE * accuracy,
    );
    const before = values;
    values = points.map((point, k) => samples.get(k) ?? interpolant.at(point));
    const changes = values.map((value, k) => (samples.has(k) ? 0 : errorOf(value, before[k], scale)));
    const worst = changes.reduce((at, change, k) => (change > changes[at] ? k : at), 0);
    const isSteady = changes[worst] <= accuracy;
    if (samples.size === points.length || (isSteady && foretold >= CONFIRMATIONS)) return values;
    next = isSteady ? inWidestGap([...samples.keys()], points.length) : worst;
  }
}

/** An end of 0 … count − 1 that is not yet taken, or else the middle of the longest run of such numbers. */
function inWidestGap(taken: number[], count: number): number {
  const end = [0, count - 1].find((k) => !taken.includes(k));
  if (end !== undefined) return end;
  const sorted = taken.toSorted((a, b) => a - b);
  const gaps = sorted.slice(1).map((k, j) => k - sorted[j]);
  const widest = gaps.indexOf(Math.max(...gaps));
  return sorted[widest] + (gaps[widest] >> 1);
}
