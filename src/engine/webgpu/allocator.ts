import { outOfMemory } from '../gpu/memory.js';
import { type Connection, USAGE } from './connection.js';
import type { Words } from './stages/kernel.js';

/** The smallest buffer that can be bound as an array of entries. */
const SMALLEST_BYTES = 16;
const STORAGE = USAGE.storage | USAGE.copyFrom | USAGE.copyTo;
/** The host keeps a copy of what is written until the GPU has taken it, so writing waits after so much. */
const QUEUED_BYTES = 2 ** 24;

/** Hands out buffers, and keeps count so that it can say how far the memory went. */
export class Allocator {
  readonly #connection: Connection;
  readonly #neededBytes: number;
  readonly #buffers: GPUBuffer[] = [];
  #queuedBytes = 0;

  constructor(connection: Connection, neededBytes: number) {
    this.#connection = connection;
    this.#neededBytes = neededBytes;
  }

  empty(bytes: number, usage = STORAGE): Promise<GPUBuffer> {
    return this.#checked((device) => {
      const buffer = device.createBuffer({ size: Math.max(bytes, SMALLEST_BYTES), usage });
      this.#buffers.push(buffer);
      return buffer;
    });
  }

  async filled(words: Words, usage = STORAGE): Promise<GPUBuffer> {
    const buffer = await this.empty(words.byteLength, usage);
    await this.write(buffer, 0, words);
    return buffer;
  }

  async write(buffer: GPUBuffer, firstWord: number, words: Words): Promise<void> {
    if (words.length === 0) return;
    await this.#checked(({ queue }) => queue.writeBuffer(buffer, 4 * firstWord, words));
    this.#queuedBytes += words.byteLength;
    if (this.#queuedBytes < QUEUED_BYTES) return;
    this.#queuedBytes = 0;
    await this.#connection.drain();
  }

  release(): void {
    for (const buffer of this.#buffers.splice(0)) buffer.destroy();
  }

  #checked<T>(calls: (device: GPUDevice) => T): Promise<T> {
    const granted = this.#buffers.reduce((bytes, { size }) => bytes + size, 0);
    return this.#connection.checked(
      () => calls(this.#connection.device),
      () => outOfMemory(this.#neededBytes, granted),
    );
  }
}
