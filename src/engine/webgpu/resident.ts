import { type AnyEquation, driveCountOf } from '../../hierarchy/blocks.js';
import type { Batch, Instruction, Readings } from '../backend.js';
import type { Resident } from '../gpu/driver.js';
import { Pace } from '../gpu/pace.js';
import { Allocator } from './allocator.js';
import { allocateBuffers, type Buffers } from './buffers.js';
import type { Connection } from './connection.js';
import { Dispatches, type Span } from './dispatches.js';
import type { Compiler } from './kernels.js';
import { type Layout, planLayout } from './layout.js';
import { fieldVectors, type StageKernel } from './stages/kernel.js';
import { type Grid, MOST_DISPATCHES, ParameterBlock, Submission } from './submission.js';

/** `Stage` in stage.wgsl, up to its fields. */
const STAGE_HEADER_BYTES = 64;
/** A stage that would overrun a submission is cut into slices, but none smaller than this. */
const SMALLEST_SLICE = 4096;

export interface Sizes extends Grid {
  bindingBytes: number;
}

/** A device, its limits and the code compiled for it. */
export interface Host {
  connection: Connection;
  compiler: Compiler;
  sizes: Sizes;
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

  static async load({ connection, compiler, sizes }: Host, kernel: StageKernel, equation: AnyEquation, batch: Batch) {
    const { device } = connection;
    await connection.drain();
    const layout = planLayout(equation, kernel, batch, sizes.bindingBytes);
    const kernels = await compiler.kernels(kernel, layout.pieces.length);
    const alignment = device.limits.minUniformBufferOffsetAlignment;
    const stride = alignment * Math.ceil((STAGE_HEADER_BYTES + 16 * fieldVectors(driveCountOf(equation))) / alignment);
    const parameters = new ParameterBlock(stride, MOST_DISPATCHES + layout.pieces.length);
    const allocator = new Allocator(connection, layout.totalBytes);
    try {
      const contents = { equation, kernel, layout, probes: batch.probes, parameterBytes: parameters.bytes.byteLength };
      const buffers = await allocateBuffers(allocator, contents);
      const { cost, valueSize, packing } = kernel;
      const dispatches = new Dispatches({
        device,
        kernels,
        buffers,
        layout,
        valueSize,
        packing,
        parameterStride: stride,
      });
      return new WebGpuResident({ connection, grid: sizes, layout, cost, allocator, buffers, parameters, dispatches });
    } catch (error) {
      allocator.release();
      throw error;
    }
  }

  private constructor(parts: Parts) {
    this.#parts = parts;
  }

  async write(register: number, member: number, values: Float64Array, first?: number): Promise<void> {
    const { connection, grid, buffers, parameters, dispatches } = this.#parts;
    const { device } = connection;
    const clear = () => {
      const encoder = device.createCommandEncoder();
      for (const { registers, stride } of buffers.pieces) {
        encoder.clearBuffer(registers[register], 4 * member * stride, 4 * stride);
      }
      device.queue.submit([encoder.finish()]);
    };
    if (first === undefined) await connection.checked(clear);
    let done = 0;
    for (const span of this.#spans(member, first ?? 0, values.length)) {
      // The host keeps a copy of each span until the GPU has taken it.
      if (done > 0) await connection.drain();
      await connection.checked(() => {
        device.queue.writeBuffer(buffers.readings, 0, new Float32Array(values.subarray(done, done + span.count)));
        const submission = new Submission(parameters);
        dispatches.write(submission, register, span);
        submission.submit(device, grid, buffers);
      });
      done += span.count;
    }
  }

  async read(register: number, member: number, first = 0, count = Infinity): Promise<Float64Array> {
    const { connection, grid, buffers, parameters, dispatches } = this.#parts;
    const [transfer] = buffers.transfers;
    const spans = [...this.#spans(member, first, count)];
    const values = new Float64Array(spans.reduce((total, span) => total + span.count, 0));
    for (const span of spans) {
      const submit = () => {
        const submission = new Submission(parameters);
        dispatches.read(submission, register, span);
        submission.submit(connection.device, grid, buffers, transfer);
      };
      const at = span.piece.firstReal + span.first - first;
      await connection.fetch(submit, transfer, 4 * span.count, (part) => values.set(part, at));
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
        const result = connection.fetch(submit, transfer, submission.transferBytes, (values) => {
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

  /** Cuts a range of a member's state into spans that each lie in one piece and fit the readings. */
  *#spans(member: number, start: number, count: number): Generator<Span> {
    const { buffers, layout } = this.#parts;
    const most = layout.readingsBytes / 4;
    for (const piece of buffers.pieces) {
      const end = Math.min(piece.reals, start + count - piece.firstReal);
      for (let first = Math.max(0, start - piece.firstReal); first < end; first += most) {
        yield { piece, member, first, count: Math.min(most, end - first) };
      }
    }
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
        const threads = layout.members * piece.threads;
        for (const pass of piece.passes) {
          for (let first = 0; first < threads; ) {
            const count = Math.min(threads - first, Math.max(Math.floor(this.#pace.budget / cost), SMALLEST_SLICE));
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
}
