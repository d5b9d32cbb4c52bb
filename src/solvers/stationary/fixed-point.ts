import type { Complex } from '../../math/complex.js';
import { Gmres, REAL_VECTORS } from '../../math/gmres.js';
import { accumulate, norm } from '../../math/real-matrix.js';

/** P · vector, with P = exp(L · duration). It leaves `vector` as it is. */
type Advance = (vector: Float64Array, duration: number) => Promise<Float64Array>;

interface Goal {
  /** The first duration tried. */
  period: number;
  /** The relative error wanted. */
  accuracy: number;
  /** The relative rounding error of a propagation for that long. It may grow as the square root of the duration. */
  noise: number;
  /** This many leading elements must be accurate on their own scale too. */
  head: number;
}

const BASIS_BYTES = 256e6;
const MOST_VECTORS = 150;
/** A mode slower than any seen so far could hide in the residual, so it is taken to be amplified at least this much. */
const LEAST_AMPLIFICATION = 3;
const LENGTHENING = 4;
/** Rounding makes a conserved quantity look like a mode that changes by up to this many times the noise in a period. */
const DRIFT = 30;
/** In first periods. */
const MOST_TIME = 20_000;

/**
 * The limit of Pⁿ · start, by GMRES on (1 − P) x = 0. The propagation removes the many fast modes, and each slow one
 * costs an iteration however slow it is. Corrections lie in the range of 1 − P, so conserved quantities keep their
 * values. The error is a measured residual, ‖P x − x‖, times the most that a correction has exceeded its residual.
 */
export async function findFixedPoint(
  advance: Advance,
  start: Float64Array,
  { period: firstPeriod, accuracy, noise, head }: Goal,
): Promise<{ vector: Float64Array; error: number; time: number }> {
  const room = Math.max(2, Math.min(MOST_VECTORS, Math.floor(BASIS_BYTES / start.byteLength)));
  let [x, period, time, amplification, lastResidual] = [start, firstPeriod, 0, LEAST_AMPLIFICATION, Infinity];
  const propagate = (vector: Float64Array) => {
    time += period;
    return advance(vector, period);
  };
  for (;;) {
    const image = await propagate(x);
    const change = accumulate(image.slice(), x, -1);
    const size = norm(x);
    const residual = Math.max(norm(change) / size, norm(change.subarray(0, head)) / norm(x.subarray(0, head)));
    const error = Math.max(residual, noise) * amplification;
    const stalled = residual > lastResidual / 2 || residual <= 3 * noise;
    // A longer period shrinks the amplification, but rounding grows with it.
    const hopeless = stalled && residual <= 1000 * noise && amplification <= 2 * LEAST_AMPLIFICATION;
    const spent = time + LENGTHENING * period > MOST_TIME * firstPeriod;
    if (error <= accuracy || hopeless || spent) return { vector: image, error, time };
    if (stalled) {
      [x, period, lastResidual] = [image, period * LENGTHENING, Infinity];
      amplification = Math.max(LEAST_AMPLIFICATION, amplification / LENGTHENING);
      continue;
    }
    const scale = norm(change) / residual;
    const rounding = noise * Math.sqrt(period / firstPeriod);
    x = await gmresCycle(propagate, x, change, 1 / (DRIFT * rounding), (step) => {
      amplification = Math.max(amplification, step.amplification);
      const enough = Math.max(3 * rounding * size, (accuracy * scale) / amplification / 2);
      return step.residual <= enough || step.vectors >= room || time > MOST_TIME * firstPeriod;
    });
    lastResidual = residual;
  }
}

/**
 * x + δ, with δ minimising ‖change − (1 − P) δ‖ over a Krylov space that grows until `isDone`, or until the next
 * correction would exceed its residual by `mostAmplification`.
 */
async function gmresCycle(
  propagate: (vector: Float64Array) => Promise<Float64Array>,
  x: Float64Array,
  change: Float64Array,
  mostAmplification: number,
  isDone: (step: { residual: number; amplification: number; vectors: number }) => boolean,
): Promise<Float64Array> {
  const search = new Gmres(change, REAL_VECTORS);
  let accepted: Complex[] = [];
  for (;;) {
    const [before, vector] = [search.residual, search.nextVector()];
    search.extend(accumulate(vector.slice(), await propagate(vector), -1));
    const proposed = search.coordinates();
    const amplification = Math.hypot(...proposed.map(({ re }, k) => re - (accepted[k]?.re ?? 0))) / before;
    if (!(amplification <= mostAmplification)) break;
    accepted = proposed;
    if (isDone({ residual: search.residual, amplification, vectors: search.products })) break;
  }
  return search.addSolution(x.slice(), accepted);
}
