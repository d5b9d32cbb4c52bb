import { TooLargeError } from '../../errors.js';
import { describeBytes } from '../footprint.js';
import { outOfMemory } from '../gpu/memory.js';
import type { Context } from './context.js';

/** An array on the GPU, stored row after row. */
export interface Texture {
  handle: WebGLTexture;
  width: number;
  rows: number;
}

const NARROWEST = 16;
/** The most texels that are read back at once. Each arrives as four floats. */
const READ_TEXELS = 2 ** 20;

/** The textures of one loaded equation. They share a width, so that the shaders need one rule to find an element. */
export class Textures {
  readonly width: number;
  readonly #context: Context;
  readonly #neededBytes: number;
  readonly #framebuffer: WebGLFramebuffer;
  readonly #all: Texture[] = [];
  #grantedBytes = 0;

  /** `longest` is the length of the longest array. */
  constructor(context: Context, longest: number, neededBytes: number) {
    const { gl } = context;
    const side = Math.min(gl.getParameter(gl.MAX_TEXTURE_SIZE), ...gl.getParameter(gl.MAX_VIEWPORT_DIMS), 2 ** 15);
    context.assertAlive();
    this.width = Math.max(NARROWEST, 2 ** Math.ceil(Math.log2(longest) / 2));
    if (this.width > side) {
      throw new TooLargeError(
        'hierarchy',
        `it needs a texture of ${describeBytes(4 * longest)}, and this device allows ${describeBytes(4 * side * side)}`,
        'Lower the depth, or use the webgpu or the cpu backend',
      );
    }
    this.#context = context;
    this.#neededBytes = neededBytes;
    this.#framebuffer = gl.createFramebuffer();
  }

  rowsFor(length: number): number {
    return Math.max(1, Math.ceil(length / this.width));
  }

  /** Floats: so many zeros, or these values. */
  reals(contents: number | Float32Array): Texture {
    const texture = this.#allocate(this.#context.gl.R32F, typeof contents === 'number' ? contents : contents.length, 1);
    if (typeof contents !== 'number') this.write(texture, 0, contents);
    return texture;
  }

  /** Unsigned integers, so many to a texel. */
  integers(values: Uint32Array, channels: 1 | 2 | 4): Texture {
    const { gl } = this.#context;
    const [storage, format] = {
      1: [gl.R32UI, gl.RED_INTEGER],
      2: [gl.RG32UI, gl.RG_INTEGER],
      4: [gl.RGBA32UI, gl.RGBA_INTEGER],
    }[channels];
    const texture = this.#allocate(storage, values.length / channels, channels);
    this.#upload(texture, 0, values, channels, format, gl.UNSIGNED_INT);
    return texture;
  }

  write(texture: Texture, first: number, values: Float32Array): void {
    this.#upload(texture, first, values, 1, this.#context.gl.RED, this.#context.gl.FLOAT);
  }

  /** Blocks until the GPU is idle, so wait for that first. */
  read(texture: Texture, first: number, count: number): Float64Array {
    const { gl } = this.#context;
    const { width } = this;
    const values = new Float64Array(count);
    const endRow = Math.ceil((first + count) / width);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.#framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture.handle, 0);
    for (let row = Math.floor(first / width); row < endRow; row += READ_TEXELS / width) {
      const rows = Math.min(READ_TEXELS / width, endRow - row);
      // RGBA is the one format in which every browser reads floats.
      const texels = new Float32Array(4 * rows * width);
      gl.readPixels(0, row, width, rows, gl.RGBA, gl.FLOAT, texels);
      const end = Math.min(first + count, (row + rows) * width);
      for (let k = Math.max(first, row * width); k < end; k++) values[k - first] = texels[4 * (k - row * width)];
    }
    this.#context.check();
    return values;
  }

  release(): void {
    const { gl } = this.#context;
    gl.deleteFramebuffer(this.#framebuffer);
    for (const { handle } of this.#all.splice(0)) gl.deleteTexture(handle);
  }

  #allocate(storage: GLenum, length: number, channels: number): Texture {
    const { gl } = this.#context;
    const texture = { handle: gl.createTexture(), width: this.width, rows: this.rowsFor(length) };
    this.#all.push(texture);
    gl.bindTexture(gl.TEXTURE_2D, texture.handle);
    // With the default filters a float or integer texture is incomplete, and reads as zero.
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.texStorage2D(gl.TEXTURE_2D, 1, storage, texture.width, texture.rows);
    this.#context.check(() => outOfMemory(this.#neededBytes, this.#grantedBytes));
    this.#grantedBytes += 4 * channels * texture.width * texture.rows;
    return texture;
  }

  /** As at most three rectangles: the end of a row, whole rows, and the start of a row. */
  #upload(
    texture: Texture,
    first: number,
    values: Float32Array | Uint32Array,
    channels: number,
    ...kind: [GLenum, GLenum]
  ) {
    const { gl } = this.#context;
    const { width } = this;
    gl.bindTexture(gl.TEXTURE_2D, texture.handle);
    for (let done = 0; done < values.length / channels; ) {
      const left = values.length / channels - done;
      const [x, y] = [(first + done) % width, Math.floor((first + done) / width)];
      const across = Math.min(left, width - x);
      const rows = across === width ? Math.floor(left / width) : 1;
      gl.texSubImage2D(gl.TEXTURE_2D, 0, x, y, across, rows, ...kind, values, done * channels);
      done += across * rows;
    }
  }
}
