import { rowsOf } from '../../math/complex-matrix.js';
import { panelsThrough } from '../../math/panel-row.js';
import { accumulate, product } from '../../math/real-matrix.js';
import { finiteOrNull, largestMagnitude } from '../../math/vector.js';
import { type MatrixSeries, realBasis, seriesOut } from '../../solvers/maps/basis.js';
import { diagnose } from '../../solvers/maps/diagnosis.js';
import { rounded } from '../../solvers/maps/extension.js';
import { generatorAt } from '../../solvers/maps/local.js';
import { mapAt, type SmoothMap } from '../../solvers/maps/smooth-map.js';
import { between, each, type Steps } from '../../solvers/steps.js';
import { criticalFactor, growthRatio, SIGNAL_TO_NOISE, type Verdict, verdictOf } from './convergence.js';
import { integrateGenerator } from './populations.js';
import { generatorTerms, type MapSeries, termErrors } from './recursion.js';

/** The extended hierarchy's output. It ran with the coupling times `scale`, which keeps all orders of a like size. */
export interface SampledSeries {
  scale: number;
  times: number[];
  atTimes: MapSeries[];
  /** At the nodes of panels from 0 to the last time. */
  atNodes: MapSeries[];
}

export interface SeriesSettings {
  /** The populations at time 0. */
  initial: Float64Array;
  tolerance: number;
  /** The largest intersite coupling, in the unit wanted for the critical one. */
  coupling: number;
  /** Without a threshold, it is a thousandth of the second order. */
  criterion: { order: number; threshold: number | undefined };
}

export interface SeriesAnalysis {
  time: number[];
  /** Those that do not vanish. */
  orders: number[];
  /** [order][time][i][j], the coupling's power included. */
  terms: number[][][][];
  partial_sums: number[][][][];
  generator: MatrixSeries;
  singular_times: number[];
  /** [time][site]: exact, and [order][time][site] under each partial sum. */
  populations: { exact: number[][]; partial_sums: (number | null)[][][] };
  /** The largest element of each term over all times, and an estimate of its rounding error. */
  amplitudes: number[];
  rounding_errors: number[];
  /** The largest distance of each partial sum from the exact generator. */
  partial_sum_errors: (number | null)[];
  fourth_to_second: number | null;
  /** The factor by which the higher terms grow over two orders. */
  growth_ratio: number | null;
  verdict: Verdict;
  /** The last output time up to which the highest partial sum is the exact generator, within the tolerance. */
  accurate_until: number;
  critical_coupling: number | null;
}

/** The relative error of each U_N that the rounding errors of the terms are estimated from. */
const MAP_ACCURACY = 1e-14;
/** A term this far below the next even one, at the working scale, vanishes by symmetry. */
const VANISHING = 1e-11;

/** R_N and its rounding error at each output time, [time][N], at the working scale. */
export function scaledTerms({ atTimes }: SampledSeries): { terms: Float64Array[][]; errors: number[][] } {
  const terms = atTimes.map(generatorTerms);
  return { terms, errors: terms.map((all, t) => termErrors(atTimes[t], all, MAP_ACCURACY)) };
}

/** The critical coupling over the job's, from the terms at the last time. */
export function criticalRatio(
  series: SampledSeries,
  { order, threshold }: SeriesSettings['criterion'],
): number | undefined {
  const { terms, errors } = scaledTerms({ ...series, atTimes: series.atTimes.slice(-1) });
  const allowed = (factor: number) => threshold ?? 1e-3 * largestMagnitude(terms[0][2]) * factor ** 2;
  const factor = criticalFactor(terms[0], errors[0], order, allowed);
  return factor && factor * series.scale;
}

