import type { Equation } from '../hierarchy/equation.js';
import { layOut } from '../hierarchy/layout.js';
import { modesOf } from '../hierarchy/system.js';
import { growTree } from '../hierarchy/tree.js';
import { prepareJob } from '../job/prepare.js';
import type { JobInput } from '../job/schema/job.js';
import { definitionOf } from '../run/discretisation.js';
import type { Environment } from '../run/options.js';
import { pinnedDiscretisation, pinnedExpansions } from '../run/pinned.js';
import { setUp } from '../run/setup.js';

export interface BenchmarkCase {
  family: 'FMO by depth' | 'Holstein ring by sites' | 'FMO map, 49 states';
  /** The depth, or the number of sites. */
  size: number;
  members: number;
  job: JobInput;
}

function jobOn(system: JobInput['system'], depth: number): JobInput {
  const spectral_density = { type: 'drude', reorganization: 35, cutoff: 106 } as const;
  return {
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system,
    baths: [{ coupling: 'sites', spectral_density, expansion: { method: 'high-temperature' } }],
    hierarchy: { depth },
    initial: { site: 1 },
    time: { end: 0 },
    task: { type: 'dynamics' },
  };
}

export function fmoJob(depth: number): JobInput {
  return jobOn({ preset: 'fmo' }, depth);
}

export function benchmarkCases(): BenchmarkCase[] {
  const rings = [
    [6, 10],
    [12, 5],
    [20, 3],
    [50, 2],
    [100, 1],
  ];
  return [
    ...[4, 8, 12, 16, 20].map((size) => ({ family: 'FMO by depth' as const, size, members: 1, job: fmoJob(size) })),
    ...rings.map(([sites, depth]) => {
      const job = jobOn({ ring: { sites, hopping: 50 } }, depth);
      return { family: 'Holstein ring by sites' as const, size: sites, members: 1, job };
    }),
    { family: 'FMO map, 49 states', size: 4, members: 49, job: fmoJob(4) },
  ];
}

export async function equationOf(input: JobInput, environment: Environment): Promise<Equation> {
  const setup = {
    ...(await setUp(await prepareJob(input, environment), environment)),
    hierarchy: { members: 1, span: 0 },
  };
  const discretisation = pinnedDiscretisation(setup, await pinnedExpansions(setup));
  if (!discretisation) throw new Error('A benchmark case must be pinned.');
  const { system, allowed } = definitionOf(setup.model, discretisation, {}, () => {});
  return layOut(system, 'density', growTree(modesOf(system).length, allowed())).equation;
}
