// Linear systems in the matrix of a hierarchy, whose ADOs stand after their lower neighbours.
import { type Complex, complex, magnitude } from '../../math/complex.js';
import { Elimination } from '../../math/elimination.js';
import { addMultiple, gmres, type Vector } from '../../math/gmres.js';
import { accumulate, norm } from '../../math/real-matrix.js';
import { applySparse, type SparseMatrix } from '../../math/sparse-matrix.js';

/** Lets the event loop turn, and throws once the run is stopped. */
export type Pause = () => Promise<void> | void;

/** The thresholds of fill-in that are tried in turn. The last is the direct solve. */
const DROPS = [0.1, 0.02, 3e-3, 3e-4, 0];
/** Up to this many unknowns, the direct solve is the quickest. */
const SOLVED_DIRECTLY = 200;
/** What one cycle of GMRES must gain. */
const CYCLE_GAIN = 1e-4;
const MOST_CYCLES = 12;
const MOST_VECTORS = 120;
const BASIS_BYTES = 800e6;
const MOST_FACTOR_ENTRIES = 5e7;
const MOST_MULTIPLICATIONS = 2e10;
/**
 * L has the eigenvalue 0, so the top ADO is damped in the factors, at this share of its fastest rate. Rounding then
 * moves a conserved quantity by 1e-11.
 */
const TOP_DAMPING = 1e-5;

/**
 * Solves (L − shift) x = b by Gaussian elimination, deepest ADOs first. In all but small systems the small fill-in is
 * dropped and GMRES makes up for it; where that is slow, more is kept.
 */
export class HierarchySolver {
  /** Of L to a vector, so far. */
  applications = 0;
  readonly #matrix: SparseMatrix;
  readonly #top: number;
  readonly #shift: Complex;
  readonly #pause: Pause;
  readonly #drops: number[];
  #factors: Elimination | undefined;

  /** `top` is the number of elements in the top ADO. */
  constructor(matrix: SparseMatrix, top: number, shift: Complex = complex(0), pause: Pause = () => {}) {
    this.#matrix = matrix;
    this.#top = top;
    this.#shift = shift;
    this.#pause = pause;
    this.#drops = matrix.size <= SOLVED_DIRECTLY ? [0] : [...DROPS];
  }

  /**
   * The solution that is reached from `start`, which is zero past its end, or nothing if none was found. With no shift
   * and no `right` side it is the steady state in which conserved quantities have the values of `start`. `accuracy` is
   * the relative error aimed at.
   */
  async solve(start: Vector, right?: Vector, accuracy = 1e-10): Promise<Vector | undefined> {
    const x = new Float64Array(2 * this.#matrix.size);
    x.set(start);
    for (let cycles = 0; ; cycles++) {
      this.#factors ??= await this.#factorise();
      if (!this.#factors) return undefined;
      // After the factors, a residual is nearly the error itself, in slow modes too.
      const excess = this.#apply(x);
      const error = this.#factors.solve(right ? accumulate(excess, right, -1) : excess);
      const share = norm(error) / norm(x);
      if (!(share > accuracy)) return Number.isFinite(norm(error)) ? accumulate(x, error, -1) : undefined;
      const correction =
        cycles < MOST_CYCLES && (await this.#cycle(this.#factors, error, Math.max(CYCLE_GAIN, accuracy / share / 2)));
      if (correction) accumulate(x, correction, -1);
      else [this.#factors, cycles] = [undefined, 0];
    }
  }

  #apply(x: Vector): Vector {
    const image = applySparse(this.#matrix, x);
    if (magnitude(this.#shift) > 0) addMultiple(image, x, complex(-this.#shift.re, -this.#shift.im));
    this.applications++;
    return image;
  }

  async #cycle(factors: Elimination, error: Vector, gain: number): Promise<Vector | undefined> {
    const steps = gmres(error, gain, Math.max(20, Math.min(MOST_VECTORS, Math.floor(BASIS_BYTES / error.byteLength))));
    let step = steps.next();
    for (; !step.done; step = steps.next(factors.solve(this.#apply(step.value)))) await this.#pause();
    return step.value;
  }

  async #factorise(): Promise<Elimination | undefined> {
    const drop = this.#drops.shift();
    if (drop === undefined) return undefined;
    const { rowStart, values } = this.#matrix;
    const fastest = values
      .subarray(0, 2 * rowStart[this.#top])
      .reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const steps = Elimination.of(this.#matrix, {
      shift: this.#shift,
      headShift: complex(this.#shift.re + TOP_DAMPING * (fastest || 1), this.#shift.im),
      head: this.#top,
      drop,
      mostEntries: MOST_FACTOR_ENTRIES,
      mostWork: MOST_MULTIPLICATIONS,
    });
    let step = steps.next();
    for (; !step.done; step = steps.next()) await this.#pause();
    return step.value;
  }
}
