import { derivativeOf, evenlySpaced, interpolate, piecesThrough } from '../../math/interpolation.js';
import { accumulate, dot, product } from '../../math/real-matrix.js';
import { memoryKernel } from '../../solvers/maps/kernel.js';
import { nonlocalEvolution } from '../../solvers/maps/nonlocal.js';
import { mapAt, type SmoothMap } from '../../solvers/maps/smooth-map.js';
import type { Steps } from '../../solvers/steps.js';
import { displacement, type Geometry } from './current.js';

/** How a carrier spreads from single sites. */
export interface Spreading {
  /** The mean squared displacement. */
  msdAt(time: number): number;
  /** Half its slope, which tends to D. */
  diffusionAt(time: number): number;
  /** The doubling of the time over which `diffusionAt` is flattest, if it is positive over any. */
  flattest: { from: number; to: number; value: number; variation: number } | undefined;
  /** The largest population at the greatest distance from the start, relative to an even spread. */
  edgeFilling: number;
}

interface SpreadingRequest {
  geometry: Geometry;
  /** The weight of each starting site; those of weight 0 cost nothing. */
  weights: number[];
  /** The population kernel is zero beyond this. */
  cutoff: number;
  end: number;
}

const POINTS = 1200;

/** From the map of the populations up to the cutoff, and from its kernel after that (Bhattacharyya et al. 2024, App. C). */
export function* spreadingOf(map: SmoothMap, { geometry, weights, cutoff, end }: SpreadingRequest): Steps<Spreading> {
  const times = evenlySpaced(0, 1, POINTS).map((share) => end * share ** 2);
  const later = times.filter((time) => time > cutoff);
  const kernel = later.length > 0 ? yield* memoryKernel(map) : undefined;
  const early = times.slice(0, POINTS - later.length).map((time) => mapAt(map, time));
  const [msd, edge] = [new Float64Array(POINTS), new Float64Array(POINTS)];
  for (const [site, weight] of weights.entries()) {
    if (weight === 0) continue;
    const start = Float64Array.from(weights, (_, other) => Number(other === site));
    const squares = start.map((_, other) => displacement(geometry, site, other) ** 2);
    const farthest = squares.indexOf(Math.max(...squares));
    const states = early.map((matrix) => product(matrix, start));
    if (kernel) states.push(...(yield* nonlocalEvolution(map, kernel, cutoff, start, later)));
    accumulate(
      msd,
      Float64Array.from(states, (state) => dot(state, squares)),
      weight,
    );
    accumulate(
      edge,
      Float64Array.from(states, (state) => state[farthest]),
      weight * weights.length,
    );
  }
  const pieces = piecesThrough(times, msd);
  const slope = derivativeOf(pieces);
  const diffusionAt = (time: number) => interpolate(slope, time) / 2;
  return {
    msdAt: (time) => interpolate(pieces, time),
    diffusionAt,
    flattest: flattestDoubling(times, times.map(diffusionAt)),
    edgeFilling: Math.max(...edge),
  };
}

/** A mere maximum, where a rise meets the fall that the edge causes, is not flat over a whole doubling of the time. */
function flattestDoubling(times: number[], values: number[]): Spreading['flattest'] {
  let best: Spreading['flattest'];
  for (let first = 4; ; first++) {
    const last = times.findIndex((time) => time >= 2 * times[first]);
    if (last < 0) return best;
    const stretch = values.slice(first, last + 1);
    const [low, high] = [Math.min(...stretch), Math.max(...stretch)];
    const value = stretch.reduce((sum, each) => sum + each) / stretch.length;
    const variation = (high - low) / value;
    if (low > 0 && variation < (best?.variation ?? Infinity))
      best = { from: times[first], to: times[last], value, variation };
  }
}
