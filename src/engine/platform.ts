/** What the host environment hands in; nothing outside `node/` reaches for it by itself. */
export interface Platform {
  /** Such as `node 20.20.2`. */
  runtime: string;
  processor: string;
  /** Threads that can share memory; 1 where there is no such thing. */
  threads: number;
  /** Bytes that a run may plan on. */
  memory: number;
  /** The processor time that the calling thread has had, where the host can tell. */
  threadSeconds?(): number;
  /** The most bytes that one WebAssembly memory should reserve, where addresses are scarce. */
  pieceBytes?: number;
  /** Present where relaxed SIMD, with its fused multiply-add, is behind a flag. Threads then take longer to start. */
  enableRelaxedSimd?(): void;
  /** Starts a thread that evaluates `handler`, the source of a function, and calls it with each message. */
  startThread(handler: string): Thread;
  /** The WebGPU entry point, if there is one. With `software` it may go to lengths to find a software adapter. */
  gpu(options: { software: boolean }): Promise<GPU | undefined>;
}

export interface Thread {
  post(message: unknown): void;
  stop(): Promise<void>;
}
