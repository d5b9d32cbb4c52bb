import type { BenchmarkReport, BenchmarkRow } from '../../benchmark/kernel.js';
import type { BackendName } from '../../engine/backend.js';
import type { Job } from '../../job/schema/job.js';
import type { Figure, Headline } from '../../output/view.js';
import type { EnsembleResult } from '../../run/ensemble/result.js';
import type { Plan } from '../../run/plan.js';
import type { Progress, Result } from '../../run/result.js';

/** A job's text with its data files, by name. */
export interface Source {
  text: string;
  files: Record<string, Uint8Array>;
}

export interface Order extends Source {
  backend: 'auto' | BackendName;
}

export interface Fault {
  message: string;
  /** In the job's text, from 1. */
  line?: number;
  /** The worker itself failed. */
  brokeOff?: boolean;
}

export interface Finished {
  result: Result | EnsembleResult;
  figures: Figure[];
  headlines: Headline[];
  /** The browser has stored the result. */
  isKept: boolean;
}

/** The name of each backend's device, or undefined where there is none. */
export interface Devices {
  webgpu?: string;
  webgl?: string;
  threads: number;
}

export type FileRole = 'hamiltonian' | 'density' | 'map' | 'conductivity';

/** What a worker can be asked: the argument, what it sends meanwhile, and its answer. */
export interface Calls {
  devices: { argument: null; update: never; answer: Devices };
  check: { argument: Order; update: Plan; answer: Figure[] };
  run: {
    argument: Order & { id: string };
    /** A message is about the run's checkpoint. */
    update: { job: Job } | { message: string } | Progress;
    answer: { stopped: boolean; finished?: Finished };
  };
  /** The result in a file, which is then kept under the id. Undefined for a file that holds none. */
  open: { argument: { id: string; name: string; bytes: Uint8Array }; update: never; answer: Finished | undefined };
  /** The result that is kept under an id. */
  reopen: { argument: string; update: never; answer: Finished };
  guessRole: { argument: { name: string; bytes: Uint8Array }; update: never; answer: FileRole };
  benchmark: { argument: BackendName; update: BenchmarkRow; answer: BenchmarkReport | undefined };
}

export type Request =
  { [Name in keyof Calls]: { name: Name; argument: Calls[Name]['argument'] } }[keyof Calls] | 'stop';

export type Outcome<Name extends keyof Calls> = { answer: Calls[Name]['answer'] } | { fault: Fault };

export type Reply<Name extends keyof Calls> = { update: Calls[Name]['update'] } | Outcome<Name>;
