import { type Complex, complex, over, plus, times } from '../../math/complex.js';
import { fitPanels, transformPanels } from '../../math/panel-transform.js';
import type { BothWays } from './kernels.js';

/** Populations are inverted along Re z = CONTOUR / end. Poles count as growing to the right of AXIS / end. */
const CONTOUR = 5;
export const AXIS = 0.1;
/** Growing terms within this factor of the kernels' accuracy cannot be told from their errors. */
const NOISE = 30;

interface KineticEquation {
  /** Several approximations to the kernels, each inverted by itself. */
  kernelsAt(z: Complex): BothWays<Complex[]>;
  /** Roughly what their errors add to a population. */
  accuracy: number;
  /** The populations of the two sites at time 0. */
  start: number[];
  /** The scale on which the kernels fall off. */
  frequency: number;
  progress(fraction: number): Promise<void>;
}

/** The population of site 1, [approximation][time]. */
export async function donorPopulations(equation: KineticEquation, grid: number[]): Promise<number[][]> {
  const [donor] = equation.start;
  if (grid.length === 1) return equation.kernelsAt(complex(equation.frequency))[0].map(() => [donor]);
  const abscissa = CONTOUR / grid[grid.length - 1];
  const changes = await invert(equation, abscissa, grid);
  return changes.map((change) => grid.map((time, k) => donor + (time > 0 ? Math.exp(abscissa * time) * change[k] : 0)));
}

/**
 * For each approximation, the size of the terms of the population that grow with time, or 0 if there are none. The
 * inversion integral closes to the right at negative times, where it is minus the sum of just those terms.
 */
export async function growingWeights(equation: KineticEquation, end: number): Promise<number[]> {
  const past = [0];
  for (let time = 0.02 / equation.frequency; time < end; time *= 1.2) past.push(-time);
  const weights = (await invert(equation, AXIS / end, past)).map((values) => Math.max(...values.map(Math.abs)));
  return weights.map((weight) => (weight < NOISE * equation.accuracy ? 0 : weight));
}

/**
 * (1/π) Re ∫₀^∞ e^(iωt) F(abscissa + iω) dω, [approximation][time], where F is the transform of P₁(t) − P₁(0):
 *
 *     F(z) = (k_b P₂(0) − k_f P₁(0)) / (z (z + k_f + k_b))
 *
 * This is Eq. 23 of Gong et al. (2015), whose numerator must hold the backward kernel. F falls as z⁻³.
 */
async function invert(equation: KineticEquation, abscissa: number, grid: number[]): Promise<number[][]> {
  const { kernelsAt, accuracy, start, frequency, progress } = equation;
  const transformAt = async (omega: number) => {
    await progress(0);
    const z = complex(abscissa, omega);
    const [forward, backward] = kernelsAt(z);
    return forward.map((rate, k) =>
      over(plus(times(backward[k], complex(start[1])), rate, -start[0]), times(z, plus(z, plus(rate, backward[k])))),
    );
  };
  const edges = [0];
  for (let edge = abscissa; edge < 1e6 * (frequency + abscissa); edge *= 2) edges.push(edge);
  const panels = await fitPanels(transformAt, edges, accuracy);
  const values: number[][] = panels[0].series.map(() => []);
  for (const [k, time] of grid.entries()) {
    await progress(k / grid.length);
    for (const [j, { re }] of transformPanels(panels, complex(0, time)).entries()) values[j].push(re / Math.PI);
  }
  return values;
}
