import type { Readings } from '../backend.js';
import type { Buffers } from './buffers.js';
import type { Kernel } from './kernels.js';

/** A GPU takes some microseconds to start a dispatch, however small. */
export const MOST_DISPATCHES = 2048;

/** How threads are grouped for dispatch. */
export interface Grid {
  workgroupSize: number;
  workgroupsPerDimension: number;
}

/** A shader's parameter struct: its integers, then its floats. */
interface Parameters {
  integers: number[];
  floats?: number[];
}

/** Host memory for the parameters of one submission, a fixed stride apart. */
export class ParameterBlock {
  readonly stride: number;
  readonly bytes: ArrayBuffer;
  readonly #integers: Uint32Array;
  readonly #floats: Float32Array;

  constructor(stride: number, dispatches: number) {
    this.stride = stride;
    this.bytes = new ArrayBuffer(stride * dispatches);
    this.#integers = new Uint32Array(this.bytes);
    this.#floats = new Float32Array(this.bytes);
  }

  set(index: number, { integers, floats = [] }: Parameters): void {
    const first = (index * this.stride) / 4;
    this.#integers.set(integers, first);
    this.#floats.set(floats, first + integers.length);
  }
}

/** The workgroups along x and y that cover so many threads. One dimension alone ends at 65,535. */
export function workgroupsFor(threads: number, grid: Grid): [number, number] {
  const groups = Math.ceil(threads / grid.workgroupSize);
  const y = Math.ceil(groups / grid.workgroupsPerDimension);
  return [Math.ceil(groups / y), y];
}

/** Dispatches that go to the GPU together, and the readings that they will leave. */
export class Submission {
  /** In products, as `StageKernel.cost` is. */
  work = 0;
  readingsBytes = 0;
  readonly #parameters: ParameterBlock;
  readonly #dispatches: { kernel: Kernel; bindings: GPUBindGroup; threads: number }[] = [];
  readonly #expected: Expected[] = [];

  constructor(parameters: ParameterBlock) {
    this.#parameters = parameters;
  }

  get dispatches(): number {
    return this.#dispatches.length;
  }

  add(kernel: Kernel, bindings: GPUBindGroup, threads: number, parameters: Parameters): void {
    this.#parameters.set(this.dispatches, parameters);
    this.#dispatches.push({ kernel, bindings, threads });
  }

  /** Reserves so many reals of the readings, and returns the index of the first. */
  expect(op: 'record' | 'measure', size: number): number {
    const offset = this.readingsBytes / 4;
    this.#expected.push({ op, offset, size });
    this.readingsBytes += 4 * size;
    return offset;
  }

  /** Something is always copied, since mapping it is how the host learns that the submission is done. */
  get transferBytes(): number {
    return Math.max(this.readingsBytes, 4);
  }

  /** Without a transfer buffer, the readings are what the host wrote there, and nothing comes back. */
  submit(device: GPUDevice, grid: Grid, buffers: Buffers, transfer?: GPUBuffer): void {
    const { bytes, stride } = this.#parameters;
    if (this.dispatches > 0) device.queue.writeBuffer(buffers.parameters, 0, bytes, 0, this.dispatches * stride);
    const encoder = device.createCommandEncoder();
    if (transfer) encoder.clearBuffer(buffers.readings, 0, this.transferBytes);
    const pass = encoder.beginComputePass();
    for (const [k, { kernel, bindings, threads }] of this.#dispatches.entries()) {
      if (kernel !== this.#dispatches[k - 1]?.kernel) pass.setPipeline(kernel.pipeline);
      pass.setBindGroup(0, bindings, [k * stride]);
      pass.dispatchWorkgroups(...workgroupsFor(threads, grid));
    }
    pass.end();
    if (transfer) encoder.copyBufferToBuffer(buffers.readings, 0, transfer, 0, this.transferBytes);
    device.queue.submit([encoder.finish()]);
  }

  /** Sorts what was read back into records and magnitudes. */
  unpack(values: Float32Array): Readings {
    const readings: Readings = { records: [], magnitudes: [] };
    for (const expected of this.#expected) addReading(readings, values, expected);
    return readings;
  }
}

/** Where an instruction leaves its result in the readings. */
export interface Expected {
  op: 'record' | 'measure';
  offset: number;
  size: number;
}

export function addReading(readings: Readings, values: Float32Array, { op, offset, size }: Expected): void {
  if (op === 'record') readings.records.push(new Float64Array(values.subarray(offset, offset + size)));
  else readings.magnitudes.push(Number.isNaN(values[offset]) ? Infinity : values[offset]);
}
