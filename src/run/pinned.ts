import { expandBath } from '../bath/expand.js';
import { givenExpansion } from '../bath/given.js';
import type { Expansion } from '../bath/types.js';
import { furtherAxes } from './convergence/axes.js';
import type { Discretisation } from './discretisation.js';
import type { HierarchySetup } from './sizing.js';
import { systemFrequency } from './system-frequency.js';

/** Each bath's expansion where the job pins it. */
export function pinnedExpansions(setup: HierarchySetup): Promise<(Expansion | undefined)[]> {
  const { job, model, hierarchy } = setup;
  const frequency = job.baths.some(({ expansion }) => expansion?.method === 'fit') ? systemFrequency(setup) : undefined;
  return Promise.all(
    job.baths.map(({ expansion }, index) => {
      const { given, rotating } = model.baths[index];
      if (given) return givenExpansion(given, rotating);
      return (
        expansion &&
        expandBath(model.baths[index], expansion, hierarchy.span, job.tolerance, `baths.${index}`, frequency)
      );
    }),
  );
}

/** A system without baths or leads has only the top ADO. */
export function pinnedDepth({ job, hierarchy }: HierarchySetup): number | undefined {
  if (hierarchy.steps) return undefined;
  const isClosed = job.baths.length === 0 && !job.leads;
  return job.hierarchy?.depth ?? (isClosed ? 0 : hierarchy.exactDepth);
}

/** The job's own discretisation, if it leaves nothing to converge. */
export function pinnedDiscretisation(
  setup: HierarchySetup,
  pinned: (Expansion | undefined)[],
): Discretisation | undefined {
  const { job } = setup;
  if (furtherAxes(setup).length > 0) return undefined;
  const expansions = pinned.filter((expansion) => expansion !== undefined);
  const depth = pinnedDepth(setup);
  if (depth === undefined || expansions.length < pinned.length) return undefined;
  return { expansions, hierarchy: { ...job.hierarchy, depth } };
}

/** The share of C(t) that a pinned expansion may miss before the user is told. */
const POOR_EXPANSION = 0.1;

export function poorExpansionWarnings(pinned: (Expansion | undefined)[]): string[] {
  return pinned.flatMap((expansion, index) =>
    expansion && expansion.error > POOR_EXPANSION
      ? `The pinned expansion of baths.${index} misses C(t) by ${(100 * expansion.error).toFixed(0)}%. Add terms, or leave the expansion out to have it converged.`
      : [],
  );
}
