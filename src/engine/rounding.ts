/**
 * The error that rounding may leave in a density matrix after this many applications of L. The worst case is a coherence
 * that never decays, whose phase drifts by 2⁻²⁴ ωt; bench/drift.mjs measures it.
 */
export function roundingError(precision: 'single' | 'double', applications: number): number {
  return precision === 'double' ? 0 : 1e-6 + 2e-8 * applications;
}
