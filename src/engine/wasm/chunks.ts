import { type AnyEquation, nodeOffset } from '../../hierarchy/blocks.js';
import type { Share } from './partition.js';
import type { Placement } from './placement.js';
import type { KernelTables } from './tables.js';

/** The work in a chunk, which one thread claims at a time. */
const CHUNK_NANOSECONDS = 16_000;
/** A thread's ticket counts its chunks in 20 bits. */
const MOST_CHUNKS = 2 ** 19;

/** The first place of each chunk and the end of the last. No chunk is without reals. */
export function chunksOf(
  equation: AnyEquation,
  { nodes }: Placement,
  tables: KernelTables,
  { first, end, tiles }: Share,
) {
  const { edgeStart } = equation;
  const endReal = nodeOffset(equation, end);
  const leastReals = Math.max(1, (tiles * (endReal - nodeOffset(equation, first))) / MOST_CHUNKS);
  const starts = [first];
  let [nanoseconds, closed, edges, reals] = [0, 0, 0, 0];
  for (let place = first; place < end; place++) {
    const node = nodes[place];
    const size = nodeOffset(equation, place + 1) - nodeOffset(equation, place);
    edges += edgeStart[node + 1] - edgeStart[node];
    reals += size;
    nanoseconds += tables.costOf(node);
    const full = reals >= tables.chunkReals || (nanoseconds - closed >= CHUNK_NANOSECONDS && reals >= leastReals);
    if (!full || nodeOffset(equation, place + 1) === endReal) continue;
    starts.push(place + 1);
    [closed, reals] = [nanoseconds, 0];
  }
  if (reals > 0) starts.push(end);
  return { starts, nanoseconds, edges };
}
