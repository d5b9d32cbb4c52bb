// The addresses and records that the generated code and its host agree on, in bytes.

export const CACHE_LINE = 64;

/** The current pass and the loaded equation. Written by the host between passes. */
export const FIELD = {
  scale: 0,
  shift: 8,
  baseWeight: 16,
  sumKeep: 24,
  sumInput: 32,
  sumOutput: 40,
  input: 48,
  output: 52,
  base: 56,
  /** 0 when the stage has no sum. */
  sum: 60,
  sumSource: 64,
  /** One of `PASS`. */
  pass: 68,
  /** From one member's state to the next one's. */
  memberBytes: 72,
  /** For each chunk and one more: the kernel's number for where it starts, and its offset in a state. */
  chunks: 76,
  chunksPerMember: 80,
  lanes: 84,
  damping: 88,
  edgeStart: 92,
  edges: 96,
  dephasing: 100,
  scratch: 104,
  scratchBytes: 108,
  /** The row operations of a Hamiltonian too large to unroll. */
  hamiltonianRows: 112,
  /** Pairs of addresses of row operations, ended by 0. */
  jumps: 116,
  /** Where an edge's offset counts from if it is `memberBytes` or more: its source is then a copy from another piece. */
  halo: 120,
  /** The index of the piece in this memory. */
  piece: 124,
  /** The copies that fill the halo, where their list ends, and the index of the register that they read. */
  copies: 128,
  copiesEnd: 132,
  copiedRegister: 136,
} as const;

export const PASS = { stage: 0, measure: 1, copy: 2 } as const;

/** A run of reals to be copied from another piece. `from` has one index for each register. */
export const COPY = { bytes: 32, piece: 0, to: 4, length: 8, from: 16, perChunk: 128, mostReals: 2048 } as const;

/** Words that threads contend for stand on their own cache lines. */
export const SIGNAL = { pass: 256, generation: 260, sleepers: 264, activePiece: 268, chunksDone: 384 } as const;

export const MOST_THREADS = 128;

/** Each thread's share of a pass. `ticket` is generation << TICKET_BITS | the chunks not yet claimed. */
export const LANE = { first: 512, bytes: 128, ticket: 0, endChunk: 4, magnitude: 8 } as const;
export const TICKET_BITS = 20;

/** Where a kernel's own tables start: with the coefficients of the unrolled Hamiltonian, or the fields of the drives. */
export const TABLES = LANE.first + MOST_THREADS * LANE.bytes;

/** One entry of a sparse operator, applied to a whole row. */
export const ROW_OPERATION = { bytes: 48, re: 0, im: 16, target: 32, sourceRow: 36, shift: 40, more: 44 } as const;

/** The head of the edges of a chunk that share a block map, and one of those edges. `target` is an offset in the chunk. */
export const GROUP = { bytes: 8, map: 0, end: 4 } as const;
export const EDGE = { bytes: 16, source: 0, target: 4, weight: 8 } as const;

/** The head of a run of equally long rows of a block map. `factor` is the address of a drive's field, or of 1. */
export const SEGMENT = { bytes: 16, kind: 0, end: 4, more: 8, factor: 12 } as const;

/** Hands out addresses, one after another. */
export class Allocator {
  end: number;

  constructor(start: number) {
    this.end = start;
  }

  reserve(bytes: number, alignment = CACHE_LINE): number {
    const start = Math.ceil(this.end / alignment) * alignment;
    this.end = start + bytes;
    return start;
  }
}
