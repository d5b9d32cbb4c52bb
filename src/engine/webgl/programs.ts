import type { ArgumentType, Kernel } from 'gpu.js/dist/gpu-browser.min.js';
import measureSource from '../../../shaders/webgl/measure.glsl?raw';
import recordSource from '../../../shaders/webgl/record.glsl?raw';
import stageSource from '../../../shaders/webgl/stage.glsl?raw';
import sumSource from '../../../shaders/webgl/sum.glsl?raw';
import texelsSource from '../../../shaders/webgl/texels.glsl?raw';
import { RunError } from '../../errors.js';
import type { Variant } from '../gpu/tables.js';
import type { Context } from './context.js';
import type { Texture } from './textures.js';

interface Draw {
  target: Texture;
  /** The row of the target that holds element 0. */
  firstRow?: number;
  /** The rows to draw; all of them by default. */
  rows?: { first: number; count: number };
  /** By the name of their sampler. */
  textures: Record<string, Texture>;
  /** The arguments of the shader's function. */
  values: number[];
  fields?: number[];
}

/**
 * One function of shaders/webgl as a gpu.js kernel. gpu.js compiles it, passes its arguments and draws. The textures are
 * bound here, because gpu.js allocates a new one for every call whose result outlives the next.
 */
export class Program {
  readonly #gl: WebGL2RenderingContext;
  readonly #kernel: Kernel;
  readonly #uniforms = new Map<string, WebGLUniformLocation | null>();

  constructor(context: Context, name: string, source: string) {
    const parameters = parametersOf(name, source);
    const list = Object.keys(parameters).join(', ');
    const argumentTypes = Object.values(parameters);
    // GLSL allows other characters than ASCII not even in comments.
    const code = (texelsSource + source).replace(/\/\/.*/g, '');
    this.#gl = context.gl;
    try {
      this.#kernel = context.gpuJs.createKernel(`function (${list}) { return ${name}(${list}); }`, {
        output: [1],
        pipeline: true,
        precision: 'single',
        tactic: 'precision',
        returnType: 'Number',
        argumentTypes,
        nativeFunctions: [{ name, source: code, argumentTypes: parameters, returnType: 'Number' }],
      });
      this.#kernel.build(...argumentTypes.map(() => 0));
    } catch (error) {
      context.assertAlive();
      throw new RunError(`WebGL failed: ${String(error).trim().split('\n')[0]}. Use the cpu backend.`);
    }
    // gpu.js clips to its own output, which is not the target here.
    context.gl.disable(context.gl.SCISSOR_TEST);
  }

  draw({ target, firstRow = 0, rows = { first: 0, count: target.rows }, textures, values, fields }: Draw): void {
    const gl = this.#gl;
    gl.useProgram(this.#kernel.program);
    for (const [unit, [name, { handle }]] of Object.entries(textures).entries()) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, handle);
      gl.uniform1i(this.#uniform(name), unit);
    }
    gl.uniform1i(this.#uniform('widthBits'), Math.log2(target.width));
    gl.uniform1i(this.#uniform('firstRow'), firstRow);
    if (fields) gl.uniform1fv(this.#uniform('fields'), fields);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.#kernel.framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target.handle, 0);
    gl.viewport(0, rows.first, target.width, rows.count);
    this.#kernel(...values);
  }

  /** An attached texture keeps its memory even after it is deleted. */
  detach(): void {
    const gl = this.#gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.#kernel.framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, null, 0);
  }

  #uniform(name: string): WebGLUniformLocation | null {
    if (!this.#uniforms.has(name)) this.#uniforms.set(name, this.#gl.getUniformLocation(this.#kernel.program, name));
    return this.#uniforms.get(name) ?? null;
  }
}

export type Programs = Record<'stage' | 'sum' | 'record' | 'measure', Program>;

/** Compiles each variant once for a context. */
export class Compiler {
  readonly #context: Context;
  readonly #compiled = new Map<string, Program>();

  constructor(context: Context) {
    this.#context = context;
  }

  programs(variant: Variant): Programs {
    const { dimension, ...others } = variant;
    const macros = Object.entries({ n: dimension, ...others }).map(
      ([name, value]) => `#define ${name.replace(/[A-Z]/g, '_$&').toUpperCase()} ${Number(value)}\n`,
    );
    return {
      stage: this.program('stage', macros.join('') + stageSource),
      sum: this.program('sum', sumSource),
      record: this.program('record', recordSource),
      measure: this.program('measure', measureSource),
    };
  }

  program(name: string, source: string): Program {
    const program = this.#compiled.get(source) ?? new Program(this.#context, name, source);
    this.#compiled.set(source, program);
    return program;
  }
}

/** The parameters of a GLSL function, as gpu.js names their types. */
function parametersOf(name: string, source: string): Record<string, ArgumentType> {
  const list = new RegExp(`^float ${name}\\((.*)\\)`, 'm').exec(source)?.[1] ?? '';
  const declarations = [...list.matchAll(/(int|float) (\w+)/g)];
  return Object.fromEntries(declarations.map(([, type, key]) => [key, type === 'int' ? 'Integer' : 'Float']));
}
