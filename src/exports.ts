// What both entry points export besides their functions. Every name here is a promise to users.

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
} from './analysis/gme/index.js';
export { DivergenceError, InputError, RunError, TooLargeError, WebheomError } from './errors.js';
export type { EnsembleResult } from './job/ensemble/result.js';
export type { Hierarchy } from './job/handle.js';
export type { RunOptions } from './job/options.js';
export type { Plan } from './job/plan.js';
export { type Progress, type Result, StoppedError } from './job/result.js';
export type { JobInput as Job } from './job/schema.js';
