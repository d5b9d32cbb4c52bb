import copySource from '../../../shaders/copy.wgsl?raw';
import measureSource from '../../../shaders/measure.wgsl?raw';
import aloneSource from '../../../shaders/stage-alone.wgsl?raw';
import { COMPUTE_STAGE, type Connection } from './connection.js';
import type { StageKernel } from './stages/kernel.js';

/** A whole number of warps or wavefronts everywhere, and within the limit of every device. */
export const DEFAULT_WORKGROUP_SIZE = 128;

/** A compiled shader. Binding 0 holds its parameters. */
export interface Kernel {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

/** `across` is the stage for edges from another piece. */
export type Kernels = Record<'stage' | 'across' | 'copy' | 'measure', Kernel>;

/** How each further buffer is bound. */
type Binding = GPUBufferBindingType;
export const READ: Binding = 'read-only-storage';
export const WRITTEN: Binding = 'storage';

/** Compiles each variant once for a device. */
export class Compiler {
  readonly #connection: Connection;
  readonly #workgroupSize: number;
  readonly #compiled = new Map<string, Promise<Kernel>>();

  constructor(connection: Connection, workgroupSize: number) {
    this.#connection = connection;
    this.#workgroupSize = workgroupSize;
  }

  async kernels({ code, uniformMatrices }: StageKernel, pieces: number): Promise<Kernels> {
    const bindings: Binding[] = [READ, READ, uniformMatrices ? 'uniform' : READ, READ, READ, READ, WRITTEN, WRITTEN];
    const [stage, across, copy, measure] = await Promise.all([
      this.kernel(code + aloneSource, bindings, { OWN: 1 }),
      this.kernel(code + aloneSource, bindings, { OWN: Number(pieces === 1) }),
      this.kernel(copySource, [READ, READ, WRITTEN, WRITTEN]),
      this.kernel(measureSource, [READ, WRITTEN]),
    ]);
    return { stage, across, copy, measure };
  }

  kernel(code: string, buffers: Binding[], constants: Record<string, number> = {}): Promise<Kernel> {
    const key = JSON.stringify(constants) + code;
    const kernel = this.#compiled.get(key) ?? this.#compile(code, buffers, constants);
    this.#compiled.set(key, kernel);
    return kernel;
  }

  async #compile(code: string, bindings: Binding[], constants: Record<string, number>): Promise<Kernel> {
    const connection = this.#connection;
    const { device } = connection;
    const buffers: GPUBufferBindingLayout[] = [
      { type: 'uniform', hasDynamicOffset: true },
      ...bindings.map((type) => ({ type })),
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

export function bindGroupOf(
  device: GPUDevice,
  { layout }: Kernel,
  parameters: GPUBufferBinding,
  buffers: GPUBuffer[],
): GPUBindGroup {
  const resources = [parameters, ...buffers.map((buffer) => ({ buffer }))];
  return device.createBindGroup({ layout, entries: resources.map((resource, binding) => ({ binding, resource })) });
}
