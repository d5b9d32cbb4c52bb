// What both entry points export besides their functions. Every name here is a promise to users.

export { DivergenceError, InputError, RunError, TooLargeError, WebheomError } from './errors.js';
export type { JobInput as Job } from './job/schema/job.js';
export type { EnsembleResult } from './run/ensemble/result.js';
export type { Hierarchy } from './run/handle.js';
export type { RunOptions } from './run/options.js';
export type { Plan } from './run/plan.js';
export { type Progress, type Result, StoppedError } from './run/result.js';
export {
  analyseMap,
  discretePropagators,
  type MapAnalysis,
  type MapArrays,
  type MapOptions,
  type MatrixSeries,
  memoryKernel,
  timeLocalGenerator,
  transferTensors,
} from './tasks/gme/arrays.js';
