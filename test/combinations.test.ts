// Features in combination: each job is compared with the same physics stated another way.
import { describe, expect, it } from 'vitest';
import { plan, run } from '../src/node/index.js';
import { distance, drudeBath, rhoDistance } from './support/jobs.js';

const PADE = { method: 'pade', terms: 0, terminator: true };
const bathOn = (coupling, reorganization, more = {}) => ({ ...drudeBath(coupling, reorganization, 1, PADE), ...more });
const diagonal = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
const jobWith = (changes) => ({
  units: 'natural',
  temperature: 1.5,
  initial: { site: 1 },
  time: { end: 2, output_step: 0.5 },
  task: { type: 'dynamics' },
  ...changes,
});
const solved = (changes) => run(jobWith(changes), { threads: 1 });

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

describe('disorder on a uniform ring', () => {
  const disorder = { samples: 2, site_energies: 0.5 };

  it.each([3, 66])('starts from an exciton that it splits off, on %i sites', async (sites) => {
    const job = { system: { ring: { sites, hopping: -1 } }, initial: { exciton: 2 }, time: { points: [0, 1] } };
    await expect(solved(job)).rejects.toThrow(/degenerate/);
    const { populations } = await solved({ ...job, disorder });
    expect(distance(populations[1], populations[0])).toBeLessThan(1e-7);
    expect((await plan(jobWith({ ...job, disorder }))).runs).toBe(2);
  });

  it('is planned without translation symmetry', async () => {
    const lattice = { shape: [6], hopping: 1, spacing: 1, periodic: true };
    const job = { baths: [bathOn('sites', 0.2)], hierarchy: { depth: 6 }, task: { type: 'transport' } };
    const uneven = await plan(
      jobWith({ ...job, system: { lattice: { ...lattice, site_energies: [1, 0, 0, 0, 0, 0] } } }),
    );
    expect((await plan(jobWith({ ...job, system: { lattice }, disorder }))).bytes).toBe(uneven.bytes);
  });
});

describe('given exponents', () => {
  const dimer = (gap) => ({ spin_boson: { bias: gap / 2, tunneling: 0.1 } });
  const given = (amplitude, rate, more = {}) => ({
    coupling: 'sigma_z',
    exponents: { amplitudes: [amplitude], rates: [rate] },
    ...more,
  });
  const rates = { time: undefined, task: { type: 'rates', order: 2 } };

  it('keep their own uphill rate, whatever the temperature of the job', async () => {
    const job = { ...rates, system: dimer(3), baths: [given('0.6-0.1i', 1)], hierarchy: { depth: 12 } };
    const [cold, hot] = [await solved({ ...job, temperature: 0.1 }), await solved({ ...job, temperature: 10 })];
    expect(cold.backward.exact).toBe(hot.backward.exact);
    expect(cold.backward.terms[0] / cold.backward.golden_rule).toBeCloseTo(1, 4);
  });

  it('give the rate of white noise, which has no reorganization energy', async () => {
    const baths = [{ coupling: 'sigma_z', exponents: { amplitudes: [0], rates: [1], terminator: 0.25 } }];
    const { forward, backward } = await solved({ ...rates, system: dimer(2), baths });
    // 2J²Γ/(Γ² + gap²), with Γ = 4Δ (Haken and Strobl).
    expect(distance([forward.exact, backward.exact, forward.golden_rule], [0.004, 0.004, 0.004])).toBeLessThan(1e-9);
  });

  it('take a constant term as static disorder, which does not relax', async () => {
    const job = { system: dimer(1), baths: [given(0.2, 0)], hierarchy: { depth: 4 } };
    const initial = { site: 1, bath: 'relaxed' };
    expect(rhoDistance(await solved({ ...job, initial }), await solved(job))).toBe(0);
    await expect(solved({ ...job, initial, baths: [given('0.2-0.1i', 0)] })).rejects.toThrow(/never relaxes/);
    const { forward } = await solved({ ...job, ...rates, task: { type: 'rates', method: 'golden-rule' } });
    // A Gaussian line of variance 4 × 0.2.
    expect(forward.golden_rule).toBeCloseTo(0.01 * Math.sqrt((2 * Math.PI) / 0.8) * Math.exp(-1 / 1.6), 9);
  });

  it('have the heat current between them converged', async () => {
    const baths = [given('1.2-0.01i', 1), given('0.4-0.01i', 1, { coupling: 'sigma_x' })];
    const job = { system: dimer(0.2), baths, time: undefined, task: { type: 'steady-state' } };
    const [found, deep] = [await solved(job), await solved({ ...job, hierarchy: { depth: 24 } })];
    expect(Math.abs(found.heat_currents[0] / deep.heat_currents[0] - 1)).toBeLessThan(1e-3);
  });
});

it('refuses the centres of oscillators that are not there', async () => {
  const job = { system: { spin_boson: { bias: 0, tunneling: 1 } }, baths: [bathOn('sigma_z', 0.2)] };
  await expect(solved({ ...job, hierarchy: { depth: 2, centres: [1] } })).rejects.toThrow(/hierarchy.centres/);
});
