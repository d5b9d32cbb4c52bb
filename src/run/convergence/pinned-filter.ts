import { largestDifference } from '../../math/vector.js';
import type { Setup } from '../setup.js';
import type { TrialRunner } from '../trial.js';
import { FIRST_SHARE, STEP_FACTOR } from './filter.js';
import type { Outcome } from './outcome.js';

/** The whole error, in units of the change that one step makes. */
const ERROR_PER_CHANGE = 1.5;

/** Every trial of a search shares the error of a pinned filter, so one more with a finer one measures that. */
export async function withFilterError(outcome: Outcome, { job, task }: Setup, runner: TrialRunner): Promise<Outcome> {
  const { discretisation } = outcome;
  const filter = job.hierarchy?.filter;
  if (outcome.error === null || typeof filter !== 'number' || !discretisation) return outcome;
  const hierarchy = {
    ...discretisation.hierarchy,
    filter: Math.min(filter / STEP_FACTOR, FIRST_SHARE * job.tolerance),
  };
  const finer = await runner.simulate({ ...discretisation, hierarchy });
  const added = ERROR_PER_CHANGE * largestDifference(task.observables(outcome.trial.raw), task.observables(finer.raw));
  const measured = { ...outcome, error: outcome.error + added, sources: { ...outcome.sources, filter: added } };
  if (!outcome.converged || measured.error <= job.tolerance) return measured;
  const warning = `The pinned hierarchy.filter of ${filter} errs by about ${added.toPrecision(2)}, which takes the result past the tolerance. Lower it, or write filter: auto.`;
  return { ...measured, converged: false, warnings: [...outcome.warnings, warning] };
}
