// One WebAssembly memory holds 4 GiB at most, so a larger batch is cut into pieces with a memory each.

import { type AnyEquation, nodeOffset, stateSize } from '../../hierarchy/blocks.js';
import { REGISTERS } from '../backend.js';
import { COPY } from './memory-map.js';
import type { Placement } from './placement.js';
import type { KernelTables } from './tables.js';

/** What one piece holds: a range of places, for some tiles. A tile is `width` members that are stored interleaved. */
export interface Share {
  firstTile: number;
  tiles: number;
  first: number;
  end: number;
  /** The places outside the range from which edges lead into it, ascending. They are copied in before each stage. */
  halo: Uint32Array;
}

/** Each node may start a chunk. */
const CHUNK_BYTES = 8;

/** The most that the list of copies takes, for a halo of so many nodes and reals. */
export function copyBytesOf(nodes: number, reals: number): number {
  return COPY.bytes * (nodes + reals / COPY.mostReals);
}

export function graphBytesOf({ graphBytes }: KernelTables, nodes: number, edges: number, reals: number): number {
  return (graphBytes.node + CHUNK_BYTES) * nodes + graphBytes.edge * edges + graphBytes.real * reals;
}

/**
 * Members need nothing from one another, so they are parted first. `room` is the bytes in a piece for the graph and the
 * states. Returns undefined if one node with its neighbours is more than that.
 */
export function partition(
  equation: AnyEquation,
  placement: Placement,
  tables: KernelTables,
  tiles: number,
  room: number,
): Share[] | undefined {
  const graphBytes = graphBytesOf(tables, equation.nodes, equation.edgeSource.length, stateSize(equation));
  const fitting = Math.min(
    tiles,
    Math.floor((room - graphBytes) / (REGISTERS * 8 * tables.width * stateSize(equation))),
  );
  const whole = { first: 0, end: equation.nodes, halo: new Uint32Array() };
  const ranges = fitting >= 1 ? [whole] : rangesOf(equation, placement, tables, room);
  const together = Math.max(1, fitting);
  return (
    ranges &&
    Array.from({ length: Math.ceil(tiles / together) }, (_, group) => group * together).flatMap((firstTile) =>
      ranges.map((range) => ({ ...range, firstTile, tiles: Math.min(together, tiles - firstTile) })),
    )
  );
}

/** Each range takes places until they and their halo fill the room. */
function rangesOf(equation: AnyEquation, { nodes, places }: Placement, tables: KernelTables, room: number) {
  const { edgeStart, edgeSource } = equation;
  const realsAt = (place: number) => nodeOffset(equation, place + 1) - nodeOffset(equation, place);
  const bytesAt = (place: number) => 8 * tables.width * realsAt(place);
  const ranges: Pick<Share, 'first' | 'end' | 'halo'>[] = [];
  /** For each place, one more than the first place in the range that reads it, or 0. */
  const readBy = new Uint32Array(nodes.length);
  for (let first = 0, end = 0; first < nodes.length; first = end) {
    readBy.fill(0);
    for (let bytes = 0; end < nodes.length; end++) {
      const node = nodes[end];
      bytes += graphBytesOf(tables, 1, edgeStart[node + 1] - edgeStart[node], realsAt(end));
      bytes += (readBy[end] ? REGISTERS - 1 : REGISTERS) * bytesAt(end);
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
        const source = places[edgeSource[edge]];
        if (readBy[source] || (source >= first && source <= end)) continue;
        readBy[source] = end + 1;
        bytes += bytesAt(source) + copyBytesOf(1, bytesAt(source) / 8);
      }
      if (bytes > room) break;
    }
    if (end === first) return undefined;
    const halo: number[] = [];
    for (let place = 0; place < nodes.length; place++) {
      if (readBy[place] > 0 && readBy[place] <= end && (place < first || place >= end)) halo.push(place);
    }
    ranges.push({ first, end, halo: Uint32Array.from(halo) });
  }
  return ranges;
}
