// A job's choice of expansions and truncation, and the hierarchy that follows from it.
import { sharpModesOf } from '../bath/sharp-modes.js';
import type { Expansion, Exponents } from '../bath/types.js';
import type { HierarchySize } from '../engine/footprint.js';
import type { HeomOptions, HierarchyDefinition } from '../engine/heom.js';
import { InputError } from '../errors.js';
import { nodeSize } from '../hierarchy/equation.js';
import { countLevels } from '../hierarchy/oscillator-space.js';
import { oscillatorsOf } from '../hierarchy/oscillators.js';
import { modesOf, type OpenSystem } from '../hierarchy/system.js';
import { countAdos, type Truncation, truncationRule } from '../hierarchy/truncation.js';
import type { Job } from '../job/schema/job.js';
import type { Model } from '../model/model.js';

const EDGES_PER_OSCILLATOR = 10;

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

/** A key of `hierarchy` that has a value for each mode: the list for one bath, whose last value repeats. */
function listOf(given: number[] | number[][], key: string, model: Model, bath: number): (mode: number) => number {
  if (Array.isArray(given[0]) && given.length !== model.baths.length) {
    const problem = `has ${given.length} lists, but the job has ${model.baths.length} baths`;
    throw new InputError(
      `hierarchy.${key}`,
      problem,
      'Give one list for each entry of baths, or one flat list for all',
    );
  }
  const list = (Array.isArray(given[0]) ? given[bath] : given) as number[];
  return (mode) => list[Math.min(mode, list.length - 1)];
}

/** Each bath's exponents, with the sharp modes marked that `hierarchy.levels` keeps as oscillators. */
function markedExponents(
  model: Model,
  { expansions, hierarchy: { levels, centres = [0] } }: Discretisation,
): Exponents[] {
  if (!levels) return expansions.map(({ exponents }) => exponents);
  const sharp = expansions.map(({ exponents }) => sharpModesOf(exponents));
  if (sharp.flat().length === 0 && levels.flat().some(Boolean)) {
    const problem = 'no bath has a sharp mode, which is a brownian density with a damping under half its frequency';
    throw new InputError('hierarchy.levels', problem, 'Leave it out');
  }
  return expansions.map(({ exponents }, bath) => {
    const levelsOf = listOf(levels, 'levels', model, bath);
    const centreOf = listOf(centres, 'centres', model, bath);
    const modes = exponents.modes.map((mode, k) => {
      const place = sharp[bath].findIndex(({ first }) => k === first || k === first + 1);
      return place >= 0 && levelsOf(place) > 0 ? { ...mode, levels: levelsOf(place), centre: centreOf(place) } : mode;
    });
    return { ...exponents, modes };
  });
}

export function openSystemOf(model: Model, discretisation: Discretisation, options: HeomOptions = {}): OpenSystem {
  const exponents = markedExponents(model, discretisation);
  return {
    hamiltonian: options.hamiltonian ?? model.hamiltonian,
    baths: model.baths.flatMap(({ couplings, quadrature }, bath) =>
      couplings.map((coupling) => ({ coupling, quadrature, exponents: exponents[bath] })),
    ),
    channels: model.channels,
    drives: model.drives,
  };
}

export function truncationOf(model: Model, discretisation: Discretisation): Truncation {
  const { hierarchy } = discretisation;
  const exponents = markedExponents(model, discretisation);
  const perMode = (key: 'weights' | 'caps', fallback: number) =>
    model.baths.flatMap(({ couplings }, bath) => {
      const valueAt = listOf(hierarchy[key] ?? [fallback], key, model, bath);
      const values = exponents[bath].modes.map(({ levels }, k) => (levels && key === 'caps' ? 0 : valueAt(k)));
      return couplings.flatMap(() => values);
    });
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
  return {
    ...options,
    system,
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
    filter: discretisation.hierarchy.filter === 'auto' ? undefined : discretisation.hierarchy.filter,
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
  const tiers = countAdos(system, truncation);
  const oscillators = oscillatorsOf(system);
  const ados = tiers * countLevels(oscillators) ** 2;
  const modes = modesOf(system).filter(({ levels }) => !levels);
  const links = modes.reduce((count, mode) => count + mode.links.length, 0) / (modes.length || 1);
  // In a full tree of depth D, a mode is occupied in the share D / (D + modes) of the ADOs.
  const occupied = (modes.length * truncation.depth) / (modes.length + truncation.depth || 1);
  const symmetric = options.translationSymmetry && !discretisation.hierarchy.filter;
  return {
    ados,
    nodes: symmetric ? Math.ceil(ados / dimension) : ados,
    edgesPerNode: Math.min(occupied, Math.log2(tiers)) * (2 + links) + EDGES_PER_OSCILLATOR * oscillators.length,
    realsPerNode: options.members * nodeSize({ form: options.form ?? 'density', dimension }),
  };
}
