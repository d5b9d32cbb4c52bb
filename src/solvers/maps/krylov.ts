import { accumulate, dot, norm, product } from '../../math/real-matrix.js';
import type { Steps } from '../steps.js';

const TOLERANCE = 1e-9;
const MOST_VECTORS = 400;

/** The states Sᵏ · start, as combinations of a few vectors. */
interface Orbit {
  basis: Float64Array[];
  /** The weights of the basis in Sᵏ · start. It is quickest when k rises from call to call. */
  weightsAt(k: number): Float64Array;
}

/**
 * Arnoldi's method for the powers of a linear map S, up to `last`. Few modes outlive the first powers, so the cost
 * does not grow with `last`. The basis grows until more of it changes none of the powers 1, 2, 4, …, `last`.
 */
export function* orbitOf(
  apply: (state: Float64Array) => Float64Array,
  start: Float64Array,
  last: number,
): Steps<Orbit> {
  const length = norm(start) || 1;
  const basis: Float64Array[] = [start.map((value) => value / length)];
  const columns: number[][] = [];
  const probes = Array.from({ length: Math.ceil(Math.log2(last + 1)) + 1 }, (_, k) => Math.min(2 ** k, last));
  let [earlier, nextCheck]: [Float64Array[], number] = [[], 4];
  for (;;) {
    const image = apply(basis[basis.length - 1]);
    const before = norm(image);
    const column = basis.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      for (const [i, vector] of basis.entries()) {
        const overlap = dot(vector, image);
        column[i] += overlap;
        accumulate(image, vector, -overlap);
      }
    }
    const remainder = norm(image);
    columns.push([...column, remainder]);
    const exhausted = basis.length > last || basis.length >= MOST_VECTORS || !(remainder > 1e-14 * before);
    if (exhausted || basis.length >= nextCheck) {
      const weightsAt = powersOf(columns, length);
      const current = probes.map(weightsAt);
      if (exhausted || (earlier.length > 0 && current.every((weights, k) => agree(weights, earlier[k], length)))) {
        return { basis, weightsAt };
      }
      [earlier, nextCheck] = [current, Math.ceil(basis.length * 1.2) + 2];
    }
    basis.push(image.map((value) => value / remainder));
    yield 1 - 2 ** (-basis.length / 10);
  }
}

/** Powers that have blown up in both bases agree as well as they ever will. */
function agree(weights: Float64Array, earlier: Float64Array, length: number): boolean {
  if (!(norm(weights) < 1e6 * length) && !(norm(earlier) < 1e6 * length)) return true;
  return norm(accumulate(weights.slice(), earlier, -1)) <= TOLERANCE * Math.max(length, norm(weights));
}

/** k ↦ Hᵏ e₁ · length for the Hessenberg matrix H, by repeated squaring. */
function powersOf(columns: number[][], length: number): (k: number) => Float64Array {
  const m = columns.length;
  const squares: Float64Array[] = [
    Float64Array.from({ length: m * m }, (_, k) => columns[k % m][Math.floor(k / m)] ?? 0),
  ];
  const first = Float64Array.from({ length: m }, (_, i) => (i ? 0 : length));
  let [reached, weights]: [number, Float64Array] = [0, first];
  return (k) => {
    if (k < reached) [reached, weights] = [0, first];
    for (let bit = 0, rest = k - reached; rest > 0; bit++, rest = Math.floor(rest / 2)) {
      squares[bit] ??= product(squares[bit - 1], squares[bit - 1]);
      if (rest % 2) weights = product(squares[bit], weights);
    }
    reached = k;
    return weights;
  };
}
