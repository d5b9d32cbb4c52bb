// The maps and edges of a block equation, as block-kernel.ts reads them.
import type { BlockEquation, BlockMap } from '../../hierarchy/blocks.js';
import { blockKernel, rowLayout, SEGMENT_KINDS } from './block-kernel.js';
import { hasPart, type Segment, segmentsOf } from './block-segments.js';
import { EDGE, FIELD, GROUP, SEGMENT, TABLES } from './memory-map.js';
import type { GraphLayout, KernelRuntime, KernelTables, Views } from './tables.js';

/** Members that are computed together share the loads of the tables. Four fill a cache line. */
export const MOST_WIDTH = 4;
/** A chunk's derivative stays in the first-level cache. */
const CHUNK_BYTES = 12_288;
const NANOSECONDS = { edge: 0.6, entry: 0.4, element: 1.5 };

export class BlockTables implements KernelTables {
  readonly end: number;
  readonly scratchBytes: number;
  readonly width: number;
  readonly graphBytes = { node: 0, edge: GROUP.bytes + EDGE.bytes, real: 4 };
  readonly chunkReals: number;
  readonly writeFields?: KernelTables['writeFields'];
  readonly #equation: BlockEquation;
  readonly #mapAddress: Uint32Array;
  readonly #mapCost: Float64Array;

  constructor(equation: BlockEquation, width: number) {
    const { nodes, nodeStart, maps, driveCount } = equation;
    this.width = width;
    this.chunkReals = CHUNK_BYTES / (8 * width);
    this.#equation = equation;
    this.#mapAddress = new Uint32Array(maps.length);
    this.#mapCost = Float64Array.from(maps, ({ target }) => NANOSECONDS.edge + NANOSECONDS.entry * target.length);
    // The tables start with the number 1 and the fields.
    let end = TABLES + 16 * (1 + driveCount);
    maps.forEach((map, index) => {
      this.#mapAddress[index] = end;
      for (const segment of segmentsOf(map))
        end += SEGMENT.bytes + (segment.rows.length / 2) * rowLayout(segment).bytes;
    });
    this.end = end;
    let largest = 0;
    for (let node = 0; node < nodes; node++) largest = Math.max(largest, nodeStart[node + 1] - nodeStart[node]);
    this.scratchBytes = CHUNK_BYTES + 16 * width * largest;
    if (driveCount === 0) return;
    this.writeFields = ({ reals }, fields) => {
      for (let drive = 0; drive < driveCount; drive++) reals[TABLES / 8 + 1 + drive] = fields[drive] ?? 0;
    };
  }

  costOf(node: number): number {
    const { nodeStart, edgeStart, edgeMap } = this.#equation;
    let cost = NANOSECONDS.element * (nodeStart[node + 1] - nodeStart[node]);
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) cost += this.#mapCost[edgeMap[edge]];
    return this.width * cost;
  }

  kernel(runtime: KernelRuntime) {
    const shape = { ...runtime, width: this.width, driven: this.writeFields !== undefined };
    return { key: JSON.stringify(shape), text: () => blockKernel(shape) };
  }

  write(views: Views): void {
    const { words, reals } = views;
    reals.fill(0, TABLES / 8, this.end / 8);
    reals[TABLES / 8] = 1;
    this.#equation.maps.forEach((map, index) => {
      const segments = segmentsOf(map);
      let at = this.#mapAddress[index];
      for (const segment of segments) {
        const { coefficients, terms, scalar } = segment;
        const end = this.#writeRows(views, at + SEGMENT.bytes, map, segment);
        words[(at + SEGMENT.kind) / 4] = SEGMENT_KINDS.findIndex(
          (kind) => kind.coefficients === coefficients && kind.terms === terms && kind.scalar === scalar,
        );
        words[(at + SEGMENT.end) / 4] = end;
        words[(at + SEGMENT.more) / 4] = segment === segments.at(-1) ? 0 : 1;
        words[(at + SEGMENT.factor) / 4] = TABLES + 8 * (1 + (map.drive ?? -1));
        at = end;
      }
    });
  }

  /** The damping of each element; then each chunk's edges by ascending map, so that no sum depends on where chunks end. */
  writeGraph({ words, reals }: Views, { memory, first, end, edges, chunkStarts, offsets }: GraphLayout): number[] {
    const { nodeStart, damping, maps, edgeStart, edgeSource, edgeMap, edgeWeight } = this.#equation;
    const rates = memory.reserve(8 * (nodeStart[end] - nodeStart[first]));
    words[FIELD.damping / 4] = rates;
    for (let node = first, at = rates / 8; node < end; node++) {
      for (let k = nodeStart[node]; k < nodeStart[node + 1]; k++) reals[at++] = damping[node];
    }

    const addresses = [memory.reserve((GROUP.bytes + EDGE.bytes) * edges)];
    // For each map, first the number of its edges in the chunk, then the word at which the next of them goes.
    const cursor = new Uint32Array(maps.length);
    const used = new Uint32Array(maps.length);
    for (let chunk = 0; chunk + 1 < chunkStarts.length; chunk++) {
      const [from, to] = [chunkStarts[chunk], chunkStarts[chunk + 1]];
      let groups = 0;
      for (let edge = edgeStart[from]; edge < edgeStart[to]; edge++)
        if (cursor[edgeMap[edge]]++ === 0) used[groups++] = edgeMap[edge];
      let at = addresses[chunk];
      for (const map of used.subarray(0, groups).sort()) {
        const next = at + GROUP.bytes + EDGE.bytes * cursor[map];
        words[(at + GROUP.map) / 4] = this.#mapAddress[map];
        words[(at + GROUP.end) / 4] = next;
        cursor[map] = (at + GROUP.bytes) / 4;
        at = next;
      }
      addresses.push(at);
      for (let node = from; node < to; node++) {
        for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
          const word = cursor[edgeMap[edge]];
          cursor[edgeMap[edge]] += EDGE.bytes / 4;
          words[word + EDGE.source / 4] = offsets[edgeSource[edge]];
          words[word + EDGE.target / 4] = offsets[node] - offsets[from];
          reals[(word >>> 1) + EDGE.weight / 8] = edgeWeight[edge];
        }
      }
      for (let group = 0; group < groups; group++) cursor[used[group]] = 0;
    }
    return addresses;
  }

  /** A row that is too short keeps coefficients of zero. Returns where the rows end. */
  #writeRows({ words, reals }: Views, start: number, map: BlockMap, segment: Segment): number {
    const { coefficients, rows, scalar } = segment;
    const { termBytes, target, bytes } = rowLayout(segment);
    const elementBytes = 16 * this.width;
    let at = start;
    for (let row = 0; row < rows.length; row += 2, at += bytes) {
      words[(at + target) / 4] = elementBytes * (scalar ? map.target.length : (map.target[rows[row]] ?? 0));
      for (let k = rows[row], term = 0; k < rows[row + 1]; k++) {
        if (!hasPart(map, k, coefficients)) continue;
        const sign = map.conjugate?.[k] ? -1 : 1;
        const [a, b] = [(at + termBytes * term) / 8, (at + termBytes * (term + 1)) / 8 - 2];
        if (coefficients !== 'imaginary') {
          reals[a] = map.re[k];
          reals[a + 1] = sign * map.re[k];
        }
        if (coefficients !== 'real') {
          reals[b] = map.im[k];
          reals[b + 1] = -sign * map.im[k];
        }
        words[(at + target) / 4 + ++term] = elementBytes * map.source[k];
      }
    }
    return at;
  }
}
