import type { BackendName } from '../engine/backend.js';
import type { Journal } from '../engine/journal.js';
import type { Platform } from '../engine/platform.js';
import type { Seat } from '../engine/request.js';
import type { JobSources } from '../job/prepare.js';
import type { MatrixInput } from '../job/schema/parts.js';
import type { Progress } from './result.js';
import type { AnyTask } from './task.js';

// A host has WebGPU's types from TypeScript 6, from @webgpu/types, or not at all. These merge with either.
declare global {
  interface GPU {}
  interface GPUBuffer {}
  interface GPUDevice {
    label: string;
  }
}

export interface RunOptions {
  /** `auto` (the default) takes a hardware GPU when the job gains from one. A named backend is used or refused. */
  backend?: 'auto' | BackendName;
  /** A WebGPU device that the caller owns. It is left alive. */
  device?: GPUDevice;
  /** Threads for the `cpu` backend; all cores by default. The numbers do not depend on it. */
  threads?: number;
  /** Stops the run, which then rejects with a `StoppedError`. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Supplies the files that a job names. In Node the default reads from the working directory. */
  readFile?(path: string): Promise<Uint8Array>;
  /** Each adds operator × field(t) to H, with the field in the job's energy unit and t in its time unit. */
  drives?: { operator: MatrixInput; field(time: number): number }[];
}

/** Everything that a run depends on besides its job. */
export interface Environment extends RunOptions, JobSources {
  loadTask(type: string): Promise<AnyTask>;
  platform: Platform;
  journal: Journal;
  seat?: Seat;
  /** Runs only this share of a sweep or ensemble; `index` counts from 1. */
  shard?: { index: number; count: number };
  readFile(path: string): Promise<Uint8Array>;
}
