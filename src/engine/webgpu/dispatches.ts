import type { Stage } from '../backend.js';
import type { Buffers, Pass, Piece } from './buffers.js';
import { bindGroupOf, type Kernel, type Kernels } from './kernels.js';
import type { Layout } from './layout.js';
import type { StageKernel } from './stages/kernel.js';
import type { Submission } from './submission.js';

/** `baseFrom` and `sumMode` in stage.wgsl. */
export const BASE = { none: 0, apart: 1, output: 2, sum: 3 };
const SUM = { none: 0, replace: 1, keep: 2 };
/** `mode` in copy.wgsl. */
const COPY = { read: 0, write: 1, record: 2 };

/** Enough to fill any GPU, and few enough that their atomic writes cost nothing. */
const MEASURING_THREADS = 2 ** 16;

interface Parts extends Pick<StageKernel, 'valueSize' | 'packing'> {
  device: GPUDevice;
  kernels: Kernels;
  buffers: Buffers;
  layout: Layout;
  parameterStride: number;
}

/** Reals of one member in one piece, counted in the host's order from the start of the piece. */
export interface Span {
  piece: Piece;
  member: number;
  first: number;
  count: number;
}

/** Turns instructions into dispatches. Each combination of buffers gets its bind group once. */
export class Dispatches {
  readonly #parts: Parts;
  readonly #bindGroups = new Map<Pass | Piece, Map<string, GPUBindGroup>>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /**
   * Threads `first` to `end` of one pass of a stage. The first pass into a piece adds the base and each later one adds
   * to the output so far; the last, from the piece itself, has the local terms and the sum.
   */
  stage(submission: Submission, stage: Stage, piece: Piece, pass: Pass, first: number, end: number): void {
    const own = pass.from === piece;
    const { base, baseWeight } = pass === piece.passes[0] ? stage : { base: stage.output, baseWeight: 1 };
    const sum = own ? stage.sum : undefined;
    const baseFrom = baseSource(base, baseWeight, stage.output, sum?.register);
    const { kernels, valueSize } = this.#parts;
    const kernel = own ? kernels.stage : kernels.across;
    const key = `${stage.input} ${stage.output} ${baseFrom === BASE.apart && base} ${sum?.register}`;
    const bindings = this.#bind(pass, key, kernel, () => {
      const { matrices, entries, spare } = this.#parts.buffers;
      const input = pass.from.registers[stage.input];
      const read = [input, baseFrom === BASE.apart ? piece.registers[base] : input];
      const written = [piece.registers[stage.output], sum ? piece.registers[sum.register] : spare];
      return [...read, matrices, entries, pass.rows, pass.links, ...written];
    });
    const strides = [piece.stride / valueSize, pass.from.stride / valueSize];
    const shape = [first, end, piece.threads, piece.count, ...strides];
    submission.add(
      kernel,
      bindings,
      end - first,
      stageParameters({ ...stage, baseWeight, sum }, shape, baseFrom, piece.offsets),
    );
  }

  record(submission: Submission, register: number): void {
    const { members, recordSize } = this.#parts.layout;
    const offset = submission.expect('record', recordSize);
    for (const piece of this.#parts.buffers.pieces) {
      const span = { piece, member: 0, first: 0, count: piece.probedReals };
      if (span.count > 0) this.#copy(submission, 'record', register, span, members, offset);
    }
  }

  /** Puts a span at the start of the readings. */
  read(submission: Submission, register: number, span: Span): void {
    this.#copy(submission, 'read', register, span, 1, submission.expect('record', span.count));
  }

  /** Takes a span from the start of the readings. */
  write(submission: Submission, register: number, span: Span): void {
    this.#copy(submission, 'write', register, span, 1, 0);
  }

  measure(submission: Submission, register: number): void {
    const { measure: kernel } = this.#parts.kernels;
    const offset = submission.expect('measure', 1);
    for (const piece of this.#parts.buffers.pieces) {
      const buffers = () => [piece.registers[register], this.#parts.buffers.readings];
      const elements = this.#parts.layout.members * piece.stride;
      const threads = Math.min(Math.ceil(elements / 16) || 1, MEASURING_THREADS);
      submission.add(kernel, this.#bind(piece, `measure ${register}`, kernel, buffers), threads, {
        integers: [threads, offset, elements],
      });
      submission.work += elements;
    }
  }

  #copy(
    submission: Submission,
    mode: keyof typeof COPY,
    register: number,
    span: Span,
    members: number,
    offset: number,
  ) {
    const { kernels, buffers, layout, packing } = this.#parts;
    const { piece, member, first, count } = span;
    const bound = () => [buffers.places, piece.probes, piece.registers[register], buffers.readings];
    const threads = members * count;
    const origins = [member * piece.stride, piece.stride, offset, layout.recordSize / layout.members];
    const tiles = [packing.places.length, packing.lanes, packing.tileSize];
    submission.add(kernels.copy, this.#bind(piece, `copy ${register}`, kernels.copy, bound), threads, {
      integers: [threads, COPY[mode], count, first, ...origins, ...tiles],
    });
    submission.work += threads;
  }

  #bind(owner: Pass | Piece, key: string, kernel: Kernel, buffers: () => GPUBuffer[]): GPUBindGroup {
    const groups = this.#bindGroups.get(owner) ?? new Map<string, GPUBindGroup>();
    let group = groups.get(key);
    if (!group) {
      const parameters = { buffer: this.#parts.buffers.parameters, size: this.#parts.parameterStride };
      group = bindGroupOf(this.#parts.device, kernel, parameters, buffers());
      this.#bindGroups.set(owner, groups.set(key, group));
    }
    return group;
  }
}

/** `Stage` of stage.wgsl. `shape` is its first six integers. */
export function stageParameters(stage: Stage, shape: number[], baseFrom: number, offsets: number[]) {
  const { scale, shift, baseWeight, sum, fields = [] } = stage;
  const sumMode = sum ? (sum.keep ? SUM.keep : SUM.replace) : SUM.none;
  return {
    integers: [...shape, baseFrom, sumMode, ...offsets],
    // The fields start at a multiple of 16 bytes.
    floats: [scale, shift, baseWeight, sum?.input ?? 0, sum?.output ?? 0, 0, 1, ...fields],
  };
}

function baseSource(base: number, weight: number, output: number, sum: number | undefined): number {
  if (weight === 0) return BASE.none;
  if (base === output) return BASE.output;
  return base === sum ? BASE.sum : BASE.apart;
}
