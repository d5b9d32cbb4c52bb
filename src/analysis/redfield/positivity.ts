import { type Complex, complex, conjugate, plus, times } from '../../math/complex.js';
import { type ComplexMatrix, hermitianParts, rowSumNorm } from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import { type Rates, rateOf, type SecularSystem } from './secular.js';

/** When ρ stopped being positive, and the transition whose negative rate did it. Excitons count from 0. */
export interface PositivityLoss {
  time: number;
  bath: number;
  from: number;
  to: number;
  frequency: number;
}

/** Whether no eigenvalue of a Hermitian matrix is below −`slack`, by attempting a Cholesky factorisation. */
export function isPositive({ size, re, im }: ComplexMatrix, slack: number): boolean {
  const lowerRe = re.slice();
  const lowerIm = im.slice();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sumRe = re[i * size + j];
      let sumIm = im[i * size + j];
      for (let a = i * size, b = j * size; b < j * size + j; a++, b++) {
        sumRe -= lowerRe[a] * lowerRe[b] + lowerIm[a] * lowerIm[b];
        sumIm -= lowerIm[a] * lowerRe[b] - lowerRe[a] * lowerIm[b];
      }
      if (i === j && !(sumRe + slack > 0)) return false;
      lowerRe[i * size + j] = i === j ? Math.sqrt(sumRe + slack) : sumRe / lowerRe[j * size + j];
      lowerIm[i * size + j] = i === j ? 0 : sumIm / lowerRe[j * size + j];
    }
  }
  return true;
}

/** An eigenvalue counts as negative below this share of a matrix's size. */
export const NEGATIVE = 1e-8;

/** Whether a matrix is Hermitian, positive and not zero. Its trace is free. */
export function isDensity(matrix: ComplexMatrix): boolean {
  const slack = NEGATIVE * rowSumNorm(matrix);
  return rowSumNorm(hermitianParts(matrix)[1]) < slack && isPositive(matrix, slack);
}

/** The eigenvector of the lowest eigenvalue. */
export function lowestState(rho: ComplexMatrix): Complex[] {
  const { re, im } = hermitianEigen(rho).vectors;
  return Array.from({ length: rho.size }, (_, k) => complex(re[k * rho.size], im[k * rho.size]));
}

/** ⟨v|ρ|v⟩ for a vector given by its non-zero elements. */
function weightIn({ size, re, im }: ComplexMatrix, vector: [number, Complex][]): number {
  let sum = 0;
  for (const [i, left] of vector) {
    for (const [j, right] of vector) {
      sum += times(times(conjugate(left), right), complex(re[i * size + j], im[i * size + j])).re;
    }
  }
  return sum;
}

/** Blames the channel that takes most from the `emptied` state v: the one with the lowest γ ⟨v|A ρ A†|v⟩. */
export function blame(
  system: SecularSystem,
  rates: Rates,
  rho: ComplexMatrix,
  emptied: Complex[],
  time: number,
): PositivityLoss {
  const { links, frequencies } = system;
  let worst = { flow: Infinity, loss: { time, bath: 0, from: 0, to: 0, frequency: 0 } };
  for (const [bath, operators] of system.couplings.entries()) {
    for (const [frequency, pairs] of links.entries()) {
      const rate = rateOf(system, rates, { bath, frequency });
      if (rate >= 0 && worst.flow < Infinity) continue;
      const shares = pairs.map(() => 0);
      let weight = 0;
      for (let coupling = 0; coupling < operators.count; coupling++) {
        const pulledBack = pairs.map(({ source, target }) =>
          Array.from({ length: source.end - source.start }, (_, k): [number, Complex] => {
            const n = source.start + k;
            let sum = complex(0);
            for (let m = target.start; m < target.end; m++) {
              sum = plus(sum, times(conjugate(operators.element(coupling, m, n)), emptied[m]));
            }
            return [n, sum];
          }),
        );
        for (const [k, part] of pulledBack.entries()) shares[k] += weightIn(rho, part);
        weight += weightIn(rho, pulledBack.flat());
      }
      const flow = rate * Math.max(weight, 0);
      if (flow >= worst.flow) continue;
      const { source, target } = pairs[shares.indexOf(Math.max(...shares))];
      worst = { flow, loss: { time, bath, from: source.start, to: target.start, frequency: frequencies[frequency] } };
    }
  }
  return worst.loss;
}
