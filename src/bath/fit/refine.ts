import { dot } from '../../math/real-matrix.js';
import { factorise, solveFactored } from '../../math/real-matrix-solve.js';
import { type Factor, type Problem, type Projection, project, slopesOf } from './projection.js';

/** The least ln(rate / band). */
const SLOWEST = -25;
/** A step that gains less than this fraction of the misfit is the last. */
const STALL = 2e-3;

/** Moves the poles by Levenberg–Marquardt steps, the amplitudes being solved for at each (variable projection). */
export function refine(problem: Problem, start: Projection, steps: number): Projection {
  let best = start;
  let damping = 1e-3;
  for (let step = 0; step < steps; step++) {
    const slopes = slopesOf(problem, best);
    const size = slopes.length;
    const overlap = (a: Float64Array[], b: Float64Array[]) => dot(a[0], b[0]) + dot(a[1], b[1]);
    const residuals = best.parts.map(({ residual }) => residual);
    const gradient = Float64Array.from(slopes, (slope) => overlap(slope, residuals));
    const normal = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) normal[i * size + j] = normal[j * size + i] = overlap(slopes[i], slopes[j]);
    }
    const before = best;
    while (best === before) {
      if (damping > 1e4) return best;
      const damped = normal.slice();
      for (let k = 0; k < size * size; k += size + 1) damped[k] += damping * before.misfit ** 2;
      const change = solveFactored(factorise(damped), gradient);
      const trial = project(problem, moved(before.factors, change, problem.fastest));
      if (trial.misfit < before.misfit) best = trial;
      damping *= best === before ? 8 : 0.25;
    }
    if (best.misfit > (1 - STALL) * before.misfit) break;
  }
  return best;
}

function moved(factors: Factor[], change: Float64Array, fastest: number): Factor[] {
  const bounded = (value: number, degree: number) => Math.min(degree * fastest, Math.max(degree * SLOWEST, value));
  let next = 0;
  return factors.map((factor) => factor.map((logarithm, k) => bounded(logarithm + change[next++], k + 1)));
}
