/**
 * The error that rounding may leave in a density matrix, as bench/drift.mjs measures it. A coherence that never decays
 * drifts by 2⁻²⁴ ωt, so one part grows with the applications of L. The other grows with `growth`, the largest ADO over
 * the top one: at strong coupling ρ is what remains when deep ADOs of up to exp(λ/kT) cancel.
 */
export function roundingError(precision: 'single' | 'double', applications: number, growth = 1): number {
  return precision === 'double' ? 0 : 1e-6 + 2e-8 * applications + 4e-8 * growth;
}
