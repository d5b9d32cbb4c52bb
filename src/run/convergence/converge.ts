import type { Expansion } from '../../bath/types.js';
import { Pacer } from '../../engine/pacing.js';
import { RunError, TooLargeError } from '../../errors.js';
import type { HierarchySetup } from '../sizing.js';
import type { TrialRunner } from '../trial.js';
import { type Budget, DeadEnd, OverBudget } from './budget.js';
import { type Outcome, shortfallOf } from './outcome.js';
import { Search } from './search.js';
import { SearchSpace } from './space.js';
import { TrialLog } from './trial-log.js';

/** Converges what a job leaves open. `onBest` is told each result that is the best so far. */
export async function converge(
  setup: HierarchySetup,
  pinned: (Expansion | undefined)[],
  runner: TrialRunner,
  budget: Budget,
  onBest: (best: Outcome) => void,
): Promise<Outcome> {
  let best: Outcome | undefined;
  const pacer = new Pacer();
  const space = await SearchSpace.create(setup, pinned, async () => {
    if (pacer.due) await pacer.pause();
    setup.environment.signal?.throwIfAborted();
    if (best && budget.spent > budget.seconds) throw budget.exhausted();
  });
  const log = new TrialLog(setup, space, runner, budget);
  const keep = (latest: Partial<Outcome>) => {
    if (!best && !latest.trial) return;
    best = { ...best, ...latest, warnings: [], search: log.entries } as Outcome;
    onBest(best);
  };
  try {
    // A search starts afresh whenever a sharp mode has become an oscillator.
    while (!best?.converged) await new Search(setup, space, log, keep).run();
    return best;
  } catch (error) {
    if (!(error instanceof DeadEnd || error instanceof TooLargeError)) throw error;
    if (best) return { ...best, warnings: [shortfallOf(best, setup.job.tolerance, reasonOf(error, setup))] };
    if (error instanceof OverBudget || error instanceof TooLargeError) throw error;
    throw new RunError(`No trial gave a result. The search stopped because ${error.message}`);
  }
}

/** The error of a hierarchy that is too large advises on the depth, which a job under a search has not given. */
function reasonOf(error: Error, { job }: HierarchySetup): string {
  if (!(error instanceof TooLargeError) || job.hierarchy?.depth !== undefined) return error.message;
  const [, problem = error.message] = /^hierarchy[\w.]*: (.*)\. [^.]*\.$/.exec(error.message) ?? [];
  if (problem === error.message) return problem;
  return `the next trial does not fit: ${problem}. Raise the tolerance, or give the run more memory.`;
}
