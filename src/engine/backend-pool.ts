import { InputError, WebheomError } from '../errors.js';
import type { Backend, BackendName } from './backend.js';
import { withFallback } from './fallback.js';
import { type BackendRequest, cpuSpeedName, deviceSourceOf, gpuOptionsOf, WORTH, type Work } from './request.js';
import { measureSpeed, type Speed, secondsAt } from './speed.js';
import { WasmBackend } from './wasm/backend.js';

/** The backends of one run, opened as they are needed. */
export class BackendPool {
  /** Why the last choice, if it was `auto`'s, did not stay with the GPU. For the run's warnings. */
  notices: string[] = [];
  /** What was measured of the backend last chosen, if anything. */
  speed: Speed | undefined;
  readonly #request: BackendRequest;
  #cpu: Backend | undefined;
  #shared: Backend | undefined;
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
    const { backend: name = 'auto', platform, seat } = this.#request;
    [this.notices, this.speed] = [[], undefined];
    if (name === 'cpu') return this.#openCpu();
    const { memory = platform.memory } = work;
    await this.#shared?.dispose();
    this.#shared = await seat?.share(work);
    if (name !== 'auto') return this.#shared ?? (await this.#openGpu(name, true)) ?? refuse(name);
    if (this.#shared) return withFallback(this.#shared, memory, (error) => this.#giveWay(error));
    const gpu = await this.#fasterGpu(work, memory).catch((error) => {
      if (!(error instanceof WebheomError)) throw error;
      this.#giveWay(error);
    });
    if (gpu) return withFallback(gpu, memory, (error) => this.#giveWay(error));
    // In Node an idle device keeps a core busy.
    await this.#closeGpus();
    return this.#openCpu();
  }

  async dispose(): Promise<void> {
    await this.#closeGpus();
    await this.#cpu?.dispose();
    this.#cpu = undefined;
  }

  async #closeGpus(): Promise<void> {
    for (const backend of [...this.#opened.values(), this.#shared]) await backend?.dispose();
    this.#opened.clear();
    this.#shared = undefined;
  }

  async #fasterGpu(work: Work, memory: number): Promise<Backend | undefined> {
    const fitsCpu = work.cpuBytes <= memory;
    if (work.doublePrecision || (fitsCpu && work.reals * work.applications < WORTH.looking)) return undefined;
    const gpu = (await this.#openGpu('webgpu', false)) ?? (await this.#openGpu('webgl', false));
    return gpu && (!fitsCpu || (await this.#isFaster(gpu, work))) ? gpu : undefined;
  }

  async #isFaster(gpu: Backend, work: Work): Promise<boolean> {
    const { speedOf = measureSpeed } = this.#request;
    const cpuSpeed = await speedOf(this.#openCpu(), cpuSpeedName(this.#request));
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
    const options = gpuOptionsOf(this.#request, allowSoftware);
    if (name === 'webgl') return (await import('./webgl/backend.js')).createWebGlBackend(options);
    const source = await deviceSourceOf(this.#request, allowSoftware);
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
