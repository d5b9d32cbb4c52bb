import { largestDifference } from '../../math/vector.js';
import type { Setup } from '../setup.js';
import type { TrialRunner } from '../trial.js';
import type { Outcome } from './outcome.js';

/** Every trial of a search shares the error of a pinned `time.step`, so one more without it measures that. */
export async function withStepError(outcome: Outcome, { job, task }: Setup, runner: TrialRunner): Promise<Outcome> {
  if (outcome.error === null || !job.time) return outcome;
  const { step, ...time } = job.time;
  const free = await runner.simulateAs({ ...job, time }, outcome.discretisation);
  const added = largestDifference(task.observables(outcome.trial.raw), task.observables(free.raw));
  const error = outcome.error + added;
  const isToBlame = outcome.converged && !(error <= job.tolerance);
  const warning = `The pinned time.step of ${step} errs by ${added.toPrecision(2)}, which takes the result past the tolerance. Shorten it, or leave it out.`;
  const measured = { ...outcome, error, sources: { ...outcome.sources, time_step: added } };
  return isToBlame ? { ...measured, converged: false, warnings: [...outcome.warnings, warning] } : measured;
}
