// A job's choice of expansions and truncation, and the hierarchy that follows from it.
import type { Expansion } from '../bath/types.js';
import type { HierarchySize } from '../engine/footprint.js';
import type { HeomOptions, HierarchyDefinition } from '../engine/heom.js';
import { InputError } from '../errors.js';
import { nodeSize } from '../hierarchy/equation.js';
import { modesOf, type OpenSystem } from '../hierarchy/system.js';
import { countAdos, type Truncation, truncationRule } from '../hierarchy/truncation.js';
import type { Job } from '../job/schema/job.js';
import type { Model } from '../model/model.js';

export type HierarchySettings = NonNullable<Job['hierarchy']> & { depth: number };

export interface Discretisation {
  /** One for each of the model's baths. */
  expansions: Expansion[];
  hierarchy: HierarchySettings;
  /** Other keys of the job that a search has settled. They replace the job's own in the trial and in the resolved job. */
  pins?: Partial<Job>;
}

/** What tells two discretisations of a job apart. Checkpoints name their trials by it. */
export function settingsOf(discretisation: Discretisation | undefined): unknown[] {
  const { expansions, hierarchy, pins } = discretisation ?? {};
  return [expansions?.map(({ settings }) => settings), hierarchy, ...(pins ? [pins] : [])];
}

export function openSystemOf(model: Model, { expansions }: Discretisation, options: HeomOptions = {}): OpenSystem {
  return {
    hamiltonian: options.hamiltonian ?? model.hamiltonian,
    baths: model.baths.flatMap(({ couplings }, bath) =>
      couplings.map((coupling) => ({ coupling, exponents: expansions[bath].exponents })),
    ),
    channels: model.channels,
    drives: model.drives,
  };
}

export function truncationOf(model: Model, { expansions, hierarchy }: Discretisation): Truncation {
  const perMode = (key: 'weights' | 'caps', fallback: number) => {
    const given = hierarchy[key] ?? [fallback];
    if (Array.isArray(given[0]) && given.length !== model.baths.length) {
      const problem = `has ${given.length} lists, but the job has ${model.baths.length} baths`;
      throw new InputError(
        `hierarchy.${key}`,
        problem,
        'Give one list for each entry of baths, or one flat list for all',
      );
    }
    return model.baths.flatMap(({ couplings }, bath) => {
      const list = (Array.isArray(given[0]) ? given[bath] : given) as number[];
      const values = expansions[bath].exponents.modes.map((_, k) => list[Math.min(k, list.length - 1)]);
      return couplings.flatMap(() => values);
    });
  };
  return {
    depth: hierarchy.depth,
    weights: perMode('weights', 1),
    caps: perMode('caps', Infinity),
    maxExcitedBaths: hierarchy.max_excited_baths ?? Infinity,
    importance: hierarchy.importance ?? 0,
  };
}

/** `admitted` is told the index of each ADO that is kept, and may throw to stop a tree that grows too large. */
export function definitionOf(
  model: Model,
  discretisation: Discretisation,
  options: HeomOptions,
  admitted: (index: number) => void,
): HierarchyDefinition {
  const system = openSystemOf(model, discretisation, options);
  const truncation = truncationOf(model, discretisation);
  let copies = 0;
  return {
    ...options,
    system,
    firstCopies: model.baths.map(({ couplings }) => {
      copies += couplings.length;
      return copies - couplings.length;
    }),
    allowed() {
      const rule = truncationRule(system, truncation);
      return {
        modeRange: rule.modeRange,
        admit(candidate) {
          if (!rule.admit(candidate)) return false;
          admitted(candidate.index);
          return true;
        },
      };
    },
    filter: discretisation.hierarchy.filter,
  };
}

/** The size of the tree before `importance` and `filter` thin it, without building it. */
export function sizeOf(
  model: Model,
  discretisation: Discretisation,
  options: HeomOptions & { members: number },
): HierarchySize {
  const system = openSystemOf(model, discretisation);
  const truncation = truncationOf(model, discretisation);
  const dimension = model.hamiltonian.size;
  const ados = countAdos(system, truncation);
  const modes = modesOf(system);
  const links = modes.reduce((count, mode) => count + mode.links.length, 0) / (modes.length || 1);
  // In a full tree of depth D, a mode is occupied in the share D / (D + modes) of the ADOs.
  const occupied = (modes.length * truncation.depth) / (modes.length + truncation.depth || 1);
  const symmetric = options.translationSymmetry && !discretisation.hierarchy.filter;
  return {
    ados,
    nodes: symmetric ? Math.ceil(ados / dimension) : ados,
    edgesPerNode: Math.min(occupied, Math.log2(ados)) * (2 + links),
    realsPerNode: options.members * nodeSize({ form: options.form ?? 'density', dimension }),
  };
}
