import { largestMagnitude } from '../../math/vector.js';
import { type Problem, type Projection, project } from '../fit/projection.js';
import { refine } from '../fit/refine.js';
import type { FermiPole, FermiWindow } from './types.js';

export interface FermiFit {
  poles: FermiPole[];
  /** The largest weighted error of f. */
  error: number;
}

export const MOST_FITTED_POLES = 30;
const POINTS = 240;
const STEPS = 60;
/** The fitted energies reach this factor beyond the range, and at zero temperature this factor within the resolution. */
const [BEYOND, WITHIN] = [100, 1e4];
const MOST_KEPT = 64;

const sequences = new Map<string, Projection[]>();

/**
 * The poles that fit ½ − f(x) = ½ tanh(x/2kT) best, by least squares on a logarithmic grid with the weight
 * x / (x + resolution) / (1 + (x/range)³). Their number grows with the logarithm of range/kT, and that of Padé's with its
 * square root. Leads at one temperature share their poles, so that equal chemical potentials drive no current.
 */
export function fitFermi(temperature: number, window: FermiWindow, terms: number): FermiFit {
  const { problem, unit } = problemOf(temperature, window);
  const key = [temperature, window.range, window.resolution].join();
  if (sequences.size >= MOST_KEPT && !sequences.has(key)) sequences.clear();
  const fits = sequences.get(key) ?? [project(problem, [])];
  sequences.set(key, fits);
  while (fits.length <= terms) {
    const start = withOneMore(fits[fits.length - 1].factors.flat());
    fits.push(
      refine(
        problem,
        project(
          problem,
          start.map((logarithm) => [logarithm]),
        ),
        STEPS,
      ),
    );
  }
  const { factors, parts } = fits[terms];
  const poles = factors.map(([logarithm], j) => ({
    rate: unit * Math.exp(logarithm / 2),
    weight: (unit * parts[0].coefficients[j]) / 2,
  }));
  return { poles: poles.sort((a, b) => a.rate - b.rate), error: largestMagnitude(parts[0].residual) };
}

/** x / (x² + ν²) is the bosonic fit's 1 / (z + a) at z = x², with x in the weight. */
function problemOf(temperature: number, { range, resolution }: FermiWindow): { problem: Problem; unit: number } {
  const lowest = Math.min(range / 10, Math.max(temperature / 4, resolution / WITHIN));
  const highest = BEYOND * Math.max(range, temperature);
  const unit = Math.sqrt(lowest * highest);
  const [points, weights, values, none] = [0, 1, 2, 3].map(() => new Float64Array(2 * POINTS));
  for (let k = 0; k < POINTS; k++) {
    const x = lowest * (highest / lowest) ** (k / (POINTS - 1));
    const weight = x / (x + resolution) / (1 + (x / range) ** 3);
    points[2 * k] = (x / unit) ** 2;
    weights[2 * k] = (weight * x) / unit;
    values[2 * k] = (weight * Math.tanh(x / temperature / 2)) / 2;
  }
  const fastest = 2 * Math.log((10 * highest) / unit);
  return { problem: { points, weights, values: [values, none], terminator: false, penalty: 0, fastest }, unit };
}

/** One more number, spread like these over a slightly wider interval. */
function withOneMore(logarithms: number[]): number[] {
  const sorted = logarithms.toSorted((a, b) => a - b);
  if (sorted.length === 0) return [0];
  const between = sorted.slice(1).map((value, k) => value + ((sorted[k] - value) * (k + 1)) / sorted.length);
  return [sorted[0] - 0.3, ...between, sorted[sorted.length - 1] + 0.7];
}
