import { type Panels, valueAt } from '../../math/panel-row.js';
import { accumulate, product } from '../../math/real-matrix.js';
import { exponential } from '../../math/real-matrix-solve.js';

const GAUSS_OFFSET = Math.sqrt(3) / 6;
/** A term of the generator's series that moves a population by less than this over a panel needs no step. */
const NEGLIGIBLE = 1e-8;

/**
 * The solution of Ṗ = R(t) P at ascending times from 0, by the fourth-order Magnus method, with as many steps in a
 * panel as R has terms there.
 */
export function integrateGenerator(generator: Panels, start: Float64Array, times: number[]): Float64Array[] {
  const { width, terms, coefficients } = generator;
  const steps = coefficients.map((series) =>
    Math.ceil((terms * (series.findLastIndex((value) => Math.abs(value) * width > NEGLIGIBLE) + 1.5)) / series.length),
  );
  let [x, reached, panel] = [start, 0, 0];
  return times.map((time) => {
    while (reached < time && Number.isFinite(x[0])) {
      while (panel + 1 < steps.length && reached >= (panel + 1) * width) panel++;
      const next = Math.min(time, reached + width / steps[panel]);
      const h = next - reached;
      const [a, b] = [-1, 1].map((side) => valueAt(generator, reached + (0.5 + side * GAUSS_OFFSET) * h));
      const commutator = accumulate(product(b, a), product(a, b), -1);
      x = product(exponential(accumulate(accumulate(a, b), commutator, GAUSS_OFFSET * h), h / 2), x);
      reached = next;
    }
    return x;
  });
}
