import { evenlySpaced } from '../../math/interpolation.js';
import { mapAt, type SmoothMap } from '../../solvers/maps/smooth-map.js';
import { transferEvolution, transferTensors } from '../../solvers/maps/transfer.js';
import type { Steps } from '../../solvers/steps.js';

const TENSORS = 32;
const PROBES = 200;

/**
 * The `observed` elements from the end of the map to `until`, for a convergence search. A slow rate hardly moves a short
 * map, so the map can be within the tolerance while its extension is far off. Transfer tensors on a coarse grid give
 * the same long times as the kernel, at a small part of its cost.
 */
export function* longTimeObservables(
  map: SmoothMap,
  starts: Float64Array[],
  observed: number[],
  until: number,
): Steps<number[]> {
  const tensors = yield* transferTensors(evenlySpaced(0, map.end, TENSORS + 1).map((time) => mapAt(map, time)));
  const places = evenlySpaced(0, 1, PROBES).map((share) => Math.round(TENSORS * (until / map.end) ** share));
  const states: Float64Array[] = [];
  for (const start of starts) states.push(...(yield* transferEvolution(tensors, start, places)));
  return states.flatMap((state) => observed.map((k) => faded(state[k])));
}

/** The value itself up to 1, and 0 far beyond: an extension that diverges has its own warning, and cannot converge. */
function faded(value: number): number {
  return value / (1 + (value / 2) ** 8) || 0;
}
