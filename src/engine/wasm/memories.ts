import { RunError } from '../../errors.js';
import { WASM_BYTES } from '../footprint.js';

const WASM_PAGE = 65_536;
const LEAST_CAPACITY = 2 ** 24;

/** The WebAssembly memories of one backend. They grow as needed, and are kept from one equation to the next. */
export class Memories {
  /** The bytes to which each may grow. */
  readonly capacity: number;
  readonly shared: boolean;
  readonly #memories: WebAssembly.Memory[];

  /** A memory reserves its whole capacity as addresses. Where that is refused, as on iOS, half is tried, and so on. */
  constructor(shared: boolean, wanted = WASM_BYTES) {
    let capacity = Math.min(wanted, WASM_BYTES);
    let first = create(capacity, shared);
    while (!first && capacity > LEAST_CAPACITY) {
      capacity = Math.floor(capacity / 2);
      first = create(capacity, shared);
    }
    if (!first) {
      throw new RunError(
        'The system refused memory for WebAssembly. If addresses are limited (ulimit -v), lift the limit or start Node with --disable-wasm-trap-handler.',
      );
    }
    this.capacity = capacity;
    this.shared = shared;
    this.#memories = [first];
  }

  /** One memory of at least each size, or undefined if the system refuses. */
  take(sizes: number[]): WebAssembly.Memory[] | undefined {
    for (const [index, bytes] of sizes.entries()) {
      const memory = this.#memories[index] ?? create(this.capacity, this.shared);
      if (!memory) return undefined;
      this.#memories[index] = memory;
      const missing = Math.ceil((bytes - memory.buffer.byteLength) / WASM_PAGE);
      if (missing > 0 && unlessRefused(() => memory.grow(missing)) === undefined) return undefined;
    }
    return this.#memories.slice(0, sizes.length);
  }
}

function create(capacity: number, shared: boolean): WebAssembly.Memory | undefined {
  return unlessRefused(() => new WebAssembly.Memory({ initial: 1, maximum: Math.ceil(capacity / WASM_PAGE), shared }));
}

/** Engines differ in the error that they throw when they are out of memory. */
function unlessRefused<T>(allocate: () => T): T | undefined {
  try {
    return allocate();
  } catch {
    return undefined;
  }
}
