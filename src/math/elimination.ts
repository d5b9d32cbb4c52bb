import type { Complex } from './complex.js';
import type { Vector } from './gmres.js';
import type { SparseMatrix } from './sparse-matrix.js';

export interface EliminationRule {
  /** The matrix that is factored is A − shift, with `headShift` in the head's rows. */
  shift: Complex;
  headShift: Complex;
  /** This many first rows and columns drop nothing. */
  head: number;
  /** Fill-in below this share of √|A_ii A_jj| is dropped. With 0 the factors are exact. */
  drop: number;
  /** The elimination gives up beyond this many entries in the factors, or this many multiplications. */
  mostEntries: number;
  mostWork: number;
}

/** Multiplications between two pauses. */
const WORK_PER_PAUSE = 5e6;

/**
 * Gaussian elimination of a sparse matrix from its last row to its first, without pivoting: A ≈ (1 + U) D (1 + L). Small
 * fill-in may be dropped (Saad 1994), which leaves a preconditioner. Each row of A must begin with its diagonal entry.
 */
export class Elimination {
  readonly #size: number;
  /** Row i has its U from bounds[2i + 2], and then its L from bounds[2i + 1] to bounds[2i]. */
  readonly #bounds: Uint32Array;
  readonly #inversePivots: Float64Array;
  #column: Uint32Array;
  #values: Float64Array;
  #entries = 0;

  private constructor({ size, column }: SparseMatrix) {
    this.#size = size;
    this.#bounds = new Uint32Array(2 * size + 1);
    this.#inversePivots = new Float64Array(2 * size);
    this.#column = new Uint32Array(Math.ceil(1.5 * column.length) + size);
    this.#values = new Float64Array(2 * this.#column.length);
  }

