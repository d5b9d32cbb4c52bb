import type { Equation } from '../../hierarchy/equation.js';
import type { Batch, Instruction, Readings } from '../backend.js';
import type { Resident } from '../gpu/driver.js';
import { Pace } from '../gpu/pace.js';
import { tablesOf } from '../gpu/tables.js';
import { Allocator, allocateBuffers, type Buffers } from './buffers.js';
import { type Connection, MAP_READ } from './connection.js';
import { Dispatches } from './dispatches.js';
import { type Compiler, fieldVectors } from './kernels.js';
import { type Layout, planLayout } from './layout.js';
import { type Grid, MOST_DISPATCHES, ParameterBlock, Submission } from './submission.js';

/** `Stage` in stage.wgsl, up to its fields. */
const STAGE_HEADER_BYTES = 48;
/** A stage that would overrun a submission is cut into slices, but none smaller than this. */
const SMALLEST_SLICE = 4096;

export interface Sizes extends Grid {
  bindingBytes: number;
}

interface Parts {
  connection: Connection;
  grid: Grid;
  layout: Layout;
  cost: number;
  allocator: Allocator;
  buffers: Buffers;
  parameters: ParameterBlock;
  dispatches: Dispatches;
}

/** An equation and its registers in buffers. */
export class WebGpuResident implements Resident {
  readonly #parts: Parts;
  readonly #pace = new Pace();

  static async load(connection: Connection, compiler: Compiler, sizes: Sizes, equation: Equation, batch: Batch) {
    const { device } = connection;
    // The buffers of the last equation give their memory back only once a later submission is done.
    device.queue.submit([device.createCommandEncoder().finish()]);
    await connection.settled(device.queue.onSubmittedWorkDone());
    const tables = tablesOf(equation);
    const layout = planLayout(equation, tables, batch, sizes.bindingBytes);
    const kernels = await compiler.kernels(tables.variant);
    const alignment = device.limits.minUniformBufferOffsetAlignment;
    const stride = alignment * Math.ceil((STAGE_HEADER_BYTES + 16 * fieldVectors(tables.variant)) / alignment);
    const parameters = new ParameterBlock(stride, MOST_DISPATCHES + layout.pieces.length);
    const allocator = new Allocator(connection, layout.totalBytes);
    try {
      const contents = { equation, tables, layout, probes: batch.probes, parameterBytes: parameters.bytes.byteLength };
      const buffers = await allocateBuffers(allocator, contents);
      const dispatches = new Dispatches(device, kernels, buffers, layout, stride);
      const { cost } = tables;
      return new WebGpuResident({ connection, grid: sizes, layout, cost, allocator, buffers, parameters, dispatches });
    } catch (error) {
      allocator.release();
      throw error;
    }
  }

  private constructor(parts: Parts) {
    this.#parts = parts;
  }

  async write(register: number, member: number, values: Float64Array): Promise<void> {
    const { connection, buffers, layout } = this.#parts;
    const { device } = connection;
    await connection.checked(() => {
      const encoder = device.createCommandEncoder();
      for (const { registers, first, count } of buffers.pieces) {
        const size = count * layout.nodeSize;
        const given = new Float32Array(values.subarray(first * layout.nodeSize, first * layout.nodeSize + size));
        const offset = 4 * member * size;
        if (given.length > 0) device.queue.writeBuffer(registers[register], offset, given);
        encoder.clearBuffer(registers[register], offset + given.byteLength, 4 * (size - given.length));
      }
      device.queue.submit([encoder.finish()]);
    });
  }

