import { type Complex, complex, magnitude, over, plus, times } from './complex.js';
import { addMultiple, type Vector } from './gmres.js';
import { norm } from './real-matrix.js';
import { applySparse, type SparseMatrix, transposeSparse } from './sparse-matrix.js';

/** xᵀy, without conjugation, over the length of x. */
export function bilinear(x: Vector, y: Vector): Complex {
  let re = 0;
  let im = 0;
  for (let k = 0; k < x.length; k += 2) {
    re += x[k] * y[k] - x[k + 1] * y[k + 1];
    im += x[k] * y[k + 1] + x[k + 1] * y[k];
  }
  return { re, im };
}

/** The continued fraction at one point z. */
interface Fraction {
  point: Complex;
  value: Complex;
  /** The last pivot of z − T, with T the tridiagonal matrix so far. */
  pivot: Complex;
  /** The product of the two residuals, in units of the latest left and right vectors. */
  weight: Complex;
  /** ‖left residual‖ ‖right residual‖, relative to the start. The error of `value` is that times a resolvent. */
  residual: number;
}

/**
 * leftᵀ (z − A)⁻¹ right at any number of points z for the price of one, as the continued fraction of the two-sided
 * Lanczos recursion (Feldmann and Freund 1995). `leftᵀ right` must not be 0.
 */
export class LanczosResolvent {
  readonly fractions: Fraction[];
  steps = 0;
  readonly #matrices: SparseMatrix[];
  /** On the right and on the left: the latest vector, of length 1, and the one before. */
  #latest: Vector[];
  #earlier: Vector[];
  #spare: Vector[];
  /** What the latest vectors were divided by. */
  #lengths: number[];
  #overlap: Complex;
  /** The latest overlap over the one before. */
  #ratio = complex(0);
  readonly #scale: number;

  constructor(matrix: SparseMatrix, left: Vector, right: Vector, points: Complex[]) {
    this.#matrices = [matrix, transposeSparse(matrix)];
    this.#lengths = [norm(right), norm(left)];
    this.#latest = [right, left].map((vector, side) => vector.map((value) => value / this.#lengths[side]));
    [this.#earlier, this.#spare] = [0, 1].map(() => [right, left].map(({ length }) => new Float64Array(length)));
    this.#overlap = bilinear(this.#latest[0], this.#latest[1]);
    this.#scale = this.#lengths[0] * this.#lengths[1];
    this.fractions = points.map((point) => ({
      point,
      value: complex(0),
      pivot: complex(1),
      weight: complex(1),
      residual: 1,
    }));
  }

  /** Takes one step, for the fractions whose residual is above `goal`. Returns how many are left; NaN after a breakdown. */
  step(goal: number): number {
    const next = this.#matrices.map((matrix, side) => applySparse(matrix, this.#latest[side], this.#spare[side]));
    for (const side of [0, 1])
      addMultiple(next[side], this.#earlier[side], times(this.#ratio, complex(-this.#lengths[1 - side])));
    const diagonal = over(bilinear(this.#latest[1], next[0]), this.#overlap);
    for (const side of [0, 1]) addMultiple(next[side], this.#latest[side], complex(-diagonal.re, -diagonal.im));
    const lengths = next.map(norm);
    const coupling = times(this.#ratio, complex(this.#lengths[0] * this.#lengths[1]));
    const share = times(this.#overlap, complex(this.#scale));
    let open = 0;
    for (const fraction of this.fractions) {
      if (fraction.residual <= goal) continue;
      fraction.pivot = plus(plus(fraction.point, diagonal, -1), over(coupling, fraction.pivot), -1);
      const term = over(fraction.weight, fraction.pivot);
      fraction.value = plus(fraction.value, times(term, share));
      fraction.weight = over(times(term, complex(lengths[0] * lengths[1])), fraction.pivot);
      fraction.residual = magnitude(fraction.weight);
      if (!(fraction.residual <= goal)) open++;
    }
    next.forEach((vector, side) => {
      for (let k = 0; k < vector.length; k++) vector[k] /= lengths[side];
    });
    const overlap = bilinear(next[0], next[1]);
    [this.#ratio, this.#overlap, this.#lengths] = [over(overlap, this.#overlap), overlap, lengths];
    [this.#spare, this.#earlier, this.#latest] = [this.#earlier, this.#latest, next];
    this.steps++;
    return open === 0 || magnitude(overlap) > 0 ? open : Number.NaN;
  }
}
