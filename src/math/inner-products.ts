import compile from 'watr/compile';

/** Three vectors meet three at a time, so that their nine sums stay in registers. */
const SIDE = 3;
/** Reals of each vector in one pass: the pieces of a hundred vectors then stay in the cache. */
const PIECE = 512;
const PIECE_BYTES = 8 * PIECE;
const PAGE_BYTES = 65_536;

const each = (line: (k: number) => string) => [0, 1, 2].map(line).join(' ');
const eachPair = (line: (i: number, j: number) => string) => each((i) => each((j) => line(i, j)));
const piece = (pointer: string, k: number) => `(v128.load offset=${k * PIECE_BYTES} (local.get ${pointer}))`;

// Sums the products of the pieces at $a with those at $b, and stores two partial sums of each from address 0.
const SOURCE = `(module
  (import "host" "memory" (memory 1))
  (func (export "tile") (param $a i32) (param $b i32) (param $end i32)
    (local $x v128) ${each((j) => `(local $y${j} v128)`)} ${eachPair((i, j) => `(local $s${i}${j} v128)`)}
    (loop $pairs
      ${each((j) => `(local.set $y${j} ${piece('$b', j)})`)}
      ${eachPair(
        (i, j) => `${j === 0 ? `(local.set $x ${piece('$a', i)})` : ''}
        (local.set $s${i}${j} (f64x2.add (local.get $s${i}${j}) (f64x2.mul (local.get $x) (local.get $y${j}))))`,
      )}
      (local.set $b (i32.add (local.get $b) (i32.const 16)))
      (br_if $pairs (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 16))) (local.get $end))))
    ${eachPair((i, j) => `(v128.store (i32.const ${16 * (SIDE * i + j)}) (local.get $s${i}${j}))`)}))`;

let kernel: { memory: WebAssembly.Memory; tile(a: number, b: number, end: number): void } | undefined;

function kernelWith(bytes: number) {
  if (!kernel) {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(compile(SOURCE)), { host: { memory } });
    kernel = { memory, tile: exports.tile as () => void };
  }
  kernel.memory.grow(Math.max(0, Math.ceil((bytes - kernel.memory.buffer.byteLength) / PAGE_BYTES)));
  return { reals: new Float64Array(kernel.memory.buffer), tile: kernel.tile };
}

/** The matrix of lefts[i] · rights[j], row-major, for long vectors of one length. It uses WebAssembly SIMD. */
export function innerProducts(lefts: Float64Array[], rights: Float64Array[]): Float64Array {
  const products = new Float64Array(lefts.length * rights.length);
  // Piece 0 takes the sums. What lies past the last vector gives sums that are not read.
  const { reals, tile } = kernelWith((1 + lefts.length + rights.length + SIDE) * PIECE_BYTES);
  const vectors = [...lefts, ...rights];
  for (let start = 0; start < vectors[0].length; start += PIECE) {
    const length = Math.min(PIECE, vectors[0].length - start);
    vectors.forEach((vector, k) => {
      reals.set(vector.subarray(start, start + length), (1 + k) * PIECE);
      if (length % 2 === 1) reals[(1 + k) * PIECE + length] = 0;
    });
    for (let row = 0; row < lefts.length; row += SIDE) {
      for (let column = 0; column < rights.length; column += SIDE) {
        const left = (1 + row) * PIECE_BYTES;
        tile(left, (1 + lefts.length + column) * PIECE_BYTES, left + 8 * length);
        for (let i = 0; i < SIDE && row + i < lefts.length; i++) {
          for (let j = 0; j < SIDE && column + j < rights.length; j++) {
            products[(row + i) * rights.length + column + j] +=
              reals[2 * (SIDE * i + j)] + reals[2 * (SIDE * i + j) + 1];
          }
        }
      }
    }
  }
  return products;
}
