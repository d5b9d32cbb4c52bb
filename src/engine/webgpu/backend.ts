import { DeviceLostError, InputError } from '../../errors.js';
import type { Backend } from '../backend.js';
import { GpuBackend, type GpuOptions } from '../gpu/backend.js';
import type { Driver } from '../gpu/driver.js';
import { Connection, type DeviceSource } from './connection.js';
import { Compiler, DEFAULT_WORKGROUP_SIZE } from './kernels.js';
import { type Host, type Sizes, WebGpuResident } from './resident.js';
import { kernelsFor } from './stages/index.js';

/** Some drivers compute byte offsets as signed 32-bit integers. */
const LARGEST_BINDING_BYTES = 2 ** 31 - 256;

export interface WebGpuOptions extends GpuOptions {
  /** Limits below the device's own. */
  limits?: { maxStorageBufferBindingSize?: number; maxComputeWorkgroupsPerDimension?: number };
  workgroupSize?: number;
  /** Uses this kernel wherever it can apply the equation, in place of the fastest. */
  kernel?: string;
}

/** Undefined when there is no suitable adapter. A device that is handed in is never destroyed. */
export async function createWebGpuBackend(source: DeviceSource, options: WebGpuOptions): Promise<Backend | undefined> {
  const driver = await openDriver(source, options);
  return driver && new GpuBackend('webgpu', driver, reopener(source, options), options);
}

/** What opens a fresh device after a loss. */
export function reopener(source: DeviceSource, options: WebGpuOptions): () => Promise<Driver | undefined> {
  return async () => {
    if ('gpu' in source) return openDriver(source, options);
    throw new DeviceLostError('The GPUDevice that was handed in is lost. Run again with a new one.');
  };
}

async function openDriver(source: DeviceSource, options: WebGpuOptions): Promise<Driver | undefined> {
  const host = await openHost(source, options);
  return host && driverOn(host, options);
}

export async function openHost(source: DeviceSource, options: WebGpuOptions): Promise<Host | undefined> {
  const connection = await Connection.open(source, options.allowSoftware);
  if (!connection) return undefined;
  const { limits } = connection.device;
  const sizes = sizesWithin(limits, options);
  const largest = Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX);
  if (!Number.isInteger(sizes.workgroupSize) || sizes.workgroupSize < 1 || sizes.workgroupSize > largest) {
    connection.close();
    throw new InputError(
      'workgroupSize',
      `received ${sizes.workgroupSize}`,
      `Give a whole number from 1 to ${largest}`,
    );
  }
  return { connection, sizes, compiler: new Compiler(connection, sizes.workgroupSize) };
}

export function driverOn(host: Host, options: WebGpuOptions): Driver {
  const { connection } = host;
  return {
    description: connection.description,
    loss: () => connection.loss,
    candidates: (offered) =>
      kernelsFor(offered, options.kernel).map(({ name, make }) => ({
        name,
        identify: (equation) => make(equation).code,
        load: (equation, batch) => WebGpuResident.load(host, make(equation), equation, batch),
      })),
    close: async () => connection.close(),
  };
}

function sizesWithin(limits: GPUSupportedLimits, options: WebGpuOptions): Sizes {
  const { workgroupSize = DEFAULT_WORKGROUP_SIZE, limits: lowered = {} } = options;
  const limit = (name: keyof typeof lowered) => Math.min(limits[name], lowered[name] ?? Infinity);
  return {
    workgroupSize,
    workgroupsPerDimension: limit('maxComputeWorkgroupsPerDimension'),
    bindingBytes: Math.min(limit('maxStorageBufferBindingSize'), limits.maxBufferSize, LARGEST_BINDING_BYTES),
  };
}
