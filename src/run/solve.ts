import { RunError } from '../errors.js';
import { tableWarnings } from '../job/doubts.js';
import { prepareJob } from '../job/prepare.js';
import { resolvedBath } from '../job/resolved-bath.js';
import type { Job } from '../job/schema/job.js';
import { Budget, OverBudget } from './convergence/budget.js';
import type { Outcome } from './convergence/outcome.js';
import { withFilterError } from './convergence/pinned-filter.js';
import type { Discretisation } from './discretisation.js';
import type { Environment } from './options.js';
import { pinnedDiscretisation, pinnedExpansions, poorExpansionWarnings } from './pinned.js';
import { roundingOf, roundingWarning } from './precision.js';
import { Reporter } from './reporter.js';
import { RESULT_FORMAT, type Result, StoppedError } from './result.js';
import { type Setup, setUp } from './setup.js';
import { TrialRunner } from './trial.js';
import { usedBy } from './used.js';

/** Runs one job, without `sweep` or `disorder`, converging whatever it leaves open. */
export async function solve(job: Job, environment: Environment): Promise<Result> {
  const began = performance.now();
  const setup = await setUp(job, environment);
  const budget = new Budget(setup);
  const reporter = new Reporter({
    signal: environment.signal,
    onProgress(progress) {
      budget.check();
      environment.onProgress?.(progress);
    },
  });
  const runner = new TrialRunner(
    setup,
    async (input) => solve(await prepareJob(input, environment), environment),
    reporter,
  );
  const warnings = tableWarnings(setup.model);
  let best: Outcome | undefined;
  try {
    environment.signal?.throwIfAborted();
    const outcome = await simulate(setup, runner, budget, warnings, (latest) => {
      best = latest;
    });
    // A Stop from here on is meant for the analysis, which is then not begun again.
    best = environment.signal?.aborted ? outcome : undefined;
    runner.reporter.prefix = '';
    return await conclude(setup, runner, outcome, warnings, began);
  } catch (error) {
    const isStopped = environment.signal?.aborted;
    if (!isStopped && !(error instanceof OverBudget)) throw error;
    const reason = isStopped
      ? 'The run was stopped'
      : `The budget of ${budget.seconds} s ran out before any trial gave a result`;
    const remedy = isStopped ? '' : ' Raise budget.seconds to go on.';
    const kept = best ?? runner.unfinished?.();
    if (!kept) throw isStopped ? new StoppedError() : new RunError(`${reason}.${remedy}`);
    const unstoppable = new TrialRunner(
      { ...setup, stopped: true, environment: { ...environment, signal: undefined } },
      () => Promise.reject(error),
    );
    const outcome = {
      error: null,
      ...kept,
      converged: false,
      warnings: [`${reason}: this is what it had reached.${remedy}`],
    };
    const partial = await conclude(setup, unstoppable, outcome, warnings, began).catch(() => undefined);
    await unstoppable.dispose();
    if (isStopped) throw new StoppedError(partial);
    if (!partial) throw new RunError(`${reason}.${remedy}`);
    return partial;
  } finally {
    await runner.dispose();
  }
}

async function simulate(
  setup: Setup,
  runner: TrialRunner,
  budget: Budget,
  warnings: string[],
  onBest: (best: Outcome) => void,
): Promise<Outcome> {
  const once = async (discretisation?: Discretisation): Promise<Outcome> => {
    return { trial: await runner.simulate(discretisation), discretisation, error: null, converged: null, warnings: [] };
  };
  if (!setup.hierarchy) return once();
  const withHierarchy = { ...setup, hierarchy: setup.hierarchy };
  const pinned = await pinnedExpansions(withHierarchy);
  warnings.push(...poorExpansionWarnings(pinned));
  const discretisation = pinnedDiscretisation(withHierarchy, pinned);
  if (discretisation) return once(discretisation);
  const { converge } = await import('./convergence/converge.js');
  const outcome = await withFilterError(await converge(withHierarchy, pinned, runner, budget, onBest), setup, runner);
  if (setup.job.time?.step === undefined) return outcome;
  return (await import('./convergence/pinned-step.js')).withStepError(outcome, setup, runner);
}

async function conclude(
  setup: Setup,
  runner: TrialRunner,
  outcome: Outcome,
  earlier: string[],
  began: number,
): Promise<Result> {
  const { task, job, environment } = setup;
  const { trial, discretisation, search } = outcome;
  const { context, summary } = await runner.open(discretisation, environment.journal);
  const output = await task.analyse(trial.raw, context);
  requireFinite(output, 'result');
  const warnings = [...earlier, ...outcome.warnings, ...trial.warnings, ...summary().warnings];
  const rounding = roundingOf(trial, setup);
  // Rounding alone is no estimate of a pinned job's error.
  const error = outcome.error === null ? null : outcome.error + rounding;
  const isTooRounded = rounding + (outcome.converged ? (outcome.error ?? 0) : 0) > job.tolerance;
  if (isTooRounded) warnings.push(roundingWarning(trial, setup));
  const sources = { ...outcome.sources, ...(rounding > 0 && { rounding }) };
  if (environment.drives?.length)
    warnings.push('The resolved job does not hold the drives that were given as functions.');
  const { backend, device, precision, ados, applications } = trial;
  const notes = new Set([...(job.notes ?? []), ...(task.notes?.(trial.raw) ?? [])]);
  return {
    format: RESULT_FORMAT,
    job: { ...resolved(setup, discretisation), ...(notes.size > 0 && { notes: [...notes] }) },
    warnings: [...new Set(warnings)],
    run: {
      ...{ backend, device, precision, ados, applications },
      seconds: (performance.now() - began) / 1000,
      error_estimate: error,
      ...(Object.keys(sources).length > 0 && { error_by_source: sources }),
      ...usedBy(setup.model, discretisation),
      converged: !trial.fellShort && !summary().fellShort && !isTooRounded && outcome.converged,
      ...(search && { search }),
      versions: { webheom: WEBHEOM_VERSION, runtime: environment.platform.runtime },
    },
    ...output,
  };
}

function resolved({ job, model }: Setup, discretisation: Discretisation | undefined): Job {
  if (!discretisation) return job;
  const baths = job.baths.map((bath, index) =>
    resolvedBath(bath, model.baths[index], discretisation.expansions[index]),
  );
  return { ...job, ...discretisation.pins, baths, hierarchy: discretisation.hierarchy };
}

/** The last guard against writing NaN as an answer. */
function requireFinite(value: unknown, key: string): void {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new RunError(
      `The run gave ${value} for ${key}. Look for an extreme number in the job, or change the hierarchy.`,
    );
  }
  if (Array.isArray(value)) {
    for (const item of value) if (!Number.isFinite(item)) requireFinite(item, key);
  } else if (typeof value === 'object' && value !== null) {
    for (const [name, item] of Object.entries(value)) requireFinite(item, `${key}.${name}`);
  }
}
