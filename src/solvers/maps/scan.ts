import { finiteOrNull, largestMagnitude } from '../../math/vector.js';
import { between, each, finish, type Steps } from '../steps.js';
import type { Closure } from './closure.js';

export interface BothForms<T> {
  time_local: T;
  time_nonlocal: T;
}

/** For each cutoff, the largest error of a population from there to the end of the data; null where it overflows. */
export interface Scan extends BothForms<(number | null)[]> {
  cutoff: number[];
  /** The rate of the fastest growing mode of R(τ); 0 without one, null at a pole. */
  growth_rate: (number | null)[];
}

export interface Lifetimes extends BothForms<number | null> {
  /** The scan's error at each lifetime. */
  error: BothForms<number | null>;
}

/** Any cutoff near the end looks good for want of data to test it on, so lifetimes lie within this share of it. */
export const TESTABLE = 0.75;
/** Where no cutoff meets the tolerance, the shortest one within this factor of the best is as good. */
const NEAR_BEST = 1.25;
/** A generator must stay good up to this multiple of the cutoff, or until it turns unstable. */
const PLATEAU = 1.3;

/** The largest difference in the `observed` elements. */
export function distance(observed: number[], a: Float64Array[], b: Float64Array[]): number {
  return largestMagnitude(a.map((state, t) => largestMagnitude(observed.map((k) => state[k] - b[t][k]))));
}

export function* scanCutoffs(closure: Closure, observed: number[]): Steps<Scan> {
  const times = Array.from({ length: closure.count + 1 }, (_, k) => Number((k * closure.step).toPrecision(15)));
  const exact = times.map(closure.exact);
  const judge = (k: number, states: Float64Array[]) => distance(observed, states, exact.slice(k + 1));
  const cutoff = times.slice(1, -1);
  const local = yield* between(
    0,
    0.3,
    each(cutoff, (time, k) => ({
      error: judge(k + 1, finish(closure.local(time, times.slice(k + 2)))),
      growth: closure.growth(time),
    })),
  );
  const nonlocal = cutoff.length > 0 ? yield* between(0.3, 1, closure.scanNonlocal(judge)) : [];
  return {
    cutoff,
    time_local: local.map(({ error }) => finiteOrNull(error)),
    time_nonlocal: nonlocal.map(finiteOrNull),
    growth_rate: local.map(({ growth }) => finiteOrNull(growth)),
  };
}

/**
 * τ_R and τ_K: the shortest cutoff that meets the tolerance, or else about the best one. A generator must have no
 * growing mode, nor be noise. A lucky dip is no lifetime: a kernel must stay good at every longer cutoff.
 */
export function lifetimesOf(scan: Scan, end: number, tolerance: number, unreliableFrom = Infinity): Lifetimes {
  const choose = (errors: number[]) => {
    const testable = errors.filter((_, k) => scan.cutoff[k] <= TESTABLE * end);
    const best = Math.min(...testable);
    const enough = best <= tolerance ? tolerance : NEAR_BEST * best;
    return Number.isFinite(best) ? testable.findIndex((error) => error <= enough) : -1;
  };
  const usable = (k: number) => scan.growth_rate[k] === 0 && scan.cutoff[k] < unreliableFrom;
  const lasting = scan.cutoff.map((cutoff, first) => {
    let [k, worst] = [first, usable(first) ? 0 : Infinity];
    for (; usable(k) && scan.cutoff[k] <= PLATEAU * cutoff; k++)
      worst = Math.max(worst, scan.time_local[k] ?? Infinity);
    return worst;
  });
  const local = choose(lasting);
  const errors = scan.time_nonlocal.map((error) => error ?? Infinity);
  const nonlocal = choose(errors.map((_, k) => Math.max(...errors.slice(k))));
  return {
    time_local: scan.cutoff[local] ?? null,
    time_nonlocal: scan.cutoff[nonlocal] ?? null,
    error: { time_local: scan.time_local[local] ?? null, time_nonlocal: scan.time_nonlocal[nonlocal] ?? null },
  };
}
