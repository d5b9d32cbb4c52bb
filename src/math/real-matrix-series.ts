import compile from 'watr/compile';

/** The side of the block of sums that stays in registers. */
const BLOCK = 4;
const PAGE_BYTES = 65_536;

const forBlock = (text: (row: number, half: number) => string) =>
  [0, 1, 2, 3].flatMap((row) => [0, 1].map((half) => text(row, half))).join('\n');

// One row of blocks of a product. Both factors are packed as strips, [inner index][4 rows or columns].
const SOURCE = `(module
  (import "host" "memory" (memory 1))
  (func (export "strip") (param $left i32) (param $right i32) (param $length i32) (param $stride i32)
    (param $out i32) (param $rowBytes i32)
    (local $a i32) (local $b i32) (local $end i32) (local $outEnd i32) (local $x v128) (local $b0 v128) (local $b1 v128)
    ${forBlock((row, half) => `(local $s${row}${half} v128)`)}
    (local.set $end (i32.add (local.get $left) (local.get $length)))
    (local.set $outEnd (i32.add (local.get $out) (local.get $rowBytes)))
    (loop $blocks
      ${forBlock((row, half) => `(local.set $s${row}${half} (v128.const i64x2 0 0))`)}
      (local.set $a (local.get $left))
      (local.set $b (local.get $right))
      (loop $inner
        (local.set $b0 (v128.load (local.get $b)))
        (local.set $b1 (v128.load offset=16 (local.get $b)))
        ${forBlock(
          (row, half) => `${half ? '' : `(local.set $x (v128.load64_splat offset=${8 * row} (local.get $a)))`}
          (local.set $s${row}${half} (f64x2.add (local.get $s${row}${half}) (f64x2.mul (local.get $x) (local.get $b${half}))))`,
        )}
        (local.set $b (i32.add (local.get $b) (i32.const 32)))
        (br_if $inner (i32.ne (local.tee $a (i32.add (local.get $a) (i32.const 32))) (local.get $end))))
      ${forBlock(
        (row, half) => `(v128.store offset=${16 * half}
          (i32.add (local.get $out) (i32.mul (local.get $rowBytes) (i32.const ${row}))) (local.get $s${row}${half}))`,
      )}
      (local.set $right (i32.add (local.get $right) (local.get $stride)))
      (br_if $blocks (i32.ne (local.tee $out (i32.add (local.get $out) (i32.const 32))) (local.get $outEnd))))))`;

type Strip = (left: number, right: number, length: number, stride: number, out: number, rowBytes: number) => void;

let compiled: WebAssembly.Module | undefined;

interface SeriesShape {
  /** A_i is rows × inner, and B_j is inner × columns. */
  rows: number;
  inner: number;
  columns: number;
  /** How many of each there can be. */
  lefts: number;
  rights: number;
}

/**
 * Terms Σ_i A_i B_(n−i) of the product of two matrix series, in WebAssembly SIMD. The B_j are stored last to first,
 * which makes each term one long matrix product.
 */
export class SeriesProduct {
  readonly #shape: SeriesShape;
  readonly #reals: Float64Array;
  readonly #strip: Strip;
  readonly #paddedColumns: number;
  readonly #rightStart: number;
  readonly #outStart: number;

  constructor(shape: SeriesShape) {
    const [rows, columns] = [shape.rows, shape.columns].map((count) => BLOCK * Math.ceil(count / BLOCK));
    this.#shape = shape;
    this.#paddedColumns = columns;
    this.#rightStart = rows * shape.inner * shape.lefts;
    this.#outStart = this.#rightStart + columns * shape.inner * shape.rights;
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((8 * (this.#outStart + BLOCK * columns)) / PAGE_BYTES),
    });
    compiled ??= new WebAssembly.Module(compile(SOURCE));
    this.#strip = new WebAssembly.Instance(compiled, { host: { memory } }).exports.strip as Strip;
    this.#reals = new Float64Array(memory.buffer);
  }

  setLeft(i: number, matrix: Float64Array): void {
    const { rows, inner, lefts } = this.#shape;
    const reals = this.#reals;
    for (let row = 0; row < rows; row++) {
      const at = (row - (row % BLOCK)) * lefts * inner + i * inner * BLOCK + (row % BLOCK);
      for (let k = 0; k < inner; k++) reals[at + k * BLOCK] = matrix[row * inner + k];
    }
  }

  setRight(j: number, matrix: Float64Array): void {
    const { columns, inner, rights } = this.#shape;
    const reals = this.#reals;
    const first = this.#rightStart + (rights - 1 - j) * inner * BLOCK;
    for (let column = 0; column < columns; column++) {
      const at = first + (column - (column % BLOCK)) * rights * inner + (column % BLOCK);
      for (let k = 0; k < inner; k++) reals[at + k * BLOCK] = matrix[k * columns + column];
    }
  }

  /** target += Σ A_i B_(n−i) over from ≤ i ≤ to. Returns the target. */
  addTerm(target: Float64Array, n: number, from: number, to: number): Float64Array {
    if (to < from) return target;
    const { rows, inner, columns, lefts, rights } = this.#shape;
    const [reals, width, out] = [this.#reals, this.#paddedColumns, this.#outStart];
    const run = inner * BLOCK;
    const right = this.#rightStart + (rights - 1 - n + from) * run;
    for (let first = 0; first < rows; first += BLOCK) {
      const left = first * lefts * inner + from * run;
      this.#strip(8 * left, 8 * right, 8 * (to - from + 1) * run, 8 * rights * run, 8 * out, 8 * width);
      for (let row = first; row < Math.min(rows, first + BLOCK); row++) {
        const at = out + (row - first) * width;
        for (let column = 0; column < columns; column++) target[row * columns + column] += reals[at + column];
      }
    }
    return target;
  }
}
