// Complex rates that emission and absorption share, by variable projection (Golub and Pereyra 1973; Kaufman 1975).

import { type Complex, complex, magnitude, over, plus, times } from '../../math/complex.js';
import { addMultiple, leastSquares } from '../../math/complex-least-squares.js';
import { norm } from '../../math/real-matrix.js';
import { bathFrequency } from '../scales.js';
import type { Bath, Expansion } from '../types.js';
import { rotatingExponents } from './pairs.js';
import { type RotatingSample, rotatingSamples } from './samples.js';

const MOST_RATES = 30;
/** Below this error, rounding decides where further terms go. */
const EXACT = 1e-7;
/** A term as large as the whole target costs this fraction of the last misfit, which keeps terms from cancelling. */
const PENALTY = 0.05;
/** Every term decays at least at this fraction of the least blur. */
const LEAST_DECAY = 0.01;
/** Fast terms make the hierarchy stiff, so rates stay below this × band / ∛misfit. */
const FASTEST = 3;
const TRIALS = 3;
const TRIAL_STEPS = 8;
const FINAL_STEPS = 40;

interface Problem {
  samples: RotatingSample[];
  penalty: number;
  slowest: number;
  fastest: number;
}

type Fit = ReturnType<typeof project>;

/** The weighted values at the samples as (re, im) pairs, then `extra` zeros for the rows of the penalty. */
function columnOf({ samples }: Problem, extra: number, valueAt: (sample: RotatingSample) => Complex): Float64Array {
  const column = new Float64Array(2 * (samples.length + extra));
  samples.forEach((sample, k) => {
    const { re, im } = valueAt(sample);
    column[2 * k] = sample.weight * re;
    column[2 * k + 1] = sample.weight * im;
  });
  return column;
}

/** The best amplitudes for these rates. */
function project(problem: Problem, rates: Complex[]) {
  const basis = rates.map((rate, k) => {
    const column = columnOf(problem, rates.length, ({ point }) => over(complex(1), plus(point, rate)));
    column[2 * (problem.samples.length + k)] = problem.penalty * norm(column);
    return column;
  });
  const solve = leastSquares(basis);
  const parts = [0, 1].map((part) => solve(columnOf(problem, rates.length, ({ values }) => values[part])));
  const error = Math.hypot(...parts.map(({ residual }) => norm(residual.subarray(0, 2 * problem.samples.length))));
  return { rates, solve, parts, error, cost: Math.hypot(...parts.map(({ residual }) => norm(residual))) };
}

/** Levenberg–Marquardt steps on the rates. */
function refine(problem: Problem, start: Fit, steps: number): Fit {
  let [fit, damping] = [start, 0.03];
  const count = fit.rates.length;
  const length = fit.parts[0].residual.length;
  for (let step = 0; step < steps && damping < 1e3; step++) {
    const { rates, parts, solve } = fit;
    const jacobian = rates.map((rate, k) => {
      const slope = columnOf(problem, count, ({ point }) =>
        over(complex(-1), times(plus(point, rate), plus(point, rate))),
      );
      const { residual } = solve(slope);
      const column = new Float64Array(2 * length + 2 * count);
      for (const [part, { coefficients }] of parts.entries())
        addMultiple(column.subarray(part * length), residual, coefficients[k]);
      column[2 * length + 2 * k] = damping * (norm(column) + fit.cost / rate.re);
      return column;
    });
    const residuals = new Float64Array(2 * length + 2 * count);
    for (const [part, { residual }] of parts.entries()) residuals.set(residual, part * length);
    const changes = leastSquares(jacobian)(residuals).coefficients;
    const next = project(
      problem,
      rates.map((rate, k) => allowed(problem, plus(rate, changes[k]), rate.re / 4)),
    );
    if (!(next.cost < fit.cost)) {
      damping *= 5;
      continue;
    }
    const hasSettled = next.cost > 0.999 * fit.cost;
    [fit, damping] = [next, damping / 3];
    if (hasSettled) break;
  }
  return fit;
}

function allowed({ slowest, fastest }: Problem, rate: Complex, leastDecay: number): Complex {
  const shrink = Math.min(1, fastest / magnitude(rate));
  return complex(Math.max(shrink * rate.re, leastDecay, slowest), shrink * rate.im);
}

/** Resonances of every width, at ω = 0 and where the fit is worst. */
function candidatesFor(problem: Problem, { parts }: Fit): Complex[] {
  const missAt = (k: number) => Math.hypot(...parts.flatMap(({ residual }) => [residual[2 * k], residual[2 * k + 1]]));
  const worst = [...problem.samples.keys()].reduce((most, k) => (missAt(k) > missAt(most) ? k : most));
  const candidates: Complex[] = [];
  for (let width = problem.slowest / LEAST_DECAY / 2; width < problem.fastest; width *= 4) {
    candidates.push(complex(width, -problem.samples[worst].point.im), complex(width, width / 2));
  }
  return candidates;
}

/** The fits with 0, 2, 4, … hierarchy indices, up to the first that is exact. Nothing is random. */
export function* rotatingFits(bath: Bath, span: number, resolution: number): Generator<Expansion> {
  const samples = rotatingSamples(bath, span, resolution);
  const least = Math.min(...samples.map(({ point }) => point.re));
  const problem = { samples, penalty: 0, slowest: LEAST_DECAY * least, fastest: 0 };
  for (let fit = project(problem, []); ; ) {
    const { rates, parts, error } = fit;
    const terms = rates.map((rate, k) => ({
      rate,
      emission: parts[0].coefficients[k],
      absorption: parts[1].coefficients[k],
    }));
    const settings = { method: 'fit', terms: 2 * terms.length, terminator: false, span, resolution } as const;
    yield { exponents: rotatingExponents(terms), settings, error };
    if (error < EXACT || rates.length === MOST_RATES) return;
    problem.penalty = PENALTY * Math.min(error, 0.3);
    problem.fastest =
      (FASTEST * Math.max(1 / resolution, least, bathFrequency(bath))) / Math.cbrt(Math.min(error, 0.3));
    const byCost = (a: Fit, b: Fit) => a.cost - b.cost;
    const starts = candidatesFor(problem, fit).map((rate) => project(problem, [...rates, rate]));
    const [best] = starts
      .sort(byCost)
      .slice(0, TRIALS)
      .map((start) => refine(problem, start, TRIAL_STEPS))
      .sort(byCost);
    fit = refine(problem, best, FINAL_STEPS);
    // A bath that so few rates fit closely is not to be held back by the penalty for the last, poor fit.
    problem.penalty = PENALTY * fit.error;
    fit = refine(problem, project(problem, fit.rates), TRIAL_STEPS);
  }
}
