import { type Complex, complex, plus, times } from '../../math/complex.js';
import { accumulate, norm } from '../../math/real-matrix.js';
import { appendPair, singleMode } from '../exponents.js';
import type { Target } from '../target.js';
import type { Exponents } from '../types.js';
import { pairCandidates, realRates, regrouped, singleCandidates } from './poles.js';
import { type Factor, type Problem, type Projection, project } from './projection.js';
import { refine } from './refine.js';

/** Every mode decays at least at this fraction of the least blur. */
const LEAST_DECAY = 0.01;
/** Fast modes make the hierarchy stiff, so rates stay below this × band / ∛misfit. */
const FASTEST = 3;
/** A term as large as the whole target costs this fraction of the misfit with one mode fewer. */
const PENALTY = 0.02;
/** How many candidates of each kind are refined, and for how many steps. */
const TRIALS = 2;
const TRIAL_STEPS = 8;
const FINAL_STEPS = 20;

/** How a fit's numbers become the engine's. */
interface Scales {
  rate: number;
  /** The least decay, in units of `rate`. */
  shift: number;
}

/**
 * The best fits with 0, 1, 2, … modes. Each grows from the last by a real pole or from the last but one by a pair,
 * whichever ends up better once all poles have been refined. Nothing is random, so a count always gives the same fit.
 */
export function* fits({ samples, band }: Target, terminator: boolean): Generator<Exponents> {
  const scales = { rate: band, shift: (LEAST_DECAY * samples[0].point.re) / band };
  const weighted = (part: 'real' | 'imaginary') =>
    Float64Array.from(samples.flatMap(({ [part]: value, weight }) => [weight * value.re, weight * value.im]));
  const problem: Problem = {
    points: Float64Array.from(samples.flatMap(({ point }) => [point.re / band + scales.shift, point.im / band])),
    weights: Float64Array.from(samples.flatMap(({ weight }) => [weight, 0])),
    values: [weighted('real'), weighted('imaginary')],
    terminator,
    penalty: 0,
    fastest: 0,
  };
  const whole = Math.hypot(...problem.values.map(norm));
  let last = project(problem, []);
  let lastButOne: Projection | undefined;
  for (;;) {
    yield exponentsOf(problem, last, scales);
    const misfit = Math.min(last.misfit, 0.3);
    problem.penalty = (PENALTY * misfit) / whole;
    problem.fastest = Math.log(FASTEST / Math.cbrt(misfit));
    const grow = (from: Projection, candidates: Factor[]) =>
      candidates
        .map((factor) => project(problem, regrouped([...from.factors, factor])))
        .sort(byMisfit)
        .slice(0, TRIALS)
        .map((start) => refine(problem, start, TRIAL_STEPS));
    const trials = grow(last, singleCandidates(problem));
    if (lastButOne) trials.push(...grow(lastButOne, pairCandidates(problem, lastButOne)));
    let [best] = trials.sort(byMisfit);
    for (let round = 0; round < 2; round++) {
      best = refine(problem, project(problem, regrouped(best.factors)), FINAL_STEPS);
    }
    [lastButOne, last] = [last, best];
  }
}

function byMisfit(a: Projection, b: Projection): number {
  return a.misfit - b.misfit;
}

/** Real poles whose rates differ by more than this factor become separate modes. */
const SEPARATE = 1.5;

/** numerator[0]/(z + a), or (numerator[0]·z + numerator[1])/(z² + bz + c). */
interface Fraction {
  factor: Factor;
  numerator: Complex[];
}

function separated({ factor, numerator }: Fraction): Fraction[] {
  const rates = realRates(factor);
  if (!(rates[1] > SEPARATE * rates[0])) return [{ factor, numerator }];
  return rates.map((rate, k) => ({
    factor: [Math.log(rate)],
    numerator: [times(plus(numerator[1], numerator[0], -rate), complex(1 / (rates[1 - k] - rate)))],
  }));
}

/** The norm of a fraction's weighted transform. */
function importanceOf(problem: Problem, { factor, numerator }: Fraction): number {
  const { columns } = project({ ...problem, penalty: 0 }, [factor]);
  const sizeOf = (part: keyof Complex) =>
    norm(
      columns.reduce(
        (sum, column, k) => accumulate(sum, column, numerator[k][part]),
        columns[0].map(() => 0),
      ),
    );
  return Math.hypot(sizeOf('re'), sizeOf('im'));
}

/** The modes of a fit, the most important first. */
function exponentsOf(problem: Problem, { factors, columns, parts }: Projection, { rate, shift }: Scales): Exponents {
  const [real, imaginary] = parts.map(({ coefficients }) => coefficients);
  const coefficients = columns.map((_, k) => complex(real[k], imaginary[k]));
  const fractions = factors
    .flatMap((factor) => separated({ factor, numerator: coefficients.splice(0, factor.length) }))
    .map((fraction) => ({ ...fraction, importance: importanceOf(problem, fraction) }))
    .sort((a, b) => b.importance - a.importance);
  const exponents: Exponents = { modes: [], links: [], terminator: real[columns.length] ?? 0 };
  for (const { factor, numerator } of fractions) {
    const [first, second] = factor.map(Math.exp);
    const even = times(numerator[0], complex(rate));
    if (factor.length === 1) {
      exponents.modes.push(singleMode(rate * (shift + first), even));
      continue;
    }
    appendPair(exponents, {
      decay: rate * (shift + first / 2),
      splitting: rate ** 2 * (first ** 2 / 4 - second),
      even,
      odd: times(plus(numerator[1], numerator[0], -first / 2), complex(rate ** 2)),
    });
  }
  return exponents;
}
