// What is asked of a backend.
import type { Backend, BackendName } from './backend.js';
import type { Platform } from './platform.js';
import type { measureSpeed, timeTogether } from './speed.js';
import { WasmBackend } from './wasm/backend.js';
import type { DeviceSource } from './webgpu/connection.js';

export interface BackendRequest {
  platform: Platform;
  backend?: 'auto' | BackendName;
  device?: GPUDevice;
  threads?: number;
  /** The run's place among the others of a sweep or ensemble. */
  seat?: Seat;
  /** Stand in for the measurements. */
  speedOf?: typeof measureSpeed;
  timeTogether?: typeof timeTogether;
}

export interface Work {
  /** In a state, with all its members. */
  reals: number;
  applications: number;
  cpuBytes: number;
  doublePrecision: boolean;
  /** The bytes that the CPU may take; by default what the machine can spare. */
  memory?: number;
}

export interface Seat {
  /** A backend that shares the GPU with the other runs; undefined if this work is better done alone. */
  share(work: Work): Promise<Backend | undefined>;
  /** Milliseconds, of which runs that are under way together each count their share. */
  now(): number;
}

/** Looking for a GPU pays from so many updates of a real, and timing one from so many seconds on the CPU. */
export const WORTH = { looking: 5e8, timing: 1 };

export async function deviceSourceOf(
  { platform, device }: BackendRequest,
  software: boolean,
): Promise<DeviceSource | undefined> {
  if (device) return { device };
  const gpu = await platform.gpu({ software });
  return gpu && { gpu };
}

export function gpuOptionsOf({ platform }: BackendRequest, allowSoftware: boolean) {
  return { allowSoftware, reference: () => new WasmBackend(platform, 1) };
}

export function cpuSpeedName({ platform, threads = platform.threads }: BackendRequest): string {
  return `cpu ${threads}`;
}
