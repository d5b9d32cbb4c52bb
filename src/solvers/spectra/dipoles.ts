// The ground–excited block of a hierarchy holds one ket for each direction of the light's polarisation.

import { InputError } from '../../errors.js';
import { vectorsOf } from '../../job/lists.js';
import type { VectorsInput } from '../../job/schema/parts.js';
import { type Complex, complex } from '../../math/complex.js';
import type { TaskSetting } from '../../run/task.js';

/** Σ|μ|² */
export function dipoleStrength(dipoles: number[][]): number {
  return dipoles.flat().reduce((sum, value) => sum + value * value, 0);
}

/** The task's dipoles, checked against the sites. */
export function dipolesOf({ spec, model }: TaskSetting<{ dipoles: VectorsInput }>): number[][] {
  const dipoles = vectorsOf(spec.dipoles, 'task.dipoles', model.hamiltonian.size);
  if (dipoleStrength(dipoles) > 0) return dipoles;
  throw new InputError('task.dipoles', 'all are zero', 'Give a site a transition dipole');
}

/** Each site's dipole, or its other vector, along x, y and z, without the directions along which there is no dipole. */
export function polarisations(dipoles: number[][], vectors = dipoles): number[][] {
  const axes = [0, 1, 2].filter((axis) => dipoles.some((dipole) => dipole[axis] !== 0));
  return axes.map((axis) => vectors.map((vector) => vector[axis]));
}

/** Adds ρ_n μ for each packed Hermitian ADO ρ_n to `kets`, which are (re, im) pairs. */
export function emittingKets(
  ados: Float64Array,
  dipole: ArrayLike<number>,
  kets: Float64Array = new Float64Array((2 * ados.length) / dipole.length),
): Float64Array {
  const n = dipole.length;
  for (let node = 0, ket = 0; node < ados.length; node += n * n) {
    for (let i = 0; i < n; i++, ket += 2) {
      let along = 0;
      let across = 0;
      for (let j = 0; j < n; j++) {
        along += dipole[j] * ados[node + i * n + j];
        across += dipole[j] * ados[node + j * n + i];
      }
      kets[ket] += (along + across) / 2;
      kets[ket + 1] += (along - across) / 2;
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
