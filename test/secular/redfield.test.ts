import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run } from '../../src/node/index.js';
import { distance, readCase, rhoDistance } from '../support/jobs.js';
import { COMPLEX_COUPLING, cold, LEAKY, matrixBy, ohmic, ring, TRAP, TRIANGLE, transportDimer } from './models.js';
import { plainSecular } from './oracle.js';

async function expectPlain(job) {
  const [result, plain] = [await run(job), plainSecular(job)];
  expect(rhoDistance(result, plain)).toBeLessThan(5e-7);
  expect(distance(result.mean_populations, plain.mean)).toBeLessThan(5e-7);
}

describe('against the equation as it is printed', () => {
  const twoBaths = [
    { coupling: COMPLEX_COUPLING, spectral_density: ohmic(0.1, 2) },
    { coupling: 'sites', spectral_density: ohmic(0.2, 0.5) },
  ];
  test.each([
    ['a complex H with two baths', cold(TRIANGLE, { baths: twoBaths })],
    ['degenerate levels and equal gaps', cold(ring(4))],
    [
      'degenerate levels with a complex coupling',
      cold(
        matrixBy(3, (i, j) => (i === j ? 0 : 0.8)),
        { baths: twoBaths },
      ),
    ],
    [
      'no Hamiltonian at all',
      cold(
        matrixBy(3, () => 0),
        { baths: twoBaths },
      ),
    ],
    ['a trap and a loss', cold(LEAKY, { lindblad: TRAP })],
    ['a start that is not Hermitian', cold(TRIANGLE, { initial: { density: matrixBy(3, (i, j) => (j > i ? 1 : 0)) } })],
  ])('%s', (_, job) => expectPlain(job));

  test('random trimers, often degenerate', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 5, maxLength: 5 }), (elements) =>
        expectPlain(
          cold(
            matrixBy(3, (i, j) => 0.3 * elements[i + j]),
            { time: { end: 2, output_step: 1 } },
          ),
        ),
      ),
      { seed: 1, numRuns: 6 },
    ));
});

test('pure dephasing is exact: ρ₁₂ = exp(−iεt − 2 Re g)/2', async () => {
  const initial = { density: matrixBy(2, () => 0.5) };
  const { time, rho } = await run(
    cold(
      matrixBy(2, (i, j) => (i + j === 0 ? 3 : 0)),
      { initial },
    ),
  );
  const exact = time.map((t) => (Math.cos(3 * t) * (1 + (0.7 * t) ** 2) ** (-0.3 / 0.7)) / 2);
  expect(
    distance(
      rho.re.map((matrix) => matrix[0][1]),
      exact,
    ),
  ).toBeLessThan(1e-9);
});

test.each([
  { type: 'drude', reorganization: 0.05, cutoff: 1 },
  { type: 'brownian', reorganization: 0.05, frequency: 2, damping: 1 },
  { type: 'table', points: Array.from({ length: 200 }, (_, k) => [k / 20, 0.005 * k * Math.exp(-((k / 40) ** 2))]) },
])('the rates of a $type density reach their Markovian limits', async (spectral_density) => {
  const baths = [{ coupling: 'sites', spectral_density }];
  const { rates } = await run(cold(TRIANGLE, { temperature: 1, baths, time: { end: 40, output_step: 20 } }));
  expect(distance(rates.relaxation[0][0], Array(6).fill(0))).toBeLessThan(1e-6);
  expect(distance(rates.relaxation[0][2], rates.markovian.relaxation[0])).toBeLessThan(2e-4);
  expect(Math.abs(rates.dephasing[0][2] - rates.markovian.dephasing[0])).toBeLessThan(2e-4);
  const [uphill, downhill] = [0, 5].map((k) => rates.markovian.relaxation[0][k]);
  expect(uphill / downhill).toBeCloseTo(Math.exp(rates.frequency[0]), 10);
});

