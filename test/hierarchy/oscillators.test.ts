import { expect, test } from 'vitest';
import { run } from '../../src/node/index.js';
import { rhoDistance } from '../support/jobs.js';

const mode = { type: 'brownian', reorganization: 0.12, frequency: 1.5, damping: 0.5 };
const expansion = { method: 'pade', terms: 1, terminator: true };
const base = {
  units: 'natural',
  temperature: 0.7,
  system: {
    hamiltonian: [
      [1.2, 0.4],
      [0.4, 0],
    ],
  },
  baths: [
    {
      coupling: [
        [1, 0],
        [0, -0.3],
      ],
      spectral_density: mode,
      expansion,
    },
  ],
  initial: { site: 1 },
  time: { end: 6, output_step: 1 },
  task: { type: 'dynamics' },
};
// The same two quanta in the Padé term, with the mode in tiers or in levels.
const tiers = { depth: 16, caps: [16, 16, 2] };
const levels = { depth: 2, levels: [12] };
const both = (changes) => Promise.all([tiers, levels].map((hierarchy) => run({ ...base, ...changes, hierarchy })));

test.each(['thermal', 'relaxed'])('levels and tiers give the same dynamics from a %s bath', async (bath) => {
  const [inTiers, inLevels] = await both({ initial: { site: 1, bath } });
  expect(inLevels.run.ados).toBe(3 * 144);
  expect(rhoDistance(inTiers, inLevels)).toBeLessThan(1e-6);
  const centred = await run({ ...base, initial: { site: 1, bath }, hierarchy: { ...levels, centres: [0.6] } });
  expect(rhoDistance(inTiers, centred)).toBeLessThan(1e-6);
});

test('and the same heat currents', async () => {
  const cold = { type: 'drude', reorganization: 0.05, cutoff: 3 };
  const other = {
    coupling: 'sigma_x',
    spectral_density: cold,
    temperature: 3,
    expansion: { method: 'high-temperature' },
  };
  const job = { ...base, baths: [...base.baths, other], task: { type: 'steady-state' } };
  const inTiers = await run({ ...job, hierarchy: { depth: 14, caps: [[14, 14, 1], [1]] } });
  const inLevels = await run({ ...job, hierarchy: { depth: 2, caps: [1], levels: [14], centres: [0.4] } });
  expect(inTiers.heat_currents[0]).toBeGreaterThan(1e-3);
  expect(inLevels.heat_currents[0] / inTiers.heat_currents[0]).toBeCloseTo(1, 4);
});

test('and the same absorption, where nodes are kets', async () => {
  const [inTiers, inLevels] = await both({
    task: {
      type: 'absorption',
      dipoles: [
        [1, 0, 0],
        [0.5, 1, 0],
      ],
    },
  });
  for (const [t, value] of inTiers.response.re.entries()) expect(inLevels.response.re[t]).toBeCloseTo(value, 5);
});

test('two oscillators share their levels, and equal one on the difference of the sites', async () => {
  const bath = (coupling) => ({ coupling, spectral_density: mode, expansion: { method: 'pade' } });
  const half = Math.SQRT1_2;
  const job = { ...base, temperature: 0.4, hierarchy: { depth: 0, levels: [7] } };
  const two = await run({ ...job, baths: [bath('sites')] });
  const one = await run({
    ...job,
    baths: [
      bath([
        [half, 0],
        [0, -half],
      ]),
    ],
  });
  expect(two.run.ados).toBe(28 ** 2);
  expect(rhoDistance(one, two)).toBeLessThan(1e-4);
});

test('levels are refused where they cannot be used', async () => {
  const blunt = [{ ...base.baths[0], spectral_density: { ...mode, damping: 2 } }];
  await expect(run({ ...base, baths: blunt, hierarchy: levels })).rejects.toThrow(
    /hierarchy\.levels.*no bath has a sharp/,
  );
  await expect(run({ ...base, hierarchy: { ...levels, filter: 1e-6 } })).rejects.toThrow(/hierarchy\.levels.*filter/);
});

test.each([2, 3, 4])('%i site baths without their sum give the same numbers from fewer ADOs', async (sites) => {
  const hamiltonian = Array.from({ length: sites }, (_, m) =>
    Array.from({ length: sites }, (_, n) => 0.3 + (m === n) * m),
  );
  const baths = [{ coupling: 'sites', spectral_density: mode, expansion }];
  const job = { ...base, system: { hamiltonian }, baths, initial: { site: 2, bath: 'relaxed' } };
  const hierarchy = { depth: 3, weights: [1, 1, 2] };
  const all = await run({ ...job, hierarchy });
  const fewer = await run({ ...job, hierarchy: { ...hierarchy, drop_common_bath: true } });
  expect(fewer.run.ados).toBeLessThan(0.6 * all.run.ados);
  expect(rhoDistance(all, fewer)).toBeLessThan(1e-8);
});
