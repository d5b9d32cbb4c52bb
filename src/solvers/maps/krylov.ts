import { ArnoldiPowers } from '../../math/arnoldi-powers.js';
import { accumulate, norm } from '../../math/real-matrix.js';
import type { Steps } from '../steps.js';

const TOLERANCE = 1e-9;
const MOST_VECTORS = 400;

/**
 * Arnoldi's method for the powers of a linear map S, up to `last`. Few modes outlive the first powers, so the cost
 * does not grow with `last`. The basis grows until more of it changes none of the powers 1, 2, 4, …, `last`.
 */
export function* orbitOf(
  apply: (state: Float64Array) => Float64Array,
  start: Float64Array,
  last: number,
): Steps<ArnoldiPowers> {
  const length = norm(start);
  const powers = new ArnoldiPowers(start);
  const probes = Array.from({ length: Math.ceil(Math.log2(last + 1)) + 1 }, (_, k) => Math.min(2 ** k, last));
  let [earlier, nextCheck]: [Float64Array[], number] = [[], 4];
  for (;;) {
    const image = apply(powers.next);
    const before = norm(image);
    powers.extend(image);
    const { size, leak } = powers;
    const exhausted = size > last || size >= MOST_VECTORS || !(leak > 1e-14 * before);
    if (exhausted || size >= nextCheck) {
      const current = probes.map((k) => powers.coordinatesAt(k));
      if (exhausted || (earlier.length > 0 && current.every((weights, k) => agree(weights, earlier[k], length)))) {
        return powers;
      }
      [earlier, nextCheck] = [current, Math.ceil(size * 1.2) + 2];
    }
    yield 1 - 2 ** (-size / 10);
  }
}

/** Powers that have blown up in both bases agree as well as they ever will. */
function agree(weights: Float64Array, earlier: Float64Array, length: number): boolean {
  if (!(norm(weights) < 1e6 * length) && !(norm(earlier) < 1e6 * length)) return true;
  return norm(accumulate(weights.slice(), earlier, -1)) <= TOLERANCE * Math.max(length, norm(weights));
}
