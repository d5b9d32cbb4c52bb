/** The error that rounding may leave in a density matrix after this many applications of L. */
export function roundingError(precision: 'single' | 'double', applications: number): number {
  return precision === 'double' ? 0 : 1e-6 + 1e-8 * applications;
}
