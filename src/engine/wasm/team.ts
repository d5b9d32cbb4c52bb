import type { Platform, Thread } from '../platform.js';
import { FIELD, LANE, SIGNAL, TICKET_BITS } from './memory-map.js';
import type { KernelExports } from './module.js';

const THREAD_HANDLER = `({ module, memory, lane, generation }) =>
  new WebAssembly.Instance(module, { host: { memory } }).exports.serve(lane, generation)`;

const GENERATIONS = 2 ** (31 - TICKET_BITS);

/**
 * The threads that share each pass, the caller among them. A pass is cut into chunks that any thread may claim, so a
 * thread that starts late or is suspended holds nobody up, and no result depends on who did what.
 */
export class Team {
  readonly #platform: Platform;
  readonly #memory: WebAssembly.Memory;
  #control = new Int32Array();
  #magnitudes = new Float64Array();
  readonly #threads: Thread[] = [];
  #kernel: { module: WebAssembly.Module; exports: KernelExports } | undefined;
  #generation = 0;
  /** Threads that serve the current module. */
  #serving = 0;
  #lanes = 1;
  #chunks = 0;

  constructor(platform: Platform, memory: WebAssembly.Memory) {
    this.#platform = platform;
    this.#memory = memory;
  }

  /** Called after the memory has grown, which detaches the views of an unshared one. */
  async use(module: WebAssembly.Module): Promise<void> {
    this.#control = new Int32Array(this.#memory.buffer);
    this.#magnitudes = new Float64Array(this.#memory.buffer);
    if (this.#kernel?.module === module) return;
    const { exports } = await WebAssembly.instantiate(module, { host: { memory: this.#memory } });
    this.#dismiss();
    this.#kernel = { module, exports: exports as unknown as KernelExports };
  }

  /** Starts threads ahead of need, since that takes tens of milliseconds. */
  startThreads(lanes: number): void {
    while (this.#threads.length < lanes - 1) this.#threads.push(this.#platform.startThread(THREAD_HANDLER));
  }

  divide(chunks: number, lanes: number): void {
    this.#chunks = chunks;
    this.#lanes = lanes;
    // A thread that is up already reads this as soon as it is posted to.
    Atomics.store(this.#control, FIELD.lanes / 4, lanes);
    this.startThreads(lanes);
    for (; this.#serving < lanes - 1; this.#serving++) {
      const message = { module: this.#kernel?.module, memory: this.#memory, generation: this.#generation };
      this.#threads[this.#serving].post({ ...message, lane: this.#serving + 1 });
    }
  }

  /** Runs the pass described in memory, and returns the largest magnitude that it measured. */
  pass(): number {
    const control = this.#control;
    const record = (lane: number) => LANE.first + lane * LANE.bytes;
    const boundary = (lane: number) => Math.floor((lane * this.#chunks) / this.#lanes);
    for (let lane = 0; lane <= this.#serving; lane++) this.#magnitudes[(record(lane) + LANE.magnitude) / 8] = 0;
    Atomics.store(control, SIGNAL.chunksDone / 4, 0);
    for (let lane = 0; lane < this.#lanes; lane++) {
      control[(record(lane) + LANE.endChunk) / 4] = boundary(lane + 1);
      const ticket = (this.#generation << TICKET_BITS) | (boundary(lane + 1) - boundary(lane));
      Atomics.store(control, (record(lane) + LANE.ticket) / 4, ticket);
    }
    if (this.#lanes > 1) this.#announce();
    this.#kernel?.exports.work(0, this.#generation);
    while (Atomics.load(control, SIGNAL.chunksDone / 4) < this.#chunks) {
      // Another thread is finishing its last chunk. A browser's main thread may not sleep, so this spins.
    }
    let largest = 0;
    for (let lane = 0; lane <= this.#serving; lane++) {
      largest = Math.max(largest, this.#magnitudes[(record(lane) + LANE.magnitude) / 8]);
    }
    return largest;
  }

  async stop(): Promise<void> {
    if (this.#serving > 0) this.#dismiss();
    await Promise.all(this.#threads.splice(0).map((thread) => thread.stop()));
  }

  #announce(): void {
    Atomics.add(this.#control, SIGNAL.pass / 4, 1);
    if (Atomics.load(this.#control, SIGNAL.sleepers / 4) > 0) Atomics.notify(this.#control, SIGNAL.pass / 4);
  }

  /** Sends every thread back to its event loop. */
  #dismiss(): void {
    this.#generation = (this.#generation + 1) % GENERATIONS;
    this.#serving = 0;
    Atomics.store(this.#control, SIGNAL.generation / 4, this.#generation);
    this.#announce();
  }
}
