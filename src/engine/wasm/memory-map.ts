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
  measuring: 68,
  nodes: 72,
  chunkNodes: 76,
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
} as const;

/** Words that threads contend for stand on their own cache lines. */
export const SIGNAL = { pass: 128, generation: 132, sleepers: 136, chunksDone: 256 } as const;

export const MOST_THREADS = 128;

/** Each thread's share of a pass. `ticket` is generation << TICKET_BITS | the chunks not yet claimed. */
export const LANE = { first: 384, bytes: 128, ticket: 0, endChunk: 4, magnitude: 8 } as const;
export const TICKET_BITS = 20;

/** The coefficients of the unrolled Hamiltonian, one vector each. */
export const HAMILTONIAN = LANE.first + MOST_THREADS * LANE.bytes;

/** One entry of a sparse operator, applied to a whole row. */
export const ROW_OPERATION = { bytes: 48, re: 0, im: 16, target: 32, sourceRow: 36, shift: 40, more: 44 } as const;
