import { type Complex, complex, conjugate, plus, times } from '../../math/complex.js';
import type { ComplexMatrix } from '../../math/complex-matrix.js';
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
