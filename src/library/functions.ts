import type { Platform } from '../engine/platform.js';
import { InputError } from '../errors.js';
import { unknownKey } from '../input/spelling.js';
import { shown } from '../input/wording.js';
import type { RunOptions } from '../run/options.js';
import type { Plan } from '../run/plan.js';
import { runJob } from '../run/run.js';
import type { Hierarchy } from '../tasks/dynamics/handle.js';
import { environmentOf } from './environment.js';
import type { Exact, Job, ResultOf } from './job-types.js';

/** The library's functions, which browsers and Node share. */
export interface Library {
  /** Runs a job, converging whatever it leaves open. */
  run<Given extends Job>(job: Exact<Given>, options?: RunOptions): Promise<ResultOf<Given>>;
  /** For a job whose type is itself a type parameter. */
  run<Given extends Job>(job: NoInfer<Given>, options?: RunOptions): Promise<ResultOf<Given>>;
  /** What a job would take, without running it. */
  plan(job: Job, options?: RunOptions): Promise<Plan>;
  /** The hierarchy of a pinned `dynamics` job, to step by hand. */
  createHierarchy(job: Job, options?: RunOptions): Promise<Hierarchy>;
}

/** What each option must be. `backend` and `threads` are checked where they are used. */
const OPTIONS: Record<keyof RunOptions, [wanted: string, fits: (value: unknown) => boolean] | undefined> = {
  backend: undefined,
  device: ['a GPUDevice', (value) => 'createBuffer' in Object(value)],
  threads: undefined,
  signal: ["an AbortSignal, such as a controller's signal", (value) => 'aborted' in Object(value)],
  onProgress: ['a function', (value) => typeof value === 'function'],
  readFile: ['a function', (value) => typeof value === 'function'],
  drives: [
    'a list of { operator, field }, where field is a function of time',
    (value) => Array.isArray(value) && value.every((drive) => typeof drive?.field === 'function'),
  ],
};

/** A misspelt `drives` would otherwise give the undriven answer. */
function checked(options: RunOptions): RunOptions {
  if (typeof options !== 'object' || options === null) {
    throw new InputError('options', `got ${shown(options)}`, "Give an object, such as { backend: 'cpu' }");
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(OPTIONS, name)) throw unknownKey('options', name, Object.keys(OPTIONS), []);
    const [wanted, fits] = OPTIONS[name as keyof RunOptions] ?? [];
    if (fits && value != null && !fits(value)) throw new InputError(name, `got ${shown(value)}`, `Give ${wanted}`);
  }
  return options;
}

export function libraryOn(platform: () => Platform, readFile?: RunOptions['readFile']): Library {
  const environment = (options: RunOptions = {}) => environmentOf(platform(), checked(options), readFile);
  return {
    run: async <Given extends Job>(job: Given, options?: RunOptions) =>
      (await runJob(job, environment(options))) as ResultOf<Given>,
    plan: async (job, options) => (await import('../run/plan.js')).planJob(job, environment(options)),
    createHierarchy: async (job, options) =>
      (await import('../tasks/dynamics/handle.js')).openHierarchy(job, environment(options)),
  };
}
