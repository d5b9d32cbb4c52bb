/** The part of gpu.js's browser bundle that is used. Its own declarations cover only its Node entry. */
declare module 'gpu.js/dist/gpu-browser.min.js' {
  export type ArgumentType = 'Integer' | 'Float';

  export interface KernelSettings {
    output: [number];
    pipeline: true;
    precision: 'single';
    tactic: 'precision';
    returnType: 'Number';
    argumentTypes: ArgumentType[];
    nativeFunctions: { name: string; source: string; argumentTypes: object; returnType: 'Number' }[];
  }

  export interface Kernel {
    (...values: number[]): unknown;
    build(...values: number[]): void;
    readonly program: WebGLProgram;
    readonly framebuffer: WebGLFramebuffer;
  }

  export default class GpuJs {
    constructor(settings: { mode: 'webgl2'; canvas: OffscreenCanvas; context: WebGL2RenderingContext });
    createKernel(source: string, settings: KernelSettings): Kernel;
    destroy(): Promise<void>;
  }
}
