import type { Platform } from '../engine/platform.js';
import type { EnsembleResult } from './ensemble/result.js';
import type { Hierarchy } from './handle.js';
import type { RunOptions } from './options.js';
import type { Plan } from './plan.js';
import type { Result } from './result.js';
import { environmentOf, runJob } from './run.js';
import type { JobInput } from './schema.js';
import type { TaskType } from './tasks/index.js';

/** The result of a job of this type: by its task, or combined when it has `sweep` or `disorder`. */
export type ResultOf<Given> = Given extends { sweep: object } | { disorder: object }
  ? EnsembleResult
  : Given extends { task: { type: infer Type extends TaskType } }
    ? Result<Type>
    : Result;

/** The library's functions, which browsers and Node share. */
export interface Library {
  /** Runs a job, converging whatever it leaves open. */
  run<Given extends JobInput>(job: Given, options?: RunOptions): Promise<ResultOf<Given>>;
  /** What a job would take, without running it. */
  plan(job: JobInput, options?: RunOptions): Promise<Plan>;
  /** The hierarchy of a pinned `dynamics` job, to step by hand. */
  createHierarchy(job: JobInput, options?: RunOptions): Promise<Hierarchy>;
}

export function libraryOn(platform: () => Platform, readFile?: RunOptions['readFile']): Library {
  const environment = (options: RunOptions = {}) => environmentOf(platform(), options, readFile);
  return {
    run: async <Given extends JobInput>(job: Given, options?: RunOptions) =>
      (await runJob(job, environment(options))) as ResultOf<Given>,
    plan: async (job, options) => (await import('./plan.js')).planJob(job, environment(options)),
    createHierarchy: async (job, options) => (await import('./handle.js')).openHierarchy(job, environment(options)),
  };
}
