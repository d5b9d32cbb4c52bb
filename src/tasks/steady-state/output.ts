import { type ComplexMatrix, realDiagonalOf, rowsOf, traceOfProduct } from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import type { ComplexArray } from '../../run/result.js';
import type { TaskContext } from '../../run/task.js';
import type { LeadOutput } from '../../solvers/leads/output.js';

export interface SteadyStateOutput extends Partial<LeadOutput> {
  /** [i][j] */
  rho: ComplexArray<number[][]>;
  populations: number[];
  /** Tr(A ρ) for each of the task's `observables`. */
  observables?: Record<string, ComplexArray<number>>;
  /** The energy per time that flows into each entry of the job's `baths`. */
  heat_currents: number[];
  reached: boolean;
  /** Whether another start ends in the same state; null after a stop, or when none was reached. */
  unique: boolean | null;
}

export const STEADY_MEANS = ['rho', 'populations', 'observables', 'heat_currents'];

/** What every steady state reports. `heat` is in engine units. */
export function describeState(
  rho: ComplexMatrix,
  heat: number[],
  observables: [string, ComplexMatrix][],
  { job, model, warn }: TaskContext<unknown>,
): Omit<SteadyStateOutput, 'reached' | 'unique'> {
  const [lowest] = hermitianEigen(rho).values;
  if (lowest < -job.tolerance) {
    warn(
      `The steady state has the eigenvalue ${lowest.toPrecision(2)}: it is wrong by at least that much. Deepen the hierarchy or add expansion terms.`,
    );
  }
  const means = observables.map(([name, operator]) => [name, traceOfProduct(operator, rho)]);
  return {
    rho: { re: rowsOf(rho.re, rho.size), im: rowsOf(rho.im, rho.size) },
    populations: realDiagonalOf(rho),
    ...(means.length > 0 && { observables: Object.fromEntries(means) }),
    heat_currents: heat.map((current) => current / model.units.energy),
  };
}
