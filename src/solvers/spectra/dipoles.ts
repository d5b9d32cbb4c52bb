// The ground–excited block of a hierarchy holds one ket for each direction of the light's polarisation.
import { type Complex, complex } from '../../math/complex.js';

/** Each site's dipole along x, y and z, without the directions along which there is none. */
export function polarisations(dipoles: number[][]): number[][] {
  return [0, 1, 2].map((axis) => dipoles.map((dipole) => dipole[axis])).filter((along) => along.some(Boolean));
}

/** ρ_n μ for each packed Hermitian ADO ρ_n, as kets of (re, im) pairs. */
export function emittingKets(ados: Float64Array, dipole: number[]): Float64Array {
  const n = dipole.length;
  const kets = new Float64Array((2 * ados.length) / n);
  for (let node = 0, ket = 0; node < ados.length; node += n * n) {
    for (let i = 0; i < n; i++, ket += 2) {
      for (let j = 0; j < n; j++) {
        const [along, across] = [ados[node + i * n + j], ados[node + j * n + i]];
        kets[ket] += (dipole[j] * (along + across)) / 2;
        kets[ket + 1] += (dipole[j] * (along - across)) / 2;
      }
    }
  }
  return kets;
}

/** Σ μ_α · ψ_α over the kets of all polarisations, one after the other. */
export function dipoleOverlap(kets: Float64Array, directions: number[][]): Complex {
  const sum = complex(0);
  let next = 0;
  for (const dipole of directions) {
    for (const value of dipole) {
      sum.re += value * kets[next++];
      sum.im += value * kets[next++];
    }
  }
  return sum;
}
