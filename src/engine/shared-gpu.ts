import { WebheomError } from '../errors.js';
import type { Backend } from './backend.js';
import { type BackendRequest, cpuSpeedName, deviceSourceOf, gpuOptionsOf, WORTH, type Work } from './request.js';
import { measureSpeed, secondsAt, timeTogether } from './speed.js';
import { WasmBackend } from './wasm/backend.js';
import type { SharedDevice } from './webgpu/shared/device.js';

/** A larger state fills a GPU alone, and a longer run needs checkpoints of its own. */
const MOST = { reals: 2 ** 17, applications: 1e6, runs: 64 };
/** So many reals in all fill any GPU. */
const FULL = 2 ** 21;

/** Decides whether the runs of a sweep or ensemble share the GPU, and how many at once. */
export class SharedGpu {
  /** How many runs should be under way. */
  width = 1;
  readonly #request: BackendRequest;
  readonly #runs: number;
  #device: Promise<SharedDevice | undefined> | undefined;
  /** For each size of state that was timed, as a power of four, whether the GPU was the faster. */
  readonly #faster = new Map<number, Promise<boolean>>();
  #used = false;
  /** After the device is lost, each run opens its own. */
  #lost = false;

  constructor(request: BackendRequest, runs: number) {
    this.#request = request;
    this.#runs = runs;
  }

  /** Undefined if this work is better done alone. */
  async backendFor(work: Work): Promise<Backend | undefined> {
    const { backend: name = 'auto' } = this.#request;
    if (this.#used && (await this.#device)?.isLost()) this.#lost = true;
    const small = work.reals <= MOST.reals && work.applications <= MOST.applications;
    const possible = !this.#lost && (name === 'webgpu' || (name === 'auto' && !work.doublePrecision));
    const width = Math.min(Math.floor(FULL / work.reals), MOST.runs, this.#runs);
    // Once runs are under way together, their smaller trials stay with them.
    const shared = small && possible && width > 1 && (this.width > 1 || (await this.#pays(work, width)));
    this.width = shared ? width : 1;
    this.#used ||= shared;
    if (!this.#used) await this.dispose();
    return shared ? (await this.#device)?.backend() : undefined;
  }

  async dispose(): Promise<void> {
    (await this.#device?.catch(() => undefined))?.close();
    this.#device = undefined;
  }

  /** A run on its own reports what is wrong with the GPU. */
  async #pays(work: Work, width: number): Promise<boolean> {
    const named = this.#request.backend === 'webgpu';
    const all = { reals: work.reals, applications: this.#runs * work.applications };
    if (!named && all.reals * all.applications < WORTH.looking) return false;
    const size = named ? 0 : Math.round(Math.log2(work.reals) / 2);
    const faster =
      this.#faster.get(size) ??
      this.#race(named, all, width).catch((error) => {
        if (!(error instanceof WebheomError)) throw error;
        return false;
      });
    this.#faster.set(size, faster);
    return faster;
  }

  async #race(named: boolean, all: Pick<Work, 'reals' | 'applications'>, width: number): Promise<boolean> {
    this.#device ??= this.#open(named);
    const device = await this.#device;
    if (!device || named) return Boolean(device);
    const { platform, threads, speedOf = measureSpeed, timeTogether: time = timeTogether } = this.#request;
    const cpu = new WasmBackend(platform, threads);
    const onCpu = secondsAt(await speedOf(cpu, cpuSpeedName(this.#request)).finally(() => cpu.dispose()), all);
    if (onCpu < WORTH.timing) return false;
    return all.applications * (await time(Array.from({ length: width }, device.backend), all.reals)) < onCpu;
  }

  async #open(allowSoftware: boolean): Promise<SharedDevice | undefined> {
    const source = await deviceSourceOf(this.#request, allowSoftware);
    if (!source) return undefined;
    const { openSharedDevice } = await import('./webgpu/shared/device.js');
    return openSharedDevice(source, gpuOptionsOf(this.#request, allowSoftware));
  }
}
