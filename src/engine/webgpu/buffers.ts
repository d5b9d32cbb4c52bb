import type { Equation } from '../../hierarchy/equation.js';
import { REGISTERS } from '../backend.js';
import { outOfMemory } from '../gpu/memory.js';
import { linksOf, type NodeRange, type Tables } from '../gpu/tables.js';
import { type Connection, USAGE } from './connection.js';
import type { Layout } from './layout.js';

/** The smallest buffer that can be bound as an array of entries. */
const SMALLEST_BYTES = 16;
const STORAGE = USAGE.storage | USAGE.copyFrom | USAGE.copyTo;

/** The links from one piece into another. */
export interface Pass {
  from: Piece;
  rows: GPUBuffer;
  links: GPUBuffer;
}

export interface Piece extends NodeRange {
  registers: GPUBuffer[];
  /** From each other piece that it depends on, and last from itself. */
  passes: Pass[];
  probes: GPUBuffer;
  probeCount: number;
}

export interface Buffers {
  pieces: Piece[];
  matrices: GPUBuffer;
  entries: GPUBuffer;
  parameters: GPUBuffer;
  readings: GPUBuffer;
  /** One is mapped while the submission that fills the other runs. */
  transfers: GPUBuffer[];
  /** Bound in place of a sum that a stage does not have. */
  spare: GPUBuffer;
}

/** Hands out buffers, and keeps count so that it can say how far the memory went. */
export class Allocator {
  readonly #connection: Connection;
  readonly #neededBytes: number;
  readonly #buffers: GPUBuffer[] = [];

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

  /** A buffer with these arrays, one after another. */
  async filled(...arrays: (Uint32Array<ArrayBuffer> | Float32Array<ArrayBuffer>)[]): Promise<GPUBuffer> {
    const buffer = await this.empty(arrays.reduce((bytes, array) => bytes + array.byteLength, 0));
    await this.#checked(({ queue }) => {
      let offset = 0;
      for (const array of arrays) {
        if (array.length > 0) queue.writeBuffer(buffer, offset, array);
        offset += array.byteLength;
      }
    });
    return buffer;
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

interface Contents {
  equation: Equation;
  tables: Tables;
  layout: Layout;
  probes: number[];
  parameterBytes: number;
}

/** Everything that a loaded equation needs: nothing is allocated after this. */
export async function allocateBuffers(allocator: Allocator, contents: Contents): Promise<Buffers> {
  const { equation, tables, layout } = contents;
  const pieces: Piece[] = [];
  for (const range of layout.pieces) pieces.push(await allocatePiece(allocator, range, contents));
  for (const piece of pieces) {
    const damping = new Float32Array(equation.damping.subarray(piece.first, piece.first + piece.count));
    for (const from of [...sourcePieces(equation, piece, pieces), piece]) {
      const { starts, pairs } = linksOf(equation, tables, piece, from);
      piece.passes.push({ from, rows: await allocator.filled(starts, damping), links: await allocator.filled(pairs) });
    }
  }
  const transfer = () => allocator.empty(layout.transferBytes, USAGE.mapRead | USAGE.copyTo);
  return {
    pieces,
    matrices: await allocator.filled(tables.matrices),
    entries: await allocator.filled(tables.entries),
    parameters: await allocator.empty(contents.parameterBytes, USAGE.uniform | USAGE.copyTo),
    readings: await allocator.empty(layout.readingsBytes),
    transfers: [await transfer(), await transfer()],
    spare: await allocator.empty(0),
  };
}

async function allocatePiece(allocator: Allocator, range: NodeRange, { layout, probes }: Contents): Promise<Piece> {
  const registers: GPUBuffer[] = [];
  const bytes = 4 * layout.members * range.count * layout.nodeSize;
  for (let k = 0; k < REGISTERS; k++) registers.push(await allocator.empty(bytes));
  const here = probes.flatMap((node, position) =>
    node >= range.first && node < range.first + range.count ? [node - range.first, position] : [],
  );
  return {
    ...range,
    registers,
    passes: [],
    probes: await allocator.filled(new Uint32Array(here)),
    probeCount: here.length / 2,
  };
}

/** The other pieces from which edges lead into this one. */
function sourcePieces({ edgeStart, edgeSource }: Equation, piece: Piece, pieces: Piece[]): Piece[] {
  const linked = new Uint8Array(pieces.length);
  for (let e = edgeStart[piece.first]; e < edgeStart[piece.first + piece.count]; e++) {
    linked[Math.floor(edgeSource[e] / pieces[0].count)] = 1;
  }
  return pieces.filter((other, k) => linked[k] && other !== piece);
}