  async read(register: number, member: number): Promise<Float64Array> {
    const { connection, buffers, layout } = this.#parts;
    const { device } = connection;
    const [transfer] = buffers.transfers;
    const values = new Float64Array(buffers.pieces.reduce((nodes, { count }) => nodes + count, 0) * layout.nodeSize);
    for (const { registers, first, count } of buffers.pieces) {
      const pieceBytes = 4 * count * layout.nodeSize;
      for (let done = 0; done < pieceBytes; done += layout.transferBytes) {
        const bytes = Math.min(layout.transferBytes, pieceBytes - done);
        const copy = () => {
          const encoder = device.createCommandEncoder();
          encoder.copyBufferToBuffer(registers[register], member * pieceBytes + done, transfer, 0, bytes);
          device.queue.submit([encoder.finish()]);
        };
        await this.#fetch(copy, transfer, bytes, (part) => values.set(part, first * layout.nodeSize + done / 4));
      }
    }
    return values;
  }

  /** Keeps two submissions in flight, so that the GPU starts the next while the host reads the last. */
  async execute(program: Instruction[], signal?: AbortSignal): Promise<Readings> {
    const { connection, grid, buffers } = this.#parts;
    const results: Promise<Readings>[] = [];
    try {
      signal?.throwIfAborted();
      for (const submission of this.#submissions(program)) {
        await results.at(-2);
        signal?.throwIfAborted();
        const transfer = buffers.transfers[results.length % 2];
        const submit = () => submission.submit(connection.device, grid, buffers, transfer);
        const sent = performance.now();
        const result = this.#fetch(submit, transfer, submission.transferBytes, (values) => {
          this.#pace.finished(submission.work, performance.now() - sent);
          return submission.unpack(values);
        });
        // A failure is thrown when its turn comes.
        result.catch(() => {});
        results.push(result);
      }
      const parts = await Promise.all(results);
      signal?.throwIfAborted();
      return { records: parts.flatMap((part) => part.records), magnitudes: parts.flatMap((part) => part.magnitudes) };
    } finally {
      await Promise.allSettled(results.slice(-2));
    }
  }

  release(): void {
    this.#parts.allocator.release();
  }

  /** Cuts a program into submissions. They share their parameter block: each must be submitted before the next is made. */
  *#submissions(program: Instruction[]): Generator<Submission> {
    const { buffers, layout, cost, parameters, dispatches } = this.#parts;
    let submission = new Submission(parameters);
    const lacksRoom = (work: number, readings: number) =>
      submission.dispatches >= MOST_DISPATCHES ||
      submission.readingsBytes + 4 * readings > layout.readingsBytes ||
      (submission.work > 0 && submission.work + work > this.#pace.budget);
    function* flush() {
      yield submission;
      submission = new Submission(parameters);
    }

    for (const instruction of program) {
      if (instruction.op !== 'stage') {
        if (lacksRoom(0, instruction.op === 'record' ? layout.recordSize : 1)) yield* flush();
        dispatches[instruction.op](submission, instruction.register);
        continue;
      }
      for (const piece of buffers.pieces) {
        const elements = dispatches.elements(piece);
        for (const pass of piece.passes) {
          for (let first = 0; first < elements; ) {
            const count = Math.min(elements - first, Math.max(Math.floor(this.#pace.budget / cost), SMALLEST_SLICE));
            if (lacksRoom(count * cost, 0)) yield* flush();
            dispatches.stage(submission, instruction, piece, pass, first, first + count);
            submission.work += count * cost;
            first += count;
          }
        }
      }
    }
    yield submission;
  }

  /** Submits work that fills a transfer buffer, and hands what arrives to `use`. */
  async #fetch<T>(submit: () => void, transfer: GPUBuffer, bytes: number, use: (values: Float32Array) => T) {
    const { connection } = this.#parts;
    const checked = connection.checked(submit);
    const used = transfer
      .mapAsync(MAP_READ, 0, bytes)
      .then(() => use(new Float32Array(transfer.getMappedRange(0, bytes))));
    try {
      const [, result] = await Promise.all([checked, connection.settled(used)]);
      connection.assertAlive();
      return result;
    } finally {
      if (!connection.loss) transfer.unmap();
    }
  }
}
