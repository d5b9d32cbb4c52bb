import { expect, test } from 'vitest';
import { noiseSpectrumAt } from '../../src/bath/correlation.js';
import { run } from '../../src/node/index.js';
import { distance, drudeBath } from '../support/jobs.js';

const PADE = { method: 'pade', terms: 1, terminator: true };
const at = (temperature, bath) => ({ ...bath, temperature });
const qubit = (bias, tunneling) => ({ spin_boson: { bias, tunneling } });
const steady = (job) => run({ units: 'natural', hierarchy: { depth: 4 }, task: { type: 'steady-state' }, ...job });

test('weak coupling gives the Gibbs state, and no heat current', async () => {
  const result = await steady({
    temperature: 0.8,
    system: qubit(0.6, 0.8),
    baths: [drudeBath('sigma_z', 1e-4, 2)],
    hierarchy: undefined,
    initial: { site: 1 },
    tolerance: 1e-4,
  });
  const [z, x] = [0.6, 0.8].map((share) => (-share * Math.tanh(1 / 0.8)) / 2);
  expect(
    distance(result.rho.re, [
      [0.5 + z, x],
      [x, 0.5 - z],
    ]),
  ).toBeLessThan(2e-4);
  expect(Math.abs(result.heat_currents[0])).toBeLessThan(1e-10);
  expect(result).toMatchObject({ reached: true, unique: true, warnings: [] });
});

test.each([
  ['without terminators', { method: 'pade', terms: 1 }, undefined],
  ['with terminators', PADE, undefined],
  ['with linked modes', PADE, { type: 'brownian', reorganization: 0.1, frequency: 1.5, damping: 1 }],
])(
  'heat currents through couplings that do not commute sum to zero and run from hot to cold, %s',
  async (_, expansion, density) => {
    const cold = { ...drudeBath('sigma_z', 0.2, 1, expansion), ...(density && { spectral_density: density }) };
    const baths = [at(3, drudeBath('sigma_x', 0.15, 2, expansion)), at(0.7, cold)];
    const [fromHot, intoCold] = (await steady({ system: qubit(0.5, 0.3), baths })).heat_currents;
    expect(intoCold).toBeGreaterThan(0.01);
    expect(Math.abs(fromHot + intoCold)).toBeLessThan(1e-7);
  },
);

test('at one temperature no heat flows between strong baths', async () => {
  const baths = ['sigma_x', 'sigma_z'].map((coupling, k) => drudeBath(coupling, 0.1, 1 + k, { ...PADE, terms: 2 }));
  const { heat_currents } = await steady({ temperature: 1, system: qubit(0.5, 0.3), baths, hierarchy: { depth: 5 } });
  expect(Math.abs(heat_currents[0])).toBeLessThan(2e-5);
});

test('a weak heat current is that of the golden rule, in the units of the job', async () => {
  const [gap, kelvins, perFs] = [200, [400, 100], 1 / 5308.837458876];
  const { heat_currents, run: summary } = await steady({
    units: { energy: 'cm-1', time: 'fs' },
    system: qubit(gap / 2, 0),
    baths: kelvins.map((kelvin) => at(kelvin, drudeBath('sigma_x', 0.01, 150))),
    hierarchy: undefined,
  });
  const densities = [{ type: 'drude', reorganization: 0.01, cutoff: 150 }];
  const [down, up] = [gap, -gap].map((w) =>
    kelvins.map((kelvin) => 2 * perFs * noiseSpectrumAt({ densities, temperature: 0.6950348 * kelvin }, w)),
  );
  const excited = (up[0] + up[1]) / (up[0] + up[1] + down[0] + down[1]);
  expect(heat_currents[1] / (gap * (excited * down[1] - (1 - excited) * up[1]))).toBeCloseTo(1, 2);
  expect(summary.converged).toBe(true);
});

