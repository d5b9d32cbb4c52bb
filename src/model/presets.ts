import { type ComplexMatrix, fromRows } from '../math/complex-matrix.js';

/** The FMO complex of Chlorobaculum tepidum, in cm⁻¹ (Adolphs and Renger 2006). */
export const FMO_WAVENUMBERS = [
  [12410, -87.7, 5.5, -5.9, 6.7, -13.7, -9.9],
  [-87.7, 12530, 30.8, 8.2, 0.7, 11.8, 4.3],
  [5.5, 30.8, 12210, -53.5, -2.2, -9.6, 6.0],
  [-5.9, 8.2, -53.5, 12320, -70.7, -17.0, -63.3],
  [6.7, 0.7, -2.2, -70.7, 12480, 81.1, -1.3],
  [-13.7, 11.8, -9.6, -17.0, 81.1, 12630, 39.7],
  [-9.9, 4.3, 6.0, -63.3, -1.3, 39.7, 12440],
];

/** ε σz + Δ σx */
export function spinBoson(bias: number, tunneling: number): ComplexMatrix {
  return fromRows([
    [bias, tunneling],
    [tunneling, 0 - bias],
  ]);
}
