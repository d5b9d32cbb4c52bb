import type { Allocator } from './memory-map.js';
import type { Placement } from './placement.js';

/** A memory, as 32-bit words and as reals. */
export interface Views {
  words: Uint32Array;
  reals: Float64Array;
}

/** What the kernel of one form of equation reads. Every piece holds its operators, from `TABLES` to `end`, and a part of its graph. */
export interface KernelTables {
  readonly end: number;
  /** For each thread. They are zero at first. */
  readonly scratchBytes: number;
  /** How many members of a batch are interleaved, complex element by complex element, and computed together. */
  readonly width: number;
  /** The most that the graph takes for each node, edge and real of a state. */
  readonly graphBytes: { node: number; edge: number; real: number };
  /** The most reals of a state in a chunk, besides those of its last node. */
  readonly chunkReals: number;
  /** Roughly the nanoseconds that a stage spends on this node of one tile. */
  costOf(node: number): number;
  /** The function $stage. Kernels with the same key have the same text. */
  kernel(runtime: KernelRuntime): { key: string; text(): string };
  write(views: Views): void;
  /** Returns the number by which $stage knows where each chunk starts, and one more for the end of the last. */
  writeGraph(views: Views, graph: GraphLayout): number[];
  /** Left out where there are no drives. */
  writeFields?: (views: Views, fields: number[]) => void;
}

export interface KernelRuntime {
  /** Uses relaxed SIMD's multiply-add. */
  fused: boolean;
  /** Some edges come from other pieces. */
  halo: boolean;
}

/** The part of a graph that one piece holds. */
export interface GraphLayout {
  /** The addresses that it may take. */
  memory: Allocator;
  placement: Placement;
  /** Its range of places. */
  first: number;
  end: number;
  edges: number;
  /** The places at which each chunk starts, and the last ends. */
  chunkStarts: number[];
  /** By node: its offset in a tile, or past the tile's end in the halo. */
  offsets: Uint32Array;
}
