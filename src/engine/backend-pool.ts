import { InputError, WebheomError } from '../errors.js';
import type { Backend, BackendName } from './backend.js';
import { withFallback } from './fallback.js';
import type { Platform } from './platform.js';
import { measureSpeed, type Speed, secondsAt } from './speed.js';
import { WasmBackend } from './wasm/backend.js';

interface BackendRequest {
  platform: Platform;
  backend?: 'auto' | BackendName;
  device?: GPUDevice;
  threads?: number;
  /** Stands in for `measureSpeed`. */
  speedOf?: typeof measureSpeed;
}

interface Work {
  /** In a state, with all its members. */
  reals: number;
  applications: number;
  cpuBytes: number;
  doublePrecision: boolean;
  /** The bytes that the CPU may take; by default what the machine can spare. */
  memory?: number;
}

/** Looking for a GPU pays from so many updates of a real, and timing one from so many seconds on the CPU. */
const WORTH = { looking: 5e8, timing: 1 };

/** The backends of one run, opened as they are needed. */
export class BackendPool {
  /** Why the last choice, if it was `auto`'s, did not stay with the GPU. For the run's warnings. */
  notices: string[] = [];
  /** What was measured of the backend last chosen, if anything. */
  speed: Speed | undefined;
  readonly #request: BackendRequest;
  #cpu: Backend | undefined;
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

  /** The backend asked for by name, or else the one that will finish this work first. */
  async choose(work: Work): Promise<Backend> {
    const { backend: name = 'auto', platform } = this.#request;
    [this.notices, this.speed] = [[], undefined];
    if (name === 'cpu') return this.#openCpu();
    if (name !== 'auto') return (await this.#openGpu(name, true)) ?? refuse(name);
    const { memory = platform.memory } = work;
    const fitsCpu = work.cpuBytes <= memory;
    if (work.doublePrecision || (fitsCpu && work.reals * work.applications < WORTH.looking)) return this.#openCpu();
    try {
      const gpu = (await this.#openGpu('webgpu', false)) ?? (await this.#openGpu('webgl', false));
      if (!gpu || (fitsCpu && !(await this.#isFaster(gpu, work)))) return this.#openCpu();
      return withFallback(gpu, memory, (error) => this.#giveWay(error));
    } catch (error) {
      if (!(error instanceof WebheomError)) throw error;
      return this.#giveWay(error);
    }
  }

  async dispose(): Promise<void> {
    for (const backend of [...this.#opened.values(), this.#cpu]) await backend?.dispose();
    this.#opened.clear();
    this.#cpu = undefined;
  }

  async #isFaster(gpu: Backend, work: Work): Promise<boolean> {
    const { speedOf = measureSpeed, platform, threads = platform.threads } = this.#request;
    const cpuSpeed = await speedOf(this.#openCpu(), `cpu ${threads}`);
    const onCpu = secondsAt(cpuSpeed, work);
    const gpuSpeed = onCpu < WORTH.timing ? undefined : await speedOf(gpu, `${gpu.name} ${gpu.device}`);
    const faster = gpuSpeed !== undefined && secondsAt(gpuSpeed, work) < onCpu;
    this.speed = faster ? gpuSpeed : cpuSpeed;
    return faster;
  }

  #giveWay({ message }: WebheomError): Backend {
    const reason = message.replace(/^backend: /, '').replace(/(, or use|\. Use) the [\w ]*cpu backend\.$/, '.');
    this.notices.push(`The GPU could not be used, so the CPU is: ${reason}`);
    this.speed = undefined;
    return this.#openCpu();
  }

  #openCpu(): Backend {
    this.#cpu ??= new WasmBackend(this.#request.platform, this.#request.threads);
    return this.#cpu;
  }

  async #openGpu(name: BackendName, allowSoftware: boolean): Promise<Backend | undefined> {
    if (!this.#opened.has(name)) this.#opened.set(name, await this.#createGpu(name, allowSoftware));
    return this.#opened.get(name);
  }

  async #createGpu(name: BackendName, allowSoftware: boolean): Promise<Backend | undefined> {
    const { platform, device } = this.#request;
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
