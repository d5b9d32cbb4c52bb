import { InputError } from '../errors.js';
import type { Backend, BackendName } from './backend.js';
import { WASM_BYTES } from './footprint.js';
import type { Platform } from './platform.js';
import { WasmBackend } from './wasm/backend.js';

interface BackendRequest {
  platform: Platform;
  backend?: 'auto' | BackendName;
  device?: GPUDevice;
  threads?: number;
}

/** A GPU gains from about this many reals in a state, and this many updates of a real in all, which pay for its start. */
const GPU_REALS = 2e5;
const GPU_UPDATES = 1e9;

/** The backends of one run, opened as they are needed. */
export class BackendPool {
  readonly #request: BackendRequest;
  readonly #opened = new Map<BackendName, Backend | undefined>();

  constructor(request: BackendRequest) {
    const { backend = 'auto', threads = 1 } = request;
    if (!['auto', 'cpu', 'webgpu', 'webgl'].includes(backend)) {
      throw new InputError(
        'backend',
        `there is no backend ${JSON.stringify(backend)}`,
        'Use auto, cpu, webgpu or webgl',
      );
    }
    if (!Number.isInteger(threads) || threads < 1) {
      throw new InputError('threads', `received ${threads}`, 'Give a whole number from 1');
    }
    this.#request = request;
  }

  /** The backend asked for by name, or else the best one for a state of `reals` numbers. */
  async choose(work: { reals: number; applications: number; cpuBytes: number; doublePrecision: boolean }) {
    const { backend: name = 'auto' } = this.#request;
    if (name !== 'auto') return (await this.#open(name, true)) ?? refuse(name);
    const gains =
      (work.reals >= GPU_REALS && work.reals * work.applications >= GPU_UPDATES) || work.cpuBytes > WASM_BYTES;
    const gpu =
      gains && !work.doublePrecision && ((await this.#open('webgpu', false)) ?? (await this.#open('webgl', false)));
    return gpu || ((await this.#open('cpu', false)) as Backend);
  }

  async dispose(): Promise<void> {
    for (const backend of this.#opened.values()) await backend?.dispose();
    this.#opened.clear();
  }

  async #open(name: BackendName, allowSoftware: boolean): Promise<Backend | undefined> {
    if (!this.#opened.has(name)) this.#opened.set(name, await this.#create(name, allowSoftware));
    return this.#opened.get(name);
  }

  async #create(name: BackendName, allowSoftware: boolean): Promise<Backend | undefined> {
    const { platform, device, threads } = this.#request;
    if (name === 'cpu') return new WasmBackend(platform, threads);
    const options = { allowSoftware, reference: () => new WasmBackend(platform, 1) };
    if (name === 'webgl') return (await import('./webgl/backend.js')).createWebGlBackend(options);
    const gpu = device ? undefined : await platform.gpu({ software: allowSoftware });
    const source = device ? { device } : gpu && { gpu };
    return source && (await import('./webgpu/backend.js')).createWebGpuBackend(source, options);
  }
}

function refuse(name: BackendName): never {
  const need =
    name === 'webgl'
      ? 'it needs a browser with WebGL2 and floating-point textures'
      : 'no WebGPU adapter was found (in Node it needs the optional package webgpu and a graphics driver)';
  throw new InputError('backend', `${name} was asked for, but ${need}`, 'Use the cpu backend, or auto');
}
