/// <reference path="./wgsl-preprocessor.d.ts" />
import { wgsl } from 'wgsl-preprocessor/wgsl-preprocessor.js';
import densitySource from '../../../shaders/density.wgsl?raw';
import ketSource from '../../../shaders/ket.wgsl?raw';
import measureSource from '../../../shaders/measure.wgsl?raw';
import recordSource from '../../../shaders/record.wgsl?raw';
import stageSource from '../../../shaders/stage.wgsl?raw';
import type { Variant } from '../gpu/tables.js';
import { COMPUTE_STAGE, type Connection } from './connection.js';

/** A whole number of warps or wavefronts everywhere, and within the limit of every device. */
export const DEFAULT_WORKGROUP_SIZE = 128;

/** A compiled shader. Binding 0 holds its parameters; then come the buffers it reads, then those it writes. */
export interface Kernel {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

export type Kernels = Record<'stage' | 'record' | 'measure', Kernel>;

/** The four-vectors of `Stage.fields` in stage.wgsl. */
export function fieldVectors({ drives }: Variant): number {
  return Math.ceil((1 + drives) / 4);
}

/** Compiles each variant once for a device. */
export class Compiler {
  readonly #connection: Connection;
  readonly #workgroupSize: number;
  readonly #compiled = new Map<string, Promise<Kernel>>();

  constructor(connection: Connection, workgroupSize: number) {
    this.#connection = connection;
    this.#workgroupSize = workgroupSize;
  }

  async kernels(variant: Variant): Promise<Kernels> {
    const source = stageSource + (variant.ket ? ketSource : densitySource);
    const code = preprocess(source, { ...variant, fieldVectors: fieldVectors(variant) });
    const [stage, record, measure] = await Promise.all([
      this.kernel(code, { reads: 6, writes: 2 }),
      this.kernel(recordSource, { reads: 2, writes: 1 }),
      this.kernel(measureSource, { reads: 1, writes: 1 }),
    ]);
    return { stage, record, measure };
  }

  kernel(code: string, buffers: BufferCounts, constants: Record<string, number> = {}): Promise<Kernel> {
    const key = JSON.stringify(constants) + code;
    const kernel = this.#compiled.get(key) ?? this.#compile(code, buffers, constants);
    this.#compiled.set(key, kernel);
    return kernel;
  }

  async #compile(code: string, { reads, writes }: BufferCounts, constants: Record<string, number>): Promise<Kernel> {
    const connection = this.#connection;
    const { device } = connection;
    const buffers: GPUBufferBindingLayout[] = [
      { type: 'uniform', hasDynamicOffset: true },
      ...Array(reads).fill({ type: 'read-only-storage' }),
      ...Array(writes).fill({ type: 'storage' }),
    ];
    const { module, layout } = await connection.checked(() => ({
      module: device.createShaderModule({ code }),
      layout: device.createBindGroupLayout({
        entries: buffers.map((buffer, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer })),
      }),
    }));
    const pipeline = device.createComputePipelineAsync({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module, entryPoint: 'main', constants: { WORKGROUP_SIZE: this.#workgroupSize, ...constants } },
    });
    return { pipeline: await connection.settled(pipeline), layout };
  }
}

interface BufferCounts {
  reads: number;
  writes: number;
}

/** The preprocessor takes a tagged template, so the file is cut at each placeholder to look like one. */
function preprocess(source: string, values: Record<string, number | boolean>): string {
  const parts = source.split(/\$\{(\w+)\}/);
  const names = parts.filter((_, k) => k % 2 === 1);
  return wgsl(
    parts.filter((_, k) => k % 2 === 0),
    ...names.map((name) => values[name]),
  );
}

export function bindGroupOf(
  device: GPUDevice,
  { layout }: Kernel,
  parameters: GPUBufferBinding,
  buffers: GPUBuffer[],
): GPUBindGroup {
  const resources = [parameters, ...buffers.map((buffer) => ({ buffer }))];
  return device.createBindGroup({ layout, entries: resources.map((resource, binding) => ({ binding, resource })) });
}
