import type { Stage } from '../backend.js';
import type { Buffers, Pass, Piece } from './buffers.js';
import { bindGroupOf, type Kernel, type Kernels } from './kernels.js';
import type { Layout } from './layout.js';
import type { Submission } from './submission.js';

/** `baseFrom` and `sumMode` in stage.wgsl. */
const BASE = { none: 0, apart: 1, output: 2, sum: 3 };
const SUM = { none: 0, replace: 1, keep: 2 };

/** Enough to fill any GPU, and few enough that their atomic writes cost nothing. */
const MEASURING_THREADS = 2 ** 16;

/** Turns instructions into dispatches. Each combination of buffers gets its bind group once. */
export class Dispatches {
  readonly #device: GPUDevice;
  readonly #kernels: Kernels;
  readonly #buffers: Buffers;
  readonly #layout: Layout;
  readonly #parameterStride: number;
  readonly #bindGroups = new Map<Pass | Piece, Map<string, GPUBindGroup>>();

  constructor(device: GPUDevice, kernels: Kernels, buffers: Buffers, layout: Layout, parameterStride: number) {
    this.#device = device;
    this.#kernels = kernels;
    this.#buffers = buffers;
    this.#layout = layout;
    this.#parameterStride = parameterStride;
  }

  /** Reals in one register of a piece. */
  elements(piece: Piece): number {
    return this.#layout.members * piece.count * this.#layout.nodeSize;
  }

  /**
   * Elements `first` to `end` of one pass of a stage. The first pass into a piece adds the base and each later one adds
   * to the output so far; the last, from the piece itself, has the local terms and the sum.
   */
  stage(submission: Submission, stage: Stage, piece: Piece, pass: Pass, first: number, end: number): void {
    const own = pass.from === piece;
    const { base, baseWeight } = pass === piece.passes[0] ? stage : { base: stage.output, baseWeight: 1 };
    const sum = own ? stage.sum : undefined;
    const baseFrom = baseSource(base, baseWeight, stage.output, sum?.register);
    const { stage: kernel } = this.#kernels;
    const key = `${stage.input} ${stage.output} ${baseFrom === BASE.apart && base} ${sum?.register}`;
    const bindings = this.#bind(pass, key, kernel, () => {
      const { matrices, entries, spare } = this.#buffers;
      const input = pass.from.registers[stage.input];
      const read = [input, baseFrom === BASE.apart ? piece.registers[base] : input];
      const written = [piece.registers[stage.output], sum ? piece.registers[sum.register] : spare];
      return [...read, matrices, entries, pass.rows, pass.links, ...written];
    });
    const sumMode = sum ? (sum.keep ? SUM.keep : SUM.replace) : SUM.none;
    submission.add(kernel, bindings, end - first, {
      integers: [first, end, piece.count, pass.from.count, Number(own), baseFrom, sumMode],
      floats: [stage.scale, stage.shift, baseWeight, sum?.input ?? 0, sum?.output ?? 0, 1, ...(stage.fields ?? [])],
    });
  }

  record(submission: Submission, register: number): void {
    const { members, nodeSize, recordSize } = this.#layout;
    const { record: kernel } = this.#kernels;
    const offset = submission.expect('record', recordSize);
    for (const piece of this.#buffers.pieces) {
      if (piece.probeCount === 0) continue;
      const buffers = () => [piece.registers[register], piece.probes, this.#buffers.readings];
      const threads = members * piece.probeCount * nodeSize;
      submission.add(kernel, this.#bind(piece, `record ${register}`, kernel, buffers), threads, {
        integers: [threads, offset, piece.count, nodeSize, piece.probeCount, recordSize / (members * nodeSize)],
      });
      submission.work += threads;
    }
  }

  measure(submission: Submission, register: number): void {
    const { measure: kernel } = this.#kernels;
    const offset = submission.expect('measure', 1);
    for (const piece of this.#buffers.pieces) {
      const buffers = () => [piece.registers[register], this.#buffers.readings];
      const elements = this.elements(piece);
      const threads = Math.min(Math.ceil(elements / 16), MEASURING_THREADS);
      submission.add(kernel, this.#bind(piece, `measure ${register}`, kernel, buffers), threads, {
        integers: [threads, offset, elements],
      });
      submission.work += elements;
    }
  }

  #bind(owner: Pass | Piece, key: string, kernel: Kernel, buffers: () => GPUBuffer[]): GPUBindGroup {
    const groups = this.#bindGroups.get(owner) ?? new Map<string, GPUBindGroup>();
    let group = groups.get(key);
    if (!group) {
      const parameters = { buffer: this.#buffers.parameters, size: this.#parameterStride };
      group = bindGroupOf(this.#device, kernel, parameters, buffers());
      this.#bindGroups.set(owner, groups.set(key, group));
    }
    return group;
  }
}

function baseSource(base: number, weight: number, output: number, sum: number | undefined): number {
  if (weight === 0) return BASE.none;
  if (base === output) return BASE.output;
  return base === sum ? BASE.sum : BASE.apart;
}