export function* analyseSeries(
  series: SampledSeries,
  exact: { smooth: SmoothMap; noise: number },
  { initial, tolerance, coupling, criterion }: SeriesSettings,
  warn: (message: string) => void,
): Steps<SeriesAnalysis> {
  const { scale, times } = series;
  const sites = initial.length;
  const scaled = scaledTerms(series);
  const peaks = scaled.terms[0].map((_, order) =>
    largestMagnitude(scaled.terms.map((all) => largestMagnitude(all[order]))),
  );
  const isPresent = (order: number) =>
    (order > 0 && order % 2 === 0) || peaks[order] > VANISHING * peaks[Math.max(2, order - 1)];
  const orders = [...peaks.keys()].filter(isPresent);
  const unscaled = (all: Float64Array[]) => orders.map((order) => all[order].map((value) => value / scale ** order));
  const sumsOf = (terms: Float64Array[]) => {
    const sum = new Float64Array(sites * sites);
    return terms.map((term) => accumulate(sum, term).slice());
  };
  const terms = scaled.terms.map(unscaled);
  const sums = terms.map(sumsOf);
  const amplitudes = orders.map((order) => peaks[order] / scale ** order);
  const roundingErrors = orders.map(
    (order) => largestMagnitude(scaled.errors.map((all) => all[order])) / scale ** order,
  );
  const second = amplitudes[orders.indexOf(2)];
  const lost = orders.findIndex((order, k) => order >= 2 && amplitudes[k] < SIGNAL_TO_NOISE * roundingErrors[k]);
  const resolved = lost < 0 ? orders.length : lost;
  if (lost >= 0) {
    warn(
      `From order ${orders[lost]} on the terms are lost in rounding at late times (see rounding_errors), and the ` +
        'verdict leaves them out. A shorter time.end resolves more orders.',
    );
  }

  const { singularTimes, unreliableFrom = Infinity } = yield* between(0, 0.1, diagnose(exact.smooth, exact.noise));
  if (unreliableFrom < Infinity) {
    warn(
      `From t = ${rounded(unreliableFrom)} on, the map is too close to equilibrium to invert: the exact generator there is noise.`,
    );
  }
  const generators = times.map((time) => generatorAt(exact.smooth, time));
  const misses = generators
    .filter((_, t) => times[t] < unreliableFrom)
    .map((generator, t) =>
      sums[t].map((sum) => (generator ? largestMagnitude(accumulate(sum.slice(), generator, -1)) : Infinity)),
    );
  const errors = orders.map((_, k) => largestMagnitude(misses.map((all) => all[k])));
  const growth = growthRatio(orders.slice(0, resolved), amplitudes);
  const firstMiss = misses.findIndex((all) => !(all[all.length - 1] <= tolerance * second));
  const accurateUntil = times[Math.max(0, (firstMiss < 0 ? misses.length : firstMiss) - 1)];
  const verdict = verdictOf(
    growth,
    errors.slice(0, Math.max(1, resolved)),
    tolerance * second,
    singularTimes.length > 0,
  );
  if (verdict !== 'convergent') {
    const finding =
      verdict === 'divergent' ? 'The series diverges' : 'These orders do not show whether the series converges';
    warn(
      `${finding}. Its highest partial sum is within the tolerance of the exact generator only up to t = ${accurateUntil}.`,
    );
  }
  const critical = criticalRatio(series, criterion);
  if (critical === undefined && orders[orders.length - 1] > criterion.order) {
    warn('The critical coupling is lost in rounding at time.end. A shorter time or a lower order may find it.');
  }

  const nodeSums = yield* between(
    0.1,
    0.5,
    each(series.atNodes, (node) => sumsOf(unscaled(generatorTerms(node)))),
  );
  const truncated = yield* between(
    0.5,
    1,
    each(orders, (_, k) => {
      const generator = panelsThrough(
        nodeSums.map((all) => all[k]),
        times[times.length - 1],
      );
      return integrateGenerator(generator, initial, times).map((x) => Array.from(x, finiteOrNull));
    }),
  );
  const byOrder = (matrices: Float64Array[][]) => orders.map((_, k) => matrices.map((all) => rowsOf(all[k], sites)));
  return {
    time: times,
    orders,
    terms: byOrder(terms),
    partial_sums: byOrder(sums),
    generator: seriesOut(realBasis(sites, false), generators),
    singular_times: singularTimes,
    populations: {
      exact: times.map((time) => Array.from(product(mapAt(exact.smooth, time), initial))),
      partial_sums: truncated,
    },
    amplitudes,
    rounding_errors: roundingErrors,
    partial_sum_errors: errors.map(finiteOrNull),
    fourth_to_second: finiteOrNull(amplitudes[orders.indexOf(4)] / second),
    growth_ratio: growth,
    verdict,
    accurate_until: accurateUntil,
    critical_coupling: critical === undefined ? null : critical * coupling,
  };
}
