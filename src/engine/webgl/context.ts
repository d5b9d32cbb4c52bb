/// <reference path="./gpu-js.d.ts" />
import type GpuJs from 'gpu.js/dist/gpu-browser.min.js';
import { DeviceLostError, RunError } from '../../errors.js';
import { describeAdapter, namesSoftware } from '../gpu/adapter-name.js';

/** A WebGL2 context that can draw into floats, with gpu.js on it. */
export class Context {
  readonly gl: WebGL2RenderingContext;
  readonly gpuJs: GpuJs;
  readonly description: string;

  /** Undefined when there is no suitable context. gpu.js is fetched only when there is one. */
  static async open(allowSoftware: boolean): Promise<Context | undefined> {
    if (typeof OffscreenCanvas === 'undefined') return undefined;
    const canvas = new OffscreenCanvas(1, 1);
    const gl = canvas.getContext('webgl2', {
      antialias: false,
      depth: false,
      powerPreference: 'high-performance',
      failIfMajorPerformanceCaveat: !allowSoftware,
    });
    if (!gl) return undefined;
    const renderer = gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
    const name = String(gl.getParameter(renderer));
    const software = namesSoftware(name);
    if ((software && !allowSoftware) || !gl.getExtension('EXT_color_buffer_float')) return undefined;
    const gpuJs = new (await importGpuJs())({ mode: 'webgl2', canvas, context: gl });
    return new Context(gl, gpuJs, describeAdapter(name, software));
  }

  private constructor(gl: WebGL2RenderingContext, gpuJs: GpuJs, description: string) {
    this.gl = gl;
    this.gpuJs = gpuJs;
    this.description = description;
  }

  get loss(): DeviceLostError | undefined {
    return this.gl.isContextLost()
      ? new DeviceLostError('The GPU was lost (the browser took the context).')
      : undefined;
  }

  assertAlive(): void {
    const { loss } = this;
    if (loss) throw loss;
  }

  /** Reports what the calls so far ran into, for WebGL itself would go on and return zeros. */
  check(outOfMemory?: () => Error): void {
    const code = this.gl.getError();
    if (code === this.gl.OUT_OF_MEMORY && outOfMemory) throw outOfMemory();
    this.assertAlive();
    if (code) throw new RunError(`WebGL failed with error 0x${code.toString(16)}. Use the cpu backend.`);
  }

  /** Sends the calls so far to the GPU, and resolves when it has done them. */
  async finished(): Promise<void> {
    const { gl } = this;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    while (fence && !gl.isContextLost() && gl.getSyncParameter(fence, gl.SYNC_STATUS) !== gl.SIGNALED) {
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
    gl.deleteSync(fence);
    this.assertAlive();
  }

  async close(): Promise<void> {
    await this.gpuJs.destroy();
    // A browser keeps only some sixteen contexts, and makes room by taking the oldest, in use or not.
    this.gl.getExtension('WEBGL_lose_context')?.loseContext();
  }
}

/** gpu.js claims the global name `GPU`, which is WebGPU's interface; it is given back. */
async function importGpuJs(): Promise<typeof GpuJs> {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'GPU');
  const { default: gpuJs } = await import('gpu.js/dist/gpu-browser.min.js');
  if (original) Object.defineProperty(globalThis, 'GPU', original);
  else Reflect.deleteProperty(globalThis, 'GPU');
  return gpuJs;
}
