import {
  addScaled,
  adjoint,
  fromRows,
  hermitianParts,
  multiply,
  outer,
  rowsOf,
  scaled,
  zeros,
} from '../../src/math/complex-matrix.js';
import { hermitianEigen } from '../../src/math/hermitian-eigen.js';

const matrixOf = (input) => (Array.isArray(input) ? fromRows(input) : fromRows(input.re, input.im));
const sum = (matrices, size) => matrices.reduce((total, matrix) => addScaled(total, matrix, 1), zeros(size));
const sandwich = (left, middle, right) => multiply(multiply(left, middle), right);

/** The secular equation of a `cold` job as it is printed: dense matrices in the site basis, and plain RK4. */
export function plainSecular(job, stepsPerOutput = 50) {
  const hamiltonian = matrixOf(job.system.hamiltonian);
  const { size } = hamiltonian;
  const { values, vectors } = hermitianEigen(hermitianParts(hamiltonian)[0]);
  const projectors = values.map((_, k) => sandwich(vectors, outer(size, k), adjoint(vectors)));
  const pairs = values.flatMap((_, m) => values.map((_, n) => ({ m, n, gap: values[n] - values[m] })));
  const isAt = (omega) => (pair) => Math.abs(pair.gap - omega) < 1e-9;
  const gaps = pairs.filter(({ gap }, k) => pairs.findIndex(isAt(gap)) === k).map(({ gap }) => gap);
  const channels = job.baths.flatMap(({ coupling, spectral_density: { reorganization, cutoff } }) =>
    (coupling === 'sites' ? values.map((_, k) => outer(size, k)) : [matrixOf(coupling)]).flatMap((q) =>
      gaps.map((omega) => ({
        operator: sum(
          pairs.filter(isAt(omega)).map(({ m, n }) => sandwich(projectors[m], q, projectors[n])),
          size,
        ),
        rate: 0,
        slope(t) {
          const x = cutoff * t;
          return (
            (2 * reorganization * cutoff * ((1 - x * x) * Math.cos(omega * t) + 2 * x * Math.sin(omega * t))) /
            (1 + x * x) ** 2
          );
        },
      })),
    ),
  );
  for (const { operator, rate } of job.lindblad ?? [])
    channels.push({ operator: matrixOf(operator), rate, slope: () => 0 });

  const derivativeAt = (rates) => {
    const drain = sum(
      channels.map(({ operator }, k) => scaled(multiply(adjoint(operator), operator), rates[k])),
      size,
    );
    const effective = addScaled(scaled(hamiltonian, 0, -1), drain, -0.5);
    return (rho) =>
      sum(
        [
          multiply(effective, rho),
          multiply(rho, adjoint(effective)),
          ...channels.map(({ operator }, k) => scaled(sandwich(operator, rho, adjoint(operator)), rates[k])),
        ],
        size,
      );
  };
  const advanced = (rates, t, h) =>
    channels.map(({ slope }, k) => rates[k] + (h * (slope(t) + 4 * slope(t + h / 2) + slope(t + h))) / 6);

  const h = job.time.output_step / stepsPerOutput;
  let rho = job.initial.density ? matrixOf(job.initial.density) : outer(size, job.initial.site - 1);
  let rates = channels.map(({ rate }) => rate);
  let integral = zeros(size);
  const outputs = [rho];
  for (let step = 0; step < Math.round(job.time.end / h); step++) {
    const halfway = advanced(rates, step * h, h / 2);
    const [first, middle] = [derivativeAt(rates), derivativeAt(halfway)];
    rates = advanced(halfway, (step + 0.5) * h, h / 2);
    const k1 = first(rho);
    const k2 = middle(addScaled(rho, k1, h / 2));
    const k3 = middle(addScaled(rho, k2, h / 2));
    const k4 = derivativeAt(rates)(addScaled(rho, k3, h));
    integral = addScaled(addScaled(integral, rho, h), sum([k1, k2, k3], size), (h * h) / 6);
    rho = addScaled(rho, sum([k1, k2, k2, k3, k3, k4], size), h / 6);
    if ((step + 1) % stepsPerOutput === 0) outputs.push(rho);
  }
  return {
    rho: { re: outputs.map(({ re }) => rowsOf(re, size)), im: outputs.map(({ im }) => rowsOf(im, size)) },
    mean: values.map((_, k) => integral.re[k * (size + 1)] / job.time.end),
  };
}
