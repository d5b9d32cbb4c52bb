// Products of dense real matrices in WebAssembly SIMD, about ten times as fast as JavaScript's loops.
import { assemble } from './wasm/assemble.js';

/** A row-major matrix within `MatrixMemory.reals`: where it starts, and the distance between its rows. */
export type Place = [start: number, stride: number];

/** The rows and columns of the tiles of sums that stay in registers. The first that fits is used. */
const TILES = [
  [4, 4],
  [4, 1],
  [1, 16],
  [1, 4],
  [1, 1],
];
/** So much of the right factor is used at a time, which stays in the cache. */
const CACHED = { inner: 256, columns: 64 };
const PAGE_BYTES = 65_536;

const get = (name: string) => `(local.get $${name})`;
const sum = (a: string, b: string) => `(i32.add ${a} ${b})`;
const advance = (name: string, by: string) => `(local.set $${name} ${sum(get(name), by)})`;
const each = (count: number, text: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => text(k)).join('\n');

/** c += sign · a·b for `across` tiles side by side. Addresses and strides are in bytes. */
function tileFunction([rows, columns]: number[]): string {
  const vectors = Math.ceil(columns / 2);
  const load = columns === 1 ? 'v128.load64_zero' : 'v128.load';
  const all = (text: (row: number, k: number) => string) => each(rows, (row) => each(vectors, (k) => text(row, k)));
  const rowOf = (name: string, row: number) => sum(get(name), `(i32.mul ${get(`${name}Stride`)} (i32.const ${row}))`);
  const store = (row: number, k: number) => {
    const value = `(f64x2.add (${load} offset=${16 * k} ${rowOf('c', row)})
      (f64x2.mul (f64x2.splat ${get('sign')}) ${get(`s${row}_${k}`)}))`;
    return columns === 1
      ? `(f64.store ${rowOf('c', row)} (f64x2.extract_lane 0 ${value}))`
      : `(v128.store offset=${16 * k} ${rowOf('c', row)} ${value})`;
  };
  const integers = ['c', 'cStride', 'a', 'aStride', 'b', 'bStride', 'innerBytes', 'across'];
  return `(func (export "${rows}x${columns}") ${integers.map((name) => `(param $${name} i32)`).join(' ')} (param $sign f64)
    (local $k i32) (local $at i32) (local $x v128) ${each(rows, (row) => `(local $a${row} i32)`)}
    ${each(vectors, (k) => `(local $b${k} v128)`)} ${all((row, k) => `(local $s${row}_${k} v128)`)}
    ${each(rows, (row) => `(local.set $a${row} ${rowOf('a', row)})`)}
    (loop $tiles
      ${all((row, k) => `(local.set $s${row}_${k} (v128.const i64x2 0 0))`)}
      (local.set $k (i32.const 0)) (local.set $at ${get('b')})
      (loop $inner
        ${each(vectors, (k) => `(local.set $b${k} (${load} offset=${16 * k} ${get('at')}))`)}
        ${all(
          (row, k) => `${k ? '' : `(local.set $x (v128.load64_splat ${sum(get(`a${row}`), get('k'))}))`}
          (local.set $s${row}_${k} (f64x2.add ${get(`s${row}_${k}`)} (f64x2.mul ${get('x')} ${get(`b${k}`)})))`,
        )}
        ${advance('at', get('bStride'))} ${advance('k', '(i32.const 8)')}
        (br_if $inner (i32.ne ${get('k')} ${get('innerBytes')})))
      ${all(store)}
      ${advance('b', `(i32.const ${8 * columns})`)} ${advance('c', `(i32.const ${8 * columns})`)}
      (br_if $tiles (local.tee $across (i32.sub ${get('across')} (i32.const 1))))))`;
}

let compiled: WebAssembly.Module | undefined;

/** Room for matrices, and their products in place. */
export class MatrixMemory {
  readonly reals: Float64Array;
  /** None where the system refuses the addresses that a WebAssembly memory reserves. */
  readonly #tiles: { rows: number; columns: number; run(...values: number[]): void }[] | undefined;

  constructor(length: number) {
    let memory: WebAssembly.Memory;
    try {
      const pages = Math.ceil((8 * length) / PAGE_BYTES);
      memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    } catch {
      this.reals = new Float64Array(length);
      return;
    }
    compiled ??= new WebAssembly.Module(assemble(TILES.map(tileFunction).join('\n'), { shared: false }));
    const { exports } = new WebAssembly.Instance(compiled, { host: { memory } });
    this.#tiles = TILES.map(([rows, columns]) => ({ rows, columns, run: exports[`${rows}x${columns}`] as () => void }));
    this.reals = new Float64Array(memory.buffer);
  }

  /** c += sign · a·b, where `a` is rows × inner and `b` is inner × columns. `c` overlaps neither. */
  addProduct(c: Place, a: Place, b: Place, rows: number, inner: number, columns: number, sign = 1): void {
    if (!this.#tiles) {
      this.#addProductPlainly(c, a, b, rows, inner, columns, sign);
      return;
    }
    for (let k = 0; k < inner; k += CACHED.inner) {
      const innerBytes = 8 * Math.min(CACHED.inner, inner - k);
      for (let first = 0; first < columns; first += CACHED.columns) {
        const last = Math.min(columns, first + CACHED.columns);
        for (let row = 0, height = 4; row < rows; row += height) {
          if (row + height > rows) height = 1;
          let column = first;
          for (const tile of this.#tiles) {
            const across = Math.floor((last - column) / tile.columns);
            if (tile.rows !== height || across === 0) continue;
            const target = c[0] + row * c[1] + column;
            const left = a[0] + row * a[1] + k;
            const right = b[0] + k * b[1] + column;
            tile.run(8 * target, 8 * c[1], 8 * left, 8 * a[1], 8 * right, 8 * b[1], innerBytes, across, sign);
            column += across * tile.columns;
          }
        }
      }
    }
  }

  #addProductPlainly(c: Place, a: Place, b: Place, rows: number, inner: number, columns: number, sign: number): void {
    const { reals } = this;
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < inner; k++) {
        const [weight, to, from] = [sign * reals[a[0] + row * a[1] + k], c[0] + row * c[1], b[0] + k * b[1]];
        for (let column = 0; column < columns; column++) reals[to + column] += weight * reals[from + column];
      }
    }
  }
}

/** A larger workspace is not kept between uses. */
const MOST_KEPT_REALS = 2 ** 23;
let kept: MatrixMemory | undefined;

/** A memory of at least this length, which is the caller's until the next call. */
export function workspace(length: number): MatrixMemory {
  if (length > MOST_KEPT_REALS) return new MatrixMemory(length);
  if (!kept || kept.reals.length < length)
    kept = new MatrixMemory(Math.min(MOST_KEPT_REALS, Math.max(2 ** 17, 2 * length)));
  return kept;
}
