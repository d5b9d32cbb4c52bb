// What both entry points export besides their functions. Every name here is a promise to users.

export { DivergenceError, InputError, RunError, TooLargeError, WebheomError } from '../errors.js';
export type { RunOptions } from '../run/options.js';
export type { Plan } from '../run/plan.js';
export type { Progress } from '../run/result.js';
export type { Hierarchy } from '../tasks/dynamics/handle.js';
export type { EnsembleResult, Result } from './catalogue.js';
export type { Job } from './job-types.js';

/** The run was stopped through its signal. */
export const StoppedError = Stopped;
export type StoppedError<Kept extends ResultFrame = Result> = Stopped<Kept>;

import { type ResultFrame, StoppedError as Stopped } from '../run/result.js';
import type { Result } from './catalogue.js';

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
} from '../tasks/gme/arrays.js';
