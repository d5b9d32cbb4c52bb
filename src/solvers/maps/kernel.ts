import { TERMS } from '../../math/panel.js';
import { fewestPanels, type Panels, reproject } from '../../math/panel-row.js';
import { accumulate, realIdentity } from '../../math/real-matrix.js';
import { factorise, solveFactored } from '../../math/real-matrix-solve.js';
import type { Steps } from '../steps.js';
import { Convolution } from './convolution.js';
import { matrixProducts } from './panel-products.js';
import { type SmoothMap, scalesOf } from './smooth-map.js';

/** The relative size of the last terms kept. The error is some tens of times smaller. */
const KERNEL_TOLERANCE = 1e-6;
/** Products in Ċ ∗ K are left out if they would add less than this share of K's peak, even over the whole time. */
const NEGLIGIBLE = 1e-8;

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
  const slope = reproject(map.slope, map.end, count);
  const products = matrixProducts(slope, map.size, count, (NEGLIGIBLE * scales.forcing) / map.end);
  const convolution = new Convolution(slope, map.size ** 2, products);
  const local = factorise(accumulate(convolution.operator(0, 'near'), realIdentity(TERMS * map.size)));
  const coefficients: Float64Array[] = [];
  for (const source of forcing.coefficients) {
    yield (coefficients.length / count) ** 2;
    const panel = solveFactored(local, accumulate(source, convolution.inherited(), -1));
    convolution.push(panel);
    coefficients.push(panel);
  }
  return { ...forcing, coefficients };
}
