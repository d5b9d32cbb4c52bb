// Products of many long vectors, in WebAssembly SIMD. They are copied in a piece at a time, which keeps the work in the
// cache, and each pass holds a tile of 3 × 3 sums in registers.
import compile from 'watr/compile';

const SIDE = 3;
/** Reals in a piece: whole tiles, and no power of two, which would send all pieces to the same lines of the cache. */
const PIECE = 504;
const PIECE_BYTES = 8 * PIECE;
const PAGE_BYTES = 65_536;

const each = (line: (k: number) => string) => [0, 1, 2].map(line).join(' ');
const eachPair = (line: (i: number, j: number) => string) => each((i) => each((j) => line(i, j)));

/** How a kernel reads one factor: the instruction, and the bytes between the tile's three and between passes. */
type Factor = [load: string, apart: number, step: number];

/** Sums a[i] · b[j] until $a reaches $end. The sum (i, j) goes to $out + i pieces + j pairs. */
function kernelText(name: string, a: Factor, b: Factor): string {
  const load = (pointer: string, [how, apart]: Factor, k: number) =>
    `(${how} offset=${k * apart} (local.get ${pointer}))`;
  return `(func (export "${name}") (param $a i32) (param $b i32) (param $end i32) (param $out i32)
    (local $x v128) ${each((j) => `(local $y${j} v128)`)} ${eachPair((i, j) => `(local $s${i}${j} v128)`)}
    (loop $passes
      ${each((j) => `(local.set $y${j} ${load('$b', b, j)})`)}
      ${eachPair(
        (i, j) => `${j === 0 ? `(local.set $x ${load('$a', a, i)})` : ''}
        (local.set $s${i}${j} (f64x2.add (local.get $s${i}${j}) (f64x2.mul (local.get $x) (local.get $y${j}))))`,
      )}
      (local.set $b (i32.add (local.get $b) (i32.const ${b[2]})))
      (br_if $passes (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const ${a[2]}))) (local.get $end))))
    ${eachPair((i, j) => `(v128.store offset=${i * PIECE_BYTES + 16 * j} (local.get $out) (local.get $s${i}${j}))`)})`;
}

const SOURCE = `(module (import "host" "memory" (memory 1))
  ${kernelText('along', ['v128.load', PIECE_BYTES, 16], ['v128.load', PIECE_BYTES, 16])}
  ${kernelText('across', ['v128.load64_splat', 8, 8 * SIDE], ['v128.load', 16, PIECE_BYTES])})`;

type Kernels = Record<'along' | 'across', (a: number, b: number, end: number, out: number) => void>;

let loaded: (Kernels & { memory: WebAssembly.Memory }) | undefined;

/** The first three pieces of the memory take the sums. */
function kernelsWith(reals: number) {
  if (!loaded) {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(compile(SOURCE)), { host: { memory } });
    loaded = { ...(exports as Kernels), memory };
  }
  const { memory } = loaded;
  memory.grow(Math.max(0, Math.ceil((8 * (SIDE * PIECE + reals) - memory.buffer.byteLength) / PAGE_BYTES)));
  return { ...loaded, reals: new Float64Array(memory.buffer) };
}

/** Copies in the piece of each vector from `start`, and returns its length. */
function copyPieces(reals: Float64Array, vectors: Float64Array[], start: number): number {
  const length = Math.min(PIECE, vectors[0].length - start);
  vectors.forEach((vector, k) => {
    reals.set(vector.subarray(start, start + length), (SIDE + k) * PIECE);
    if (length % 2 === 1) reals[(SIDE + k) * PIECE + length] = 0;
  });
  return length;
}

/** The matrix of lefts[i] · rights[j], row-major. */
export function innerProducts(lefts: Float64Array[], rights: Float64Array[]): Float64Array {
  const products = new Float64Array(lefts.length * rights.length);
  const vectors = [...lefts, ...rights];
  // What lies past the last vector gives sums that are not read.
  const { reals, along } = kernelsWith((vectors.length + SIDE) * PIECE);
  for (let start = 0; start < vectors[0].length; start += PIECE) {
    const length = copyPieces(reals, vectors, start);
    for (let row = 0; row < lefts.length; row += SIDE) {
      for (let column = 0; column < rights.length; column += SIDE) {
        const left = (SIDE + row) * PIECE_BYTES;
        along(left, (SIDE + lefts.length + column) * PIECE_BYTES, left + 8 * length, 0);
        for (let i = 0; i < SIDE && row + i < lefts.length; i++) {
          for (let j = 0; j < SIDE && column + j < rights.length; j++) {
            products[(row + i) * rights.length + column + j] += reals[i * PIECE + 2 * j] + reals[i * PIECE + 2 * j + 1];
          }
        }
      }
    }
  }
  return products;
}

/** Σ_j row[j] · vectors[j] for each row of weights. */
export function combinations(weights: Float64Array[], vectors: Float64Array[]): Float64Array[] {
  const sums = weights.map(() => new Float64Array(vectors[0].length));
  const count = vectors.length;
  const { reals, across } = kernelsWith(count * (PIECE + weights.length + SIDE));
  // After the pieces come the weights, three rows at a time and interleaved.
  const weightsAt = (row: number) => (SIDE + count) * PIECE + (row - (row % SIDE)) * count + (row % SIDE);
  weights.forEach((own, row) => {
    for (let j = 0; j < count; j++) reals[weightsAt(row) + SIDE * j] = own[j];
  });
  for (let start = 0; sums.length > 0 && start < vectors[0].length; start += PIECE) {
    const length = copyPieces(reals, vectors, start);
    for (let row = 0; row < sums.length; row += SIDE) {
      const first = 8 * weightsAt(row);
      for (let at = 0; at < 8 * length; at += 16 * SIDE)
        across(first, SIDE * PIECE_BYTES + at, first + 8 * SIDE * count, at);
      for (let i = 0; i < SIDE; i++) sums[row + i]?.set(reals.subarray(i * PIECE, i * PIECE + length), start);
    }
  }
  return sums;
}
