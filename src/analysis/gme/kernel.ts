import { accumulate, largest, realIdentity } from '../../math/real-matrix.js';
import { factorise, solveFactored } from '../../math/real-matrix-solve.js';
import { convolverOf, History, localOperator } from './convolution.js';
import { fewestPanels, type Panels, reproject, TERMS } from './panels.js';
import { type SmoothMap, scalesOf } from './smooth-map.js';
import type { Steps } from './steps.js';

/** The relative size of the last terms kept. The error is some tens of times smaller. */
export const KERNEL_TOLERANCE = 1e-6;
/** A panel of the kernel below this share of its peak costs nothing in later sums. */
const NEGLIGIBLE = 1e-11;

/**
 * The memory kernel of Ċ = Ċ(0) C − K ∗ C (Sayer and Montoya-Castillo 2023, Eq. 1). It solves the Volterra equation
 * K + Ċ ∗ K = Ċ Ċ(0) − C̈ panel by panel, on the fewest panels that resolve the map.
 */
export function* memoryKernel(map: SmoothMap): Steps<Panels> {
  const scales = scalesOf(map);
  const tolerance = Math.max(KERNEL_TOLERANCE, 2 * map.error);
  const count = Math.max(
    fewestPanels(map.forcing, tolerance * scales.forcing),
    fewestPanels(map.slope, tolerance * scales.slope),
  );
  const forcing = reproject(map.forcing, map.end, count);
  const convolver = convolverOf(reproject(map.slope, map.end, count), map.size);
  const local = factorise(accumulate(localOperator(convolver), realIdentity(TERMS * map.size)));
  const history = new History(convolver, map.size);
  const coefficients: Float64Array[] = [];
  for (const source of forcing.coefficients) {
    yield (coefficients.length / count) ** 2;
    const panel = solveFactored(local, accumulate(source, history.inherited(), -1));
    history.push(largest(panel) < NEGLIGIBLE * scales.forcing ? undefined : panel);
    coefficients.push(panel);
  }
  return { ...forcing, coefficients };
}
