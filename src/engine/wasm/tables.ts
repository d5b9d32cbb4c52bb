/** A memory, as 32-bit words and as reals. */
export interface Views {
  words: Uint32Array;
  reals: Float64Array;
}

/** What the kernel of one form of equation needs besides the graph. Every piece holds a copy, from `TABLES` to `end`. */
export interface KernelTables {
  readonly end: number;
  /** For each thread. They are zero at first. */
  readonly scratchBytes: number;
  /** How many members of a batch are interleaved, complex element by complex element, and computed together. */
  readonly width: number;
  /** Edge e does what is listed at operationAddress[edgeOperation[e]], times edgeWeight[e] if there are weights. */
  readonly edgeOperation: Uint32Array;
  readonly operationAddress: Uint32Array;
  readonly edgeWeight?: Float64Array;
  /** Roughly the nanoseconds that each operation takes, and each real of a node. */
  readonly cost: { operations?: Float64Array; real: number };
  /** The function $stage. Kernels with the same key have the same text. */
  kernel(runtime: KernelRuntime): { key: string; text(): string };
  write(views: Views): void;
  /** Left out where there are no drives. */
  writeFields?: (views: Views, fields: number[]) => void;
}

export interface KernelRuntime {
  /** Uses relaxed SIMD's multiply-add. */
  fused: boolean;
  /** Some edges come from other pieces. */
  halo: boolean;
}