  /** Yields now and then, so that the caller can pause. Returns nothing if it gave up, or met a pivot of zero. */
  static *of(matrix: SparseMatrix, rule: EliminationRule): Generator<void, Elimination | undefined> {
    const factors = new Elimination(matrix);
    const row = new WorkingRow(matrix, rule);
    for (let i = matrix.size - 1, work = 0, paused = 0; i >= 0; i--) {
      work += factors.#eliminate(row, i);
      if (!Number.isFinite(factors.#inversePivots[2 * i])) return undefined;
      if (work > rule.mostWork || factors.#entries > rule.mostEntries) return undefined;
      if (work < paused + WORK_PER_PAUSE) continue;
      paused = work;
      yield;
    }
    return factors;
  }

  /** Overwrites b with A⁻¹ b. */
  solve(b: Vector): Vector {
    const [bounds, pivots] = [this.#bounds, this.#inversePivots];
    for (let i = this.#size - 1; i >= 0; i--) this.#subtract(b, i, bounds[2 * i + 2], bounds[2 * i + 1]);
    for (let i = 0; i < this.#size; i++) {
      const re = b[2 * i];
      b[2 * i] = re * pivots[2 * i] - b[2 * i + 1] * pivots[2 * i + 1];
      b[2 * i + 1] = re * pivots[2 * i + 1] + b[2 * i + 1] * pivots[2 * i];
      this.#subtract(b, i, bounds[2 * i + 1], bounds[2 * i]);
    }
    return b;
  }

  #subtract(b: Vector, i: number, first: number, end: number): void {
    const column = this.#column;
    const values = this.#values;
    let re = b[2 * i];
    let im = b[2 * i + 1];
    for (let entry = first; entry < end; entry++) {
      const at = 2 * column[entry];
      re -= values[2 * entry] * b[at] - values[2 * entry + 1] * b[at + 1];
      im -= values[2 * entry] * b[at + 1] + values[2 * entry + 1] * b[at];
    }
    b[2 * i] = re;
    b[2 * i + 1] = im;
  }

  /** Returns the multiplications that row i took. */
  #eliminate(row: WorkingRow, i: number): number {
    const bounds = this.#bounds;
    const pivots = this.#inversePivots;
    const { values } = row;
    this.#reserve(this.#size);
    row.load(i);
    let work = 0;
    for (let j = row.nextLater(); j >= 0; j = row.nextLater()) {
      this.#append(j, values[2 * j], values[2 * j + 1], pivots[2 * j], pivots[2 * j + 1]);
      row.subtract(values[2 * j], values[2 * j + 1], this.#column, this.#values, bounds[2 * j + 1], bounds[2 * j]);
      work += bounds[2 * j] - bounds[2 * j + 1];
    }
    bounds[2 * i + 1] = this.#entries;
    const square = values[2 * i] ** 2 + values[2 * i + 1] ** 2;
    pivots[2 * i] = values[2 * i] / square;
    pivots[2 * i + 1] = -values[2 * i + 1] / square;
    for (let j = row.nextEarlier(); j >= 0; j = row.nextEarlier()) {
      this.#append(j, values[2 * j], values[2 * j + 1], pivots[2 * i], pivots[2 * i + 1]);
    }
    bounds[2 * i] = this.#entries;
    return work;
  }

  /** Stores the product of two complex numbers. */
  #append(column: number, re: number, im: number, byRe: number, byIm: number): void {
    this.#column[this.#entries] = column;
    this.#values[2 * this.#entries] = re * byRe - im * byIm;
    this.#values[2 * this.#entries++ + 1] = re * byIm + im * byRe;
  }

  #reserve(count: number): void {
    if (this.#entries + count <= this.#column.length) return;
    const length = Math.ceil(1.5 * (this.#entries + count));
    const [column, values] = [new Uint32Array(length), new Float64Array(2 * length)];
    column.set(this.#column);
    values.set(this.#values);
    [this.#column, this.#values] = [column, values];
  }
}

/** The row that is being eliminated, spread out to its full length. */
class WorkingRow {
  readonly values: Float64Array;
  readonly #matrix: SparseMatrix;
  readonly #rule: EliminationRule;
  /** drop · |A_jj|, and 0 in the head. */
  readonly #thresholds: Float64Array;
  /** The last row that had an entry in each column, and the last that kept it. */
  readonly #seenIn: Int32Array;
  readonly #keptIn: Int32Array;
  /** The kept columns after the diagonal as a heap, largest first, and those before it as a list. */
  readonly #later: Int32Array;
  readonly #earlier: Int32Array;
  #laterCount = 0;
  #earlierCount = 0;
  #row = 0;

  constructor(matrix: SparseMatrix, rule: EliminationRule) {
    const { size, rowStart, values } = matrix;
    this.#matrix = matrix;
    this.#rule = rule;
    this.values = new Float64Array(2 * size);
    this.#thresholds = new Float64Array(size);
    for (let j = rule.head; j < size; j++) {
      const [re, im] = [values[2 * rowStart[j]] - rule.shift.re, values[2 * rowStart[j] + 1] - rule.shift.im];
      this.#thresholds[j] = rule.drop * Math.sqrt(re * re + im * im);
    }
    [this.#seenIn, this.#keptIn, this.#later, this.#earlier] = [1, 2, 3, 4].map(() => new Int32Array(size).fill(-1));
  }

  load(row: number): void {
    const { rowStart, column, values } = this.#matrix;
    const shift = row < this.#rule.head ? this.#rule.headShift : this.#rule.shift;
    this.#row = row;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const j = column[entry];
      if (this.#seenIn[j] !== row) {
        this.#seenIn[j] = row;
        this.values[2 * j] = this.values[2 * j + 1] = 0;
        this.#keep(j);
      }
      this.values[2 * j] += values[2 * entry];
      this.values[2 * j + 1] += values[2 * entry + 1];
    }
    this.values[2 * row] -= shift.re;
    this.values[2 * row + 1] -= shift.im;
  }

  /** Subtracts (re + i·im) times a stored row. A new entry is kept once it has passed its threshold. */
  subtract(re: number, im: number, column: Uint32Array, stored: Float64Array, first: number, end: number): void {
    const { values } = this;
    const row = this.#row;
    const seenIn = this.#seenIn;
    const keptIn = this.#keptIn;
    const thresholds = this.#thresholds;
    for (let entry = first; entry < end; entry++) {
      const j = column[entry];
      const isNew = seenIn[j] !== row;
      const x = (isNew ? 0 : values[2 * j]) - (re * stored[2 * entry] - im * stored[2 * entry + 1]);
      const y = (isNew ? 0 : values[2 * j + 1]) - (re * stored[2 * entry + 1] + im * stored[2 * entry]);
      values[2 * j] = x;
      values[2 * j + 1] = y;
      seenIn[j] = row;
      if (keptIn[j] !== row && x * x + y * y > thresholds[row] * thresholds[j]) this.#keep(j);
    }
  }

  #keep(j: number): void {
    this.#keptIn[j] = this.#row;
    if (j < this.#row) this.#earlier[this.#earlierCount++] = j;
    if (j <= this.#row) return;
    const heap = this.#later;
    let at = this.#laterCount++;
    for (; at > 0 && heap[(at - 1) >> 1] < j; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = j;
  }

  /** Takes the last column that is left after the diagonal; −1 when there is none. */
  nextLater(): number {
    if (this.#laterCount === 0) return -1;
    const heap = this.#later;
    const largest = heap[0];
    const count = --this.#laterCount;
    let at = 0;
    for (let child = 1; child < count; at = child, child = 2 * child + 1) {
      if (child + 1 < count && heap[child + 1] > heap[child]) child++;
      if (heap[child] <= heap[count]) break;
      heap[at] = heap[child];
    }
    heap[at] = heap[count];
    return largest;
  }

  nextEarlier(): number {
    return this.#earlierCount > 0 ? this.#earlier[--this.#earlierCount] : -1;
  }
}
