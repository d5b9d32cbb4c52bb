import { DeviceLostError, describeError, RunError } from '../../errors.js';
import { describeAdapter, namesSoftware } from '../gpu/adapter-name.js';

/** An entry point to take devices from, or a device that the host owns. */
export type DeviceSource = { gpu: GPU } | { device: GPUDevice };

/** The specification's flags. Node has no globals for them. */
export const USAGE = { mapRead: 0x1, copyFrom: 0x4, copyTo: 0x8, uniform: 0x40, storage: 0x80 };
const MAP_READ = 0x1;
export const COMPUTE_STAGE = 0x4;

const RAISED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxComputeWorkgroupsPerDimension',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
] as const;

/** How long a failed call waits to hear whether the device was lost. */
const LOSS_NOTICE_MS = 200;

/**
 * Firefox looks for finished work only every 100 ms, or when something is submitted (https://bugzil.la/1870699).
 * Until that is mended, a wait there submits an empty command buffer, first after so long and then at growing intervals.
 */
const NUDGE = { needed: /Firefox\//.test(globalThis.navigator?.userAgent ?? ''), firstMs: 1, growth: 1.5 };

/** One device, with its failures turned into this package's errors. */
export class Connection {
  readonly device: GPUDevice;
  readonly description: string;
  readonly #owned: boolean;
  #loss?: DeviceLostError;

  /** Undefined when there is no suitable adapter. */
  static async open(source: DeviceSource, allowSoftware: boolean): Promise<Connection | undefined> {
    if ('device' in source) {
      const { adapterInfo } = source.device;
      return allowSoftware || !isSoftware(adapterInfo) ? new Connection(source.device, adapterInfo, false) : undefined;
    }
    const adapter = await source.gpu.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
    if (!adapter || (!allowSoftware && isSoftware(adapter.info))) return undefined;
    const requiredLimits = Object.fromEntries(RAISED_LIMITS.map((name) => [name, adapter.limits[name]]));
    const device = await adapter.requestDevice({ requiredLimits }).catch(() => undefined);
    return device && new Connection(device, adapter.info, true);
  }

  private constructor(device: GPUDevice, info: GPUAdapterInfo | undefined, owned: boolean) {
    this.device = device;
    this.description = describeAdapter(nameOf(info), isSoftware(info));
    this.#owned = owned;
    // A host's device outlives many backends, and must not keep them alive.
    const connection = new WeakRef(this);
    device.lost.then(({ message }) => {
      const alive = connection.deref();
      if (alive) alive.#loss = new DeviceLostError(`The GPU was lost (${message || 'no reason given'}).`);
    });
  }

  get loss(): DeviceLostError | undefined {
    return this.#loss;
  }

  assertAlive(): void {
    if (this.#loss) throw this.#loss;
  }

  /**
   * Makes WebGPU calls and reports what they ran into, for WebGPU itself would go on and return zeros.
   * `calls` must not wait: error scopes are one stack, shared with everyone else who uses the device.
   */
  async checked<T>(calls: () => T, outOfMemory?: () => Error): Promise<T> {
    this.assertAlive();
    const filters = ['internal', 'validation', 'out-of-memory'] as const;
    for (const filter of filters) this.device.pushErrorScope(filter);
    let reports: Promise<GPUError | null>[];
    let result: T;
    try {
      result = calls();
    } finally {
      reports = filters.map(() => this.device.popErrorScope().catch(() => null));
    }
    const [memory, ...others] = await Promise.all(reports);
    this.assertAlive();
    if (memory && outOfMemory) throw outOfMemory();
    const fault = memory ?? others.find(Boolean);
    if (fault) throw failure(fault.message);
    return result;
  }

  /** Waits for a WebGPU promise. Those reject on a lost device a moment before the device says that it is lost. */
  async settled<T>(pending: Promise<T>): Promise<T> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const nudgeAfter = (delay: number) => {
      timer = setTimeout(() => {
        if (!this.#loss) this.#submitNothing();
        nudgeAfter(NUDGE.growth * delay);
      }, delay);
    };
    if (NUDGE.needed) nudgeAfter(NUDGE.firstMs);
    try {
      return await pending;
    } catch (error) {
      if (!this.#loss) await new Promise((resolve) => setTimeout(resolve, LOSS_NOTICE_MS));
      throw this.#loss ?? failure(describeError(error));
    } finally {
      clearTimeout(timer);
    }
  }

  /** Submits work that fills a transfer buffer, and hands what arrives to `use`. */
  async fetch<T>(submit: () => void, transfer: GPUBuffer, bytes: number, use: (values: Float32Array) => T) {
    const checked = this.checked(submit);
    const used = transfer
      .mapAsync(MAP_READ, 0, bytes)
      .then(() => use(new Float32Array(transfer.getMappedRange(0, bytes))));
    try {
      const [, result] = await Promise.all([checked, this.settled(used)]);
      this.assertAlive();
      return result;
    } finally {
      if (!this.loss) transfer.unmap();
    }
  }

  /** Waits until the GPU has done all that was queued. Only then do destroyed buffers give their memory back. */
  async drain(): Promise<void> {
    this.#submitNothing();
    await this.settled(this.device.queue.onSubmittedWorkDone());
  }

  /** Leaves a host's device alive. */
  close(): void {
    if (this.#owned) this.device.destroy();
  }

  #submitNothing(): void {
    this.device.queue.submit([this.device.createCommandEncoder().finish()]);
  }
}

function failure(message: string): RunError {
  return new RunError(`WebGPU failed: ${message.trim().split('\n')[0].replace(/\.$/, '')}. Use the cpu backend.`);
}

/** Older browsers tell nothing of a device's adapter, and others only its family. */
function nameOf(info: GPUAdapterInfo | undefined): string {
  // Dawn gives the model as `device`, in lower case with hyphens; Chrome gives a number there, or nothing.
  const model = info?.device.includes('-') ? info.device.replaceAll('-', ' ').trim() : info?.architecture;
  const maker = model?.startsWith(info?.vendor ?? '') ? '' : info?.vendor;
  return [maker, model].filter(Boolean).join(' ') || (info?.description ?? '');
}

function isSoftware(info: GPUAdapterInfo | undefined): boolean {
  return Boolean(info?.isFallbackAdapter) || namesSoftware(`${nameOf(info)} ${info?.description}`);
}
