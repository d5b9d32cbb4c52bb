import { RunError } from '../../errors.js';
import { type Complex, complex, plus } from '../../math/complex.js';
import { addMultiple, gmres, inner, type Vector } from '../../math/gmres.js';
import type { DimerHierarchy } from './dimer.js';
import { resolvent } from './resolvent.js';

/** The forward value (site 1 → 2), then the backward one. */
export type BothWays<T> = T[];

const MOST_ITERATIONS = 1000;
const RESIDUAL = 1e-10;

/**
 * The rate kernels at one Laplace variable (Gong et al. 2015, Eq. 22, with e^(−zτ) in the transform):
 *
 *     k⁽²ᵐ⁾(z) = S Γ (−Π Γ)^(m−1) R,    k(z) = S Γ (1 + Π Γ)⁻¹ R
 *
 * R is a relaxed site, S reads the top ADO, Γ = J² (G₁₂ + G₂₁) is a passage through the coherences, and
 * Π = Σ_j G_jj (1 − R_j S) is the relaxation of the bath on a site, with G = (z − L₀)⁻¹. The products are formed from
 * the left, where the two directions share them.
 */
export class RateKernels {
  private readonly coherences: ((b: Vector) => Vector)[];
  private readonly populations: ((b: Vector) => Vector)[];
  private readonly top: Vector;

  constructor(
    private readonly dimer: DimerHierarchy,
    z: Complex,
  ) {
    // At a real z every row is real, and G₂₁ gives the conjugate of what G₁₂ gives.
    this.coherences = dimer.coherences.slice(0, z.im === 0 ? 1 : 2).map((block) => resolvent(block, z));
    this.populations = dimer.populations.map((block) => resolvent(block, z));
    this.top = new Float64Array(dimer.relaxed[0].length);
    this.top[this.top.length - 2] = 1;
  }

  /**
   * The first `count` terms, and as many factors 1, Ξ⁽²⁾, Ξ⁽⁴⁾, … of the matrix form (Eq. 15). Every matrix there has
   * columns along (1, −1), so each factor acts on K⁽²⁾ as the number S (−Γ Π)ᵐ Sᵀ.
   */
  series(count: number): { terms: BothWays<Complex[]>; factors: Complex[] } {
    const terms: BothWays<Complex[]> = [[], []];
    const factors: Complex[] = [];
    for (let row = this.top; factors.length < count; ) {
      if (factors.length > 0) row = this.relax(row, -1);
      factors.push(complex(row[row.length - 2], row[row.length - 1]));
      row = this.hop(row);
      for (const [site, relaxed] of this.dimer.relaxed.entries()) terms[site].push(inner(relaxed, row));
    }
    return { terms, factors };
  }

  /** The sum to all orders. `pause` is awaited between iterations. */
  async exact(pause: () => Promise<void>): Promise<BothWays<Complex>> {
    const search = gmres(this.top, RESIDUAL, MOST_ITERATIONS);
    let step = search.next();
    while (!step.done) {
      await pause();
      const product = this.relax(this.hop(step.value), 1);
      addMultiple(product, step.value, complex(1));
      step = search.next(product);
    }
    if (!step.value) {
      throw new RunError(
        `The exact rate did not settle in ${MOST_ITERATIONS} iterations: the hopping is too strong against the bath for a rate. Use the dynamics task.`,
      );
    }
    const row = this.hop(step.value);
    return this.dimer.relaxed.map((relaxed) => inner(relaxed, row));
  }

  /** row · Γ */
  private hop(row: Vector): Vector {
    const product = new Float64Array(row.length);
    for (const solve of this.coherences) addMultiple(product, solve(row), complex(this.dimer.hoppingSquared));
    return this.coherences.length === 2 ? product : product.map((value, k) => (k % 2 === 0 ? 2 * value : 0));
  }

  /** sign · row · Π */
  private relax(row: Vector, sign: number): Vector {
    const top = row.length - 2;
    const product = new Float64Array(row.length);
    let removed = complex(0);
    for (const [site, solve] of this.populations.entries()) {
      const solution = solve(row).fill(0, top);
      removed = plus(removed, inner(this.dimer.relaxed[site], solution), -sign);
      addMultiple(product, solution, complex(sign));
    }
    product.set([removed.re, removed.im], top);
    return product;
  }
}
