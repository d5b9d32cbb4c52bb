import { evenlySpaced, interpolate, piecesThrough } from '../../math/interpolation.js';
import { TERMS } from '../../math/panel.js';
import { valueAt } from '../../math/panel-row.js';
import { largestMagnitude } from '../../math/vector.js';
import type { Steps } from '../../solvers/steps.js';
import { type ComplexSeries, type Correlation, panelCount, panelsOf, valuesAt } from './correlation.js';
import type { MoriEquation } from './mori.js';
import { integrated } from './panel-calculus.js';

/** Re ∫₀^∞ C dt, and how much of it the end of the data may have lost. */
export interface Estimate {
  value: number;
  error: number;
}

/** C on a grid that resolves it, as far as it matters. */
export interface Curve extends ComplexSeries {
  time: number[];
}

/** An estimate's error is judged by how it moves over this last share of the data. */
const LAST_SHARE = 1 / 3;
const PROBES = 200;
/** Below this relative error the plain integral needs no kernel. */
const DECAYED = 1e-6;

/** t ↦ Re ∫₀ᵗ C ds */
export function runningIntegral(correlation: Correlation): (time: number) => number {
  const area = integrated(panelsOf(correlation));
  return (time) => (time === 0 ? 0 : valueAt(area, time)[0]);
}

function lastValue(of: (time: number) => number, end: number): Estimate {
  const values = evenlySpaced((1 - LAST_SHARE) * end, end, PROBES).map(of);
  const value = values[PROBES - 1];
  const error = largestMagnitude(values.map((earlier) => earlier - value));
  return { value, error: Number.isFinite(error) ? error : Infinity };
}

/** The integral up to the end. What C still holds there counts as lasting as long again. */
export function directEstimate(correlation: Correlation): Estimate {
  const { end } = correlation;
  const { value, error } = lastValue(runningIntegral(correlation), end);
  const { re } = valuesAt(correlation, evenlySpaced(0.9 * end, end, PROBES));
  return { value, error: Math.max(error, largestMagnitude(re) * end) };
}

export function hasDecayed({ value, error }: Estimate): boolean {
  return error <= DECAYED * Math.abs(value);
}

/** The integral to infinity of the C that the whole kernel continues. */
export function kernelEstimate(equation: MoriEquation): Estimate {
  return lastValue(equation.diffusionAt, equation.end);
}

function knownPart(correlation: Correlation): Curve {
  const time = evenlySpaced(0, correlation.end, Math.max(256, 2 * TERMS * panelCount(correlation)) + 1);
  return { time, ...valuesAt(correlation, time) };
}

/** The data alone, faded out over their last part so that their end does not ring in a spectrum. */
export function fadedCurve(correlation: Correlation): Curve {
  const { time, re, im } = knownPart(correlation);
  const fade = time.map((t) => Math.sin((Math.PI / 2) * Math.min(1, (1 - t / correlation.end) / LAST_SHARE)) ** 2);
  return { time, re: re.map((value, k) => value * fade[k]), im: im.map((value, k) => value * fade[k]) };
}

/** How far a tail is followed, in lengths of the data, and the share of C(0) at which it has died. */
const FARTHEST = 2 ** 14;
const NEGLIGIBLE = 1e-8;
/** Points to each doubling of the time. */
const DENSITIES = [64, 512, 4096];
const RESOLVED = 1e-5;

/** The data, then the tail that the whole kernel gives them; undefined if that never dies away. */
export function* continuedCurve(correlation: Correlation, equation: MoriEquation): Steps<Curve | undefined> {
  const known = knownPart(correlation);
  const scale = Math.hypot(known.re[0], known.im[0]);
  let tail: Curve | undefined;
  for (const density of DENSITIES) {
    const time = widening(correlation.end, known.time[1], density);
    const { re, im } = yield* equation.propagate(equation.end, time);
    const alive = time.findLastIndex((_, k) => !(Math.hypot(re[k], im[k]) < NEGLIGIBLE * scale));
    if (alive >= time.length - density) return undefined;
    tail = { time: time.slice(0, alive + 1), re: re.slice(0, alive + 1), im: im.slice(0, alive + 1) };
    if (Math.max(roughness(tail.time, tail.re), roughness(tail.time, tail.im)) <= RESOLVED * scale) break;
  }
  return tail && { time: [...known.time, ...tail.time], re: [...known.re, ...tail.re], im: [...known.im, ...tail.im] };
}

/** Times after `start`, whose step doubles until it is about 1/`density` of the time. */
function widening(start: number, firstStep: number, density: number): number[] {
  const times: number[] = [];
  for (let [time, step] = [start, firstStep]; time < FARTHEST * start; ) {
    time += step;
    if (times.push(time) % 8 === 0 && 2 * step * density <= time) step *= 2;
  }
  return times;
}

/** How far every other sample lies from the curve through the rest. */
function roughness(x: number[], y: number[]): number {
  if (x.length < 4) return 0;
  const even = (_: number, k: number) => k % 2 === 0;
  const pieces = piecesThrough(x.filter(even), y.filter(even));
  return largestMagnitude(x.slice(0, -1).map((at, k) => interpolate(pieces, at) - y[k]));
}
