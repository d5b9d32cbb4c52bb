// Features in combination: each job is compared with the same physics stated another way.
import { describe, expect, it } from 'vitest';
import { run } from '../src/node/index.js';
import { distance, drudeBath, rhoDistance } from './support/jobs.js';

const PADE = { method: 'pade', terms: 0, terminator: true };
const bathOn = (coupling, reorganization, more = {}) => ({ ...drudeBath(coupling, reorganization, 1, PADE), ...more });
const diagonal = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
const solved = (changes) =>
  run(
    {
      units: 'natural',
      temperature: 1.5,
      initial: { site: 1 },
      time: { end: 2, output_step: 0.5 },
      task: { type: 'dynamics' },
      ...changes,
    },
    { threads: 1 },
  );

describe('site baths that differ or are correlated, in the weak-coupling tasks', () => {
  const system = {
    hamiltonian: [
      [0.5, '0.4+0.1i', 0],
      ['0.4-0.1i', 0, 0.3],
      [0, 0.3, -0.4],
    ],
  };
  const correlation = [
    [1, 0.6, 1],
    [0.6, 1, 0.6],
    [1, 0.6, 1],
  ];
  const cases = {
    'a λ for each site': [{ reorganizations: [0.1, 0, 0.3] }, [bathOn({ site: 1 }, 0.1), bathOn({ site: 3 }, 0.3)]],
    correlations: [{ correlation }, [bathOn(diagonal([1, 0.6, 1]), 0.2), bathOn(diagonal([0, 0.8, 0]), 0.2)]],
  };

  it.each(Object.entries(cases))('takes %s', async (_, [keys, explicit]) => {
    const baths = [bathOn('sites', 0.2, keys)];
    const task = { type: 'redfield', markovian: true };
    const expected = await solved({ system, baths: explicit, task });
    expect(rhoDistance(await solved({ system, baths, task }), expected)).toBeLessThan(1e-9);
    const jumps = await solved({ system, baths, task: { ...task, type: 'jumps', members: 4000 } });
    expect(distance(jumps.populations, expected.populations)).toBeLessThan(0.03);
  });
});

describe('disorder that is too weak to matter', () => {
  const disorder = { samples: 2, couplings: 1e-12 };
  it.each([
    ['a square lattice', { lattice: { shape: [2, 3], hopping: 0.5, spacing: 2 } }, { correlation_length: 3 }],
    ['a lattice without a spacing', { lattice: { shape: [3, 2], hopping: 0.5, periodic: true } }, {}],
    ['a ring without a spacing', { ring: { sites: 4, hopping: 0.5 } }, {}],
  ])('keeps the distances of %s', async (_, system, keys) => {
    const job = { system, baths: [bathOn('sites', 0.2, keys)], hierarchy: { depth: 1 } };
    const [clean, disordered] = [await solved(job), await solved({ ...job, disorder })];
    expect(rhoDistance(disordered, clean)).toBeLessThan(1e-9);
    expect(distance(disordered.msd, clean.msd)).toBeLessThan(1e-9);
  });
});
