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

/** An overlap of unit vectors that falls by this factor to below rounding is 0, if so many powers of A confirm it. */
const SUDDEN_DROP = 1e-4;
const ROUNDING = 1e-13;
const TESTED_POWERS = 6;

/** One level of the continued fraction: … − coupling / (z − diagonal − …). */
interface Level {
  diagonal: Complex;
  coupling: Complex;
}

/** The recursion at one point z. */
interface Fraction {
  point: Complex;
  /** The last pivot of z − T, with T the tridiagonal matrix so far. */
  pivot: Complex;
  /** ‖left residual‖ ‖right residual‖, relative to the start. The error of the value is that times a resolvent. */
  residual: number;
  levels: number;
}

/** z − diagonal − coupling / inner. A tiny number stands in for 0, and cancels at the next level (Lentz 1976). */
function denominator(z: Complex, diagonal: Complex, coupling: Complex, inner: Complex): Complex {
  const value = plus(plus(z, diagonal, -1), over(coupling, inner), -1);
  return value.re === 0 && value.im === 0 ? complex(1e-60) : value;
}

/**
 * leftᵀ (z − A)⁻¹ right at any number of points z for the price of one, as the continued fraction of the two-sided
 * Lanczos recursion (Feldmann and Freund 1995). `leftᵀ right` must not be 0.
 */
export class LanczosResolvent {
  readonly #fractions: Fraction[];
  readonly #levels: Level[] = [];
  readonly #matrices: SparseMatrix[];
  readonly #goal: number;
  /** On the right and on the left: the latest vector, of length 1, and the one before. */
  #latest: Vector[];
  #earlier: Vector[];
  #spare: Vector[];
  /** What the latest vectors were divided by. */
  #lengths: number[];
  #overlap: Complex;
  /** The latest overlap over the one before. */
  #ratio = complex(0);
  readonly #area: Complex;

  /** A point is done once the product of its two residuals has fallen to `goal`. */
  constructor(matrix: SparseMatrix, left: Vector, right: Vector, points: Complex[], goal: number) {
    this.#matrices = [matrix, transposeSparse(matrix)];
    this.#goal = goal;
    this.#area = bilinear(left, right);
    this.#lengths = [norm(right), norm(left)];
    this.#latest = [right, left].map((vector, side) => vector.map((value) => value / this.#lengths[side]));
    [this.#earlier, this.#spare] = [0, 1].map(() => [right, left].map(({ length }) => new Float64Array(length)));
    this.#overlap = bilinear(this.#latest[0], this.#latest[1]);
    this.#fractions = points.map((point) => ({ point, pivot: complex(1), residual: 1, levels: 0 }));
  }

  /** Returns the largest residual: at most the goal once every point is done, and NaN after a breakdown. */
  step(): number {
    const next = this.#matrices.map((matrix, side) => applySparse(matrix, this.#latest[side], this.#spare[side]));
    for (const side of [0, 1])
      addMultiple(next[side], this.#earlier[side], times(this.#ratio, complex(-this.#lengths[1 - side])));
    const diagonal = over(bilinear(this.#latest[1], next[0]), this.#overlap);
    for (const side of [0, 1]) addMultiple(next[side], this.#latest[side], complex(-diagonal.re, -diagonal.im));
    const lengths = next.map(norm);
    const coupling = times(this.#ratio, complex(this.#lengths[0] * this.#lengths[1]));
    this.#levels.push({ diagonal, coupling });
    let worst = 0;
    for (const fraction of this.#fractions) {
      if (fraction.residual <= this.#goal) continue;
      fraction.pivot = denominator(fraction.point, diagonal, coupling, fraction.pivot);
      fraction.residual *= (lengths[0] * lengths[1]) / (fraction.pivot.re ** 2 + fraction.pivot.im ** 2);
      fraction.levels++;
      worst = Math.max(worst, fraction.residual);
    }
    next.forEach((vector, side) => {
      for (let k = 0; k < vector.length; k++) vector[k] /= lengths[side];
    });
    const overlap = bilinear(next[0], next[1]);
    if (this.#hasEnded(next, magnitude(overlap))) {
      for (const fraction of this.#fractions) fraction.residual = 0;
      return 0;
    }
    [this.#ratio, this.#overlap, this.#lengths] = [over(overlap, this.#overlap), overlap, lengths];
    [this.#spare, this.#earlier, this.#latest] = [this.#earlier, this.#latest, next];
    return worst;
  }

  /**
   * Whether the left vector sees nothing of the right one, nor of what A makes of it. The fraction is then exact though
   * neither has vanished, as for free fermions, where the poles of C⁺ and C⁻ cancel.
   */
  #hasEnded([right, left]: Vector[], overlap: number): boolean {
    const negligible = Math.min(ROUNDING, SUDDEN_DROP * magnitude(this.#overlap));
    if (!(overlap < negligible)) return false;
    for (let power = 0, image = right; power < TESTED_POWERS; power++) {
      image = applySparse(this.#matrices[0], image);
      if (magnitude(bilinear(left, image)) > negligible * norm(image)) return false;
    }
    return true;
  }

  /** Undefined where a point is not done. The fraction is summed from its tail, which a small pivot does not spoil. */
  values(): (Complex | undefined)[] {
    return this.#fractions.map(({ point, residual, levels }) => {
      if (!(residual <= this.#goal)) return undefined;
      let [inner, coupling] = [complex(1), complex(0)];
      for (let k = levels - 1; k >= 0; k--) {
        inner = denominator(point, this.#levels[k].diagonal, coupling, inner);
        coupling = this.#levels[k].coupling;
      }
      return over(this.#area, inner);
    });
  }
}
