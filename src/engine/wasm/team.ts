import type { Platform, Thread } from '../platform.js';
import { FIELD, LANE, SIGNAL, TICKET_BITS } from './memory-map.js';
import type { KernelExports } from './module.js';

/** Does what `stationOn` does, and serves. */
const THREAD_HANDLER = `({ module, memories, lane, generation }) => {
  const reals = memories.map(({ buffer }) => new Float64Array(buffer));
  const kernels = memories.map((memory, own) => {
    const copy = (piece, from, to, length) => reals[own].set(reals[piece].subarray(from, from + length), to);
    return new WebAssembly.Instance(module, { host: { memory, copy } }).exports;
  });
  for (let piece = 0; piece >= 0; ) piece = kernels[piece].serve(lane, generation);
}`;

const GENERATIONS = 2 ** (31 - TICKET_BITS);

/** One piece's memory, with the kernel that works on it. */
interface Station {
  memory: WebAssembly.Memory;
  bytes: number;
  kernel: KernelExports;
  control: Int32Array;
  magnitudes: Float64Array;
}

const laneAt = (lane: number) => LANE.first + lane * LANE.bytes;

/**
 * The threads that share each pass, the caller among them. A pass is cut into chunks that any thread may claim, so a
 * thread that starts late or is suspended holds nobody up, and no result depends on who did what. All work on one piece
 * at a time.
 */
export class Team {
  readonly #platform: Platform;
  readonly #threads: Thread[] = [];
  #module: WebAssembly.Module | undefined;
  #stations: Station[] = [];
  #generation = 0;
  /** Threads that serve the current module. */
  #serving = 0;
  #lanes = 1;
  #active = 0;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Starts threads ahead of need, since that takes tens of milliseconds. */
  startThreads(lanes: number): void {
    while (this.#threads.length < lanes - 1) this.#threads.push(this.#platform.startThread(THREAD_HANDLER));
  }

  /** A thread may not notice that a memory has grown under its running code, so it is then sent the memory again. */
  async use(module: WebAssembly.Module, memories: WebAssembly.Memory[], lanes: number): Promise<void> {
    const unchanged = ({ memory, bytes }: Station, piece: number) =>
      memory === memories[piece] && bytes === memory.buffer.byteLength;
    if (module !== this.#module || memories.length !== this.#stations.length || !this.#stations.every(unchanged)) {
      this.#dismiss();
      this.#module = module;
      const reals = memories.map(({ buffer }) => new Float64Array(buffer));
      this.#stations = await Promise.all(memories.map((memory, own) => stationOn(module, memory, reals[own], reals)));
      this.#active = 0;
    }
    this.#lanes = lanes;
    // A thread that is up already reads these as soon as it is posted to.
    for (const [piece, { control }] of this.#stations.entries()) {
      Atomics.store(control, FIELD.piece / 4, piece);
      Atomics.store(control, FIELD.lanes / 4, lanes);
      Atomics.store(control, SIGNAL.activePiece / 4, this.#active);
      Atomics.store(control, SIGNAL.generation / 4, this.#generation);
    }
    this.startThreads(lanes);
    for (; this.#serving < lanes - 1; this.#serving++) {
      this.#threads[this.#serving].post({ module, memories, generation: this.#generation, lane: this.#serving + 1 });
    }
  }

  /** Runs the pass described in a piece's memory, and returns the largest magnitude that it measured. */
  pass(piece: number, chunks: number): number {
    const { control, magnitudes, kernel } = this.#stations[piece];
    if (piece !== this.#active) this.#signalAll(SIGNAL.activePiece, piece);
    this.#active = piece;
    const boundary = (lane: number) => Math.floor((lane * chunks) / this.#lanes);
    for (let lane = 0; lane <= this.#serving; lane++) magnitudes[(laneAt(lane) + LANE.magnitude) / 8] = 0;
    Atomics.store(control, SIGNAL.chunksDone / 4, 0);
    for (let lane = 0; lane < this.#lanes; lane++) {
      control[(laneAt(lane) + LANE.endChunk) / 4] = boundary(lane + 1);
      const ticket = (this.#generation << TICKET_BITS) | (boundary(lane + 1) - boundary(lane));
      Atomics.store(control, (laneAt(lane) + LANE.ticket) / 4, ticket);
    }
    if (this.#lanes > 1) announce(control);
    kernel.work(0, this.#generation);
    while (Atomics.load(control, SIGNAL.chunksDone / 4) < chunks) {
      // Another thread is finishing its last chunk. A browser's main thread may not sleep, so this spins.
    }
    let largest = 0;
    for (let lane = 0; lane <= this.#serving; lane++) {
      largest = Math.max(largest, magnitudes[(laneAt(lane) + LANE.magnitude) / 8]);
    }
    return largest;
  }

  async stop(): Promise<void> {
    this.#dismiss();
    await Promise.all(this.#threads.splice(0).map((thread) => thread.stop()));
  }

  #signalAll(address: number, value: number): void {
    if (this.#serving === 0) return;
    for (const { control } of this.#stations) Atomics.store(control, address / 4, value);
    for (const { control } of this.#stations) announce(control);
  }

  /** Sends every thread back to its event loop. */
  #dismiss(): void {
    this.#generation = (this.#generation + 1) % GENERATIONS;
    this.#signalAll(SIGNAL.generation, this.#generation);
    this.#serving = 0;
  }
}

async function stationOn(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  reals: Float64Array,
  all: Float64Array[],
): Promise<Station> {
  const copy = (piece: number, from: number, to: number, length: number) =>
    reals.set(all[piece].subarray(from, from + length), to);
  const { exports } = await WebAssembly.instantiate(module, { host: { memory, copy } });
  const kernel = exports as unknown as KernelExports;
  return { memory, bytes: reals.byteLength, kernel, control: new Int32Array(reals.buffer), magnitudes: reals };
}

function announce(control: Int32Array): void {
  Atomics.add(control, SIGNAL.pass / 4, 1);
  if (Atomics.load(control, SIGNAL.sleepers / 4) > 0) Atomics.notify(control, SIGNAL.pass / 4);
}
