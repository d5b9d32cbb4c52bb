import { type AnyEquation, nodeOffset } from '../../hierarchy/blocks.js';
import { REGISTERS } from '../backend.js';
import type { NodeRange } from '../gpu/links.js';
import type { Allocator } from './allocator.js';
import { USAGE } from './connection.js';
import type { Layout, PieceLayout } from './layout.js';
import { type Graph, type StageKernel, TILE_NODES } from './stages/kernel.js';

/** The host builds the tables in parts, of a third of a piece's or about this size, and keeps none. */
const PART_WORDS = 2 ** 18;

/** The edges from one piece into another. */
export interface Pass extends Graph<GPUBuffer> {
  from: Piece;
}

export interface Piece extends PieceLayout {
  registers: GPUBuffer[];
  /** From each other piece that it depends on, and last from itself. */
  passes: Pass[];
  /** `Probe` of copy.wgsl, for each real of a member that is recorded from this piece. */
  probes: GPUBuffer;
  probedReals: number;
}

export interface Buffers {
  pieces: Piece[];
  matrices: GPUBuffer;
  entries: GPUBuffer;
  places: GPUBuffer;
  parameters: GPUBuffer;
  readings: GPUBuffer;
  /** One is mapped while the submission that fills the other runs. */
  transfers: GPUBuffer[];
  /** Bound in place of a sum that a stage does not have. */
  spare: GPUBuffer;
}

interface Contents {
  equation: AnyEquation;
  kernel: StageKernel;
  layout: Layout;
  probes: number[];
  parameterBytes: number;
}

/** Everything that a loaded equation needs: nothing is allocated after this. */
export async function allocateBuffers(allocator: Allocator, contents: Contents): Promise<Buffers> {
  const { equation, kernel, layout } = contents;
  const pieces: Piece[] = [];
  for (const piece of layout.pieces) pieces.push(await allocatePiece(allocator, piece, contents));
  for (const piece of pieces) {
    for (const from of [...pieces.filter((other) => other !== piece && joined(equation, piece, other)), piece]) {
      piece.passes.push({ from, ...(await uploadGraph(allocator, kernel, piece, from)) });
    }
  }
  const uniform = USAGE.uniform | USAGE.copyTo;
  const transfer = () => allocator.empty(layout.readingsBytes, USAGE.mapRead | USAGE.copyTo);
  return {
    pieces,
    matrices: await allocator.filled(kernel.matrices, kernel.uniformMatrices ? uniform : undefined),
    entries: await allocator.filled(kernel.entries),
    places: await allocator.filled(kernel.packing.places),
    parameters: await allocator.empty(contents.parameterBytes, uniform),
    readings: await allocator.empty(layout.readingsBytes),
    transfers: [await transfer(), await transfer()],
    spare: await allocator.empty(0),
  };
}

async function allocatePiece(allocator: Allocator, piece: PieceLayout, contents: Contents): Promise<Piece> {
  const { equation, layout, probes } = contents;
  const registers: GPUBuffer[] = [];
  for (let k = 0; k < REGISTERS; k++) registers.push(await allocator.empty(4 * layout.members * piece.stride));
  const here: number[] = [];
  let position = 0;
  for (const node of probes) {
    const [first, end] = [node, node + 1].map((at) => nodeOffset(equation, at) - piece.firstReal);
    if (first >= 0 && end <= piece.reals) for (let k = 0; k < end - first; k++) here.push(first + k, position + k);
    position += end - first;
  }
  const table = await allocator.filled(new Uint32Array(here));
  return { ...piece, registers, passes: [], probes: table, probedReals: here.length / 2 };
}

export async function uploadGraph(allocator: Allocator, kernel: StageKernel, into: NodeRange, from: NodeRange) {
  const words = kernel.graphWords(into, from);
  const graph = { rows: await allocator.empty(4 * words.rows), links: await allocator.empty(4 * words.links) };
  const parts = Math.max(3, (words.rows + words.links) / PART_WORDS);
  const step = TILE_NODES * Math.ceil(into.count / parts / TILE_NODES);
  const written = { rows: 0, links: 0 };
  for (let done = 0; done < into.count; done += step) {
    const nodes = { first: into.first + done, count: Math.min(step, into.count - done) };
    const part = kernel.graph({ nodes, into, from, linkWords: written.links });
    for (const table of ['rows', 'links'] as const) {
      await allocator.write(graph[table], written[table], part[table]);
      written[table] += part[table].length;
    }
  }
  return graph;
}

function joined({ edgeStart, edgeSource }: AnyEquation, into: NodeRange, from: NodeRange): boolean {
  for (let e = edgeStart[into.first], end = edgeStart[into.first + into.count]; e < end; e++) {
    if (edgeSource[e] >= from.first && edgeSource[e] < from.first + from.count) return true;
  }
  return false;
}