test('Markovian rates lead to the Gibbs state', async () => {
  const task = { type: 'redfield', markovian: true };
  const hamiltonian = matrixBy(2, (i, j) => (i === j ? 0 : 0.5));
  const result = await run(cold(hamiltonian, { temperature: 2, task, time: { end: 60 } }));
  expect(result.exciton_populations.at(-1)[0]).toBeCloseTo(1 / (1 + Math.exp(-0.5)), 9);
  expect(result.positivity_loss).toBeNull();
});

test('the transport dimer loses positivity between 94 and 94.5 cm⁻¹, near 236 fs', async () => {
  const kept = await run(transportDimer(94, { type: 'redfield' }));
  expect([kept.positivity_loss, kept.warnings]).toEqual([null, []]);
  const { positivity_loss: loss, warnings } = await run(transportDimer(94.5, { type: 'redfield' }));
  expect(loss).toMatchObject({ bath: 0, from_exciton: 1, to_exciton: 2 });
  expect(Math.abs(loss.time - 236)).toBeLessThan(10);
  expect(loss.frequency).toBeCloseTo(-100 * Math.SQRT2, 8);
  expect(warnings[0]).toMatch(/positivity at t = 23\d.* fs.*exciton 1 → 2/);
  const until = await run({ ...transportDimer(94.5, { type: 'redfield' }), time: { end: loss.time } });
  expect(Math.abs(until.exciton_populations.at(-1)[1])).toBeLessThan(1e-7);
});

test('the numbers depend neither on the output step nor on the settings of HEOM', async () => {
  const { job } = readCase('redfield-dimer-beatings');
  const fine = await run(job);
  const baths = job.baths.map((bath) => ({ ...bath, expansion: { method: 'fit', terms: 1 } }));
  const coarse = await run({ ...job, baths, hierarchy: { depth: 1 }, time: { end: 1000, output_step: 700 } });
  expect(
    distance(
      coarse.populations,
      [0, 70, 100].map((k) => fine.populations[k]),
    ),
  ).toBeLessThan(1e-9);
  expect(distance(coarse.mean_populations, fine.mean_populations)).toBeLessThan(1e-9);
});

test.each(['redfield', 'jumps'])('%s takes one site, no bath, and an end of 0', async (type) => {
  const task = { type };
  expect(distance((await run(cold([[2]], { task }))).mean_populations, [1])).toBeLessThan(1e-12);
  const free = await run(
    cold(
      matrixBy(2, (i, j) => (i === j ? 0 : 1)),
      { task, baths: [] },
    ),
  );
  expect(
    distance(
      free.populations.map(([first]) => first),
      free.time.map((t) => Math.cos(t) ** 2),
    ),
  ).toBeLessThan(1e-12);
  const instant = await run(cold(TRIANGLE, { task, time: { end: 0 } }));
  expect(
    distance(
      [...instant.populations, instant.mean_populations],
      [
        [1, 0, 0],
        [1, 0, 0],
      ],
    ),
  ).toBeLessThan(1e-12);
});

test('what the equation cannot honour is refused by its key', async () => {
  const subOhmic = { temperature: 1, baths: [{ coupling: 'sites', spectral_density: ohmic(0.1, 1, 0.5) }] };
  const refusals = {
    'initial.bath': { initial: { site: 1, bath: 'relaxed' } },
    'task.markovian': { ...subOhmic, task: { type: 'redfield', markovian: true } },
    'system.drive': { system: { hamiltonian: TRIANGLE, drive: [{ operator: TRIANGLE, amplitude: 1, frequency: 1 }] } },
    'time.end': { time: { end: 1e12 } },
    time: { time: undefined },
    initial: { initial: undefined },
  };
  for (const [where, changes] of Object.entries(refusals)) {
    await expect(run(cold(TRIANGLE, changes))).rejects.toMatchObject({ where });
  }
  expect((await run(cold(TRIANGLE, subOhmic))).rates.markovian.dephasing).toEqual([null]);
});
