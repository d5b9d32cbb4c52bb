import { DivergenceError, type RunError } from '../../errors.js';
import type { Job } from '../../job/schema/job.js';
import type { Discretisation } from '../discretisation.js';
import type { RunSummary } from '../result.js';
import type { Trial } from '../trial.js';

/** Errors by the name of their axis. Infinity where there is no sound estimate. */
export type Errors = Record<string, number>;

export interface Outcome {
  trial: Trial;
  discretisation: Discretisation | undefined;
  error: number | null;
  /** The parts of `error`. */
  sources?: Errors;
  converged: boolean | null;
  warnings: string[];
  search?: RunSummary['search'];
}

export function totalOf(errors: Errors): number {
  return Object.values(errors).reduce((sum, error) => sum + error, 0);
}

/** The warning of a search that stopped short. `reason` completes "The search stopped because". */
export function shortfallOf({ error, sources = {} }: Outcome, tolerance: number, reason: string): string {
  const [[source = ''] = []] = Object.entries(sources).sort(([, a], [, b]) => b - a);
  const state =
    error === null
      ? 'its error could not be estimated'
      : `its error is about ${error.toPrecision(2)}, most of it from the ${source.replaceAll('_', ' ')}`;
  return `Not converged to the tolerance of ${tolerance}: this is the best result, and ${state}. The search stopped because ${reason}`;
}

/** Why trials kept failing, with advice on only those keys that the job has. */
export function failureOf(failure: RunError | undefined, { hierarchy, baths, time }: Job, depth: number): string {
  if (!(failure instanceof DivergenceError) || time?.step) return `the trials kept failing. ${failure?.message}`;
  const pinned = [
    ...(hierarchy ? ['hierarchy'] : []),
    ...(baths.some(({ expansion }) => expansion) ? ['expansion'] : []),
  ];
  const remedy =
    pinned.length > 0
      ? `Leave ${pinned.join(' and ')} out, so that the search may choose a stable one`
      : 'A shorter time.end, more damping of the sharp modes or a higher temperature would make it stable';
  const where = hierarchy?.depth === undefined ? `every depth up to ${depth}` : 'every expansion';
  return `the truncated hierarchy is unstable: it diverged at ${where} that was left to try, last near t = ${Number(failure.time.toPrecision(3))}. ${remedy}.`;
}