test('a terminator carries the heat that the modes it stands for would, also beside a channel', async () => {
  const currentWith = async (terms, terminator) => {
    const baths = [at(1, drudeBath('sigma_x', 0.05, 2, { method: 'matsubara', terms, terminator }))];
    const lindblad = [
      {
        operator: [
          [0, 1],
          [0, 0],
        ],
        rate: 0.3,
      },
    ];
    return (await steady({ system: qubit(0.5, 0.3), baths, lindblad, hierarchy: { depth: 3 } })).heat_currents[0];
  };
  const exact = await currentWith(12, true);
  expect(exact).toBeGreaterThan(0);
  expect(Math.abs((await currentWith(2, true)) - exact)).toBeLessThan(
    Math.abs((await currentWith(2, false)) - exact) / 20,
  );
});

test('a conserved population makes the state not unique, and initial chooses it', async () => {
  const job = { temperature: 1, system: qubit(0.5, 0), baths: [drudeBath('sigma_z', 0.1, 1, PADE)] };
  const result = await steady({
    ...job,
    initial: {
      density: [
        [0.3, 0.2],
        [0.2, 0.7],
      ],
    },
  });
  expect(
    distance(result.rho.re, [
      [0.3, 0],
      [0, 0.7],
    ]),
  ).toBeLessThan(1e-7);
  expect(result.unique).toBe(false);
  expect(result.warnings.join()).toMatch(/not unique/);
});

test.each([0, 0.002, 0.7])('without baths the state is the Gibbs state at the temperature %s', async (temperature) => {
  const energies = [0, 0.004, 1];
  const hamiltonian = energies.map((energy, i) => energies.map((_, j) => (i === j ? energy : 0)));
  const weights = energies.map((energy) => (energy === 0 ? 1 : Math.exp(-energy / temperature)));
  const sum = weights.reduce((a, b) => a + b);
  const { populations, unique } = await steady({ temperature, system: { hamiltonian } });
  for (const [site, weight] of weights.entries()) expect(populations[site]).toBeCloseTo(weight / sum, 10);
  expect(unique).toBe(false);
});

test('a state that is not reached is reported, with a remedy that works', async () => {
  const baths = [drudeBath('sigma_x', 1e-6, 2, { method: 'high-temperature' })];
  const job = { temperature: 2, system: qubit(0.5, 0), baths, initial: { site: 1 } };
  const result = await steady({ ...job, hierarchy: { depth: 1, filter: 1e-12 } });
  expect([result.reached, result.unique, result.run.converged]).toEqual([false, null, false]);
  expect(result.warnings.join()).toMatch(/not reached.*Leave hierarchy.filter out/);
  // The golden rule for this one exponent gives ⟨σz⟩ = −gap/2kT.
  const { reached, populations } = await steady({ ...job, hierarchy: { depth: 1 } });
  expect(reached).toBe(true);
  expect(populations[0] - populations[1]).toBeCloseTo(-0.25, 4);
});

test('a state that is found less exactly than the tolerance asks is not called converged', async () => {
  const job = { temperature: 1, system: qubit(0.5, 0.3), baths: [drudeBath('sigma_z', 0.1, 1, PADE)] };
  const { reached, run, warnings } = await steady({ ...job, tolerance: 1e-14 });
  expect([reached, run.converged]).toEqual([true, false]);
  expect(warnings.join()).toMatch(/more than the tolerance/);
});

test('loss, and a start that is no state, are refused', async () => {
  const hamiltonian = {
    re: [
      [0, 1],
      [1, 0],
    ],
    im: [
      [-0.1, 0],
      [0, 0],
    ],
  };
  await expect(steady({ system: { hamiltonian } })).rejects.toThrow(/system.hamiltonian: .*loss/);
  await expect(
    steady({
      system: qubit(1, 1),
      initial: {
        density: [
          [0, 1],
          [0, 0],
        ],
      },
    }),
  ).rejects.toThrow(/initial.density/);
});
