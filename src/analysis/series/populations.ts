import { accumulate, product } from '../../math/real-matrix.js';
import { exponential } from '../../math/real-matrix-solve.js';
import { type Panels, valueAt } from '../gme/panels.js';
import { each, type Steps } from '../gme/steps.js';

const STEPS_PER_PANEL = 16;
const GAUSS_OFFSET = Math.sqrt(3) / 6;

/** The solution of Ṗ = R(t) P at ascending times from 0, by the fourth-order Magnus method. */
export function integrateGenerator(generator: Panels, start: Float64Array, times: number[]): Steps<Float64Array[]> {
  let [x, reached] = [start, 0];
  return each(times, (time) => {
    const count = Math.ceil((STEPS_PER_PANEL * (time - reached)) / generator.width);
    const h = (time - reached) / count;
    for (let k = 0; k < count && Number.isFinite(x[0]); k++) {
      const [a, b] = [-1, 1].map((side) => valueAt(generator, reached + (k + 0.5 + side * GAUSS_OFFSET) * h));
      const commutator = accumulate(product(b, a), product(a, b), -1);
      x = product(exponential(accumulate(accumulate(a, b), commutator, GAUSS_OFFSET * h), h / 2), x);
    }
    reached = time;
    return x;
  });
}
