import { expect, test } from 'vitest';
import { createHierarchy, plan } from '../../src/node/index.js';
import { distance, drudeBath, rhoDistance, spinBoson } from '../support/jobs.js';
import { chain, crowdedJob, EVERYTHING, HIGH_TEMPERATURE, onCpu, withImportance } from './models.js';

/** A step may err by 1e-9. */
const STEPPER_DIGITS = 8;

const sum = (values) => values.reduce((total, value) => total + value);

test.each([1, 2, 3, 4, 5, 6])('windows that drop nothing are the whole hierarchy: model %i', async (seed) => {
  const job = crowdedJob(seed);
  const [whole, windowed] = [await onCpu(job), await onCpu(withImportance(job, EVERYTHING))];
  expect(windowed.run.ados).toBe(whole.run.ados);
  expect(rhoDistance(windowed, whole)).toBeLessThan(1e-8);
  const { re, im } = job.task.observables.general;
  const traces = whole.time.map((_, t) => {
    const [x, y] = [whole.rho.re[t], whole.rho.im[t]];
    const over = (term) => sum(re.flatMap((row, i) => row.map((_, j) => term(i, j))));
    return [
      over((i, j) => re[i][j] * x[j][i] - im[i][j] * y[j][i]),
      over((i, j) => re[i][j] * y[j][i] + im[i][j] * x[j][i]),
    ];
  });
  const bare = { ...job, task: { ...job.task, rho: false } };
  for (const result of [whole, windowed, await onCpu(bare), await onCpu(withImportance(bare, EVERYTHING))]) {
    const { general } = result.observables;
    expect(
      distance(
        general.re.map((value, t) => [value, general.im[t]]),
        traces,
      ),
    ).toBeLessThan(1e-7);
    expect(distance(result.populations, whole.populations)).toBeLessThan(1e-8);
    expect('rho' in result).toBe(result.job.task.rho !== false);
  }
});

test('the error follows the threshold, and the trace is kept at any', async () => {
  const job = chain(7, { hierarchy: { depth: 6 }, task: { type: 'dynamics' } });
  const whole = await onCpu(job);
  for (const importance of [1e-1, 1e-2, 1e-3, 1e-4]) {
    const result = await onCpu(withImportance(job, importance));
    expect(rhoDistance(result, whole)).toBeLessThan(importance);
    expect(sum(result.populations[2])).toBeCloseTo(1, STEPPER_DIGITS);
  }
});

test('a search on many sites meets its tolerance, and its resolved job gives the same numbers', async () => {
  const result = await onCpu(chain(41));
  expect(result.run.converged).toBe(true);
  expect(result.job.hierarchy.element_importance).toBeGreaterThan(0);
  expect((await onCpu(result.job)).populations).toEqual(result.populations);
  const finer = await onCpu(chain(41, { hierarchy: { depth: 30, element_importance: 3e-5 } }));
  expect(distance(result.populations, finer.populations)).toBeLessThan(1e-3);
  expect(result.msd[2]).toBeCloseTo(sum(result.populations[2].map((p, site) => p * (site - 20) ** 2)), STEPPER_DIGITS);
});

test('the size is linear in the occupied sites, and does not count those out of reach', async () => {
  const pinned = { hierarchy: { depth: 12, element_importance: 1e-3 } };
  const filled = (sites) =>
    plan(chain(sites, { ...pinned, initial: { populations: new Array(sites).fill(1 / sites) } }));
  const [short, long] = [await filled(40), await filled(400)];
  expect(long.bytes / short.bytes).toBeGreaterThan(9);
  expect(long.bytes / short.bytes).toBeLessThan(11);
  expect((await plan(chain(400, pinned))).ados).toBe((await plan(chain(60, pinned))).ados);
});

test('many weak bonds that drain one site together are not missed', async () => {
  // A donor with 120 acceptors beside a strong dimer. Each acceptor takes under a thousandth, and all a few hundredths.
  const sites = 123;
  const hamiltonian = Array.from({ length: sites }, () => new Array(sites).fill(0));
  hamiltonian[1][2] = hamiltonian[2][1] = 200;
  for (let site = 3; site < sites; site++) hamiltonian[0][site] = hamiltonian[site][0] = 0.7;
  const job = chain(sites, { system: { hamiltonian }, initial: { site: 1 } });
  const pair = await onCpu({
    ...job,
    system: {
      hamiltonian: [
        [0, 0.7],
        [0.7, 0],
      ],
    },
    tolerance: 1e-6,
  });
  const { populations } = await onCpu(job);
  expect(Math.abs(populations[2][0] - Math.exp(-120 * pair.populations[2][1]))).toBeLessThan(1e-3);
});

test('tunnelling through sites far from resonance is not missed', async () => {
  const mode = { type: 'brownian', reorganization: 2, frequency: 100, damping: 300 };
  const bridged = (sites, changes = {}) =>
    chain(sites, {
      system: {
        lattice: {
          shape: [sites],
          hopping: 20,
          site_energies: Array.from({ length: sites }, (_, k) => 1500 * (k % 2)),
        },
      },
      baths: [{ coupling: 'sites', spectral_density: mode, expansion: { method: 'pade' } }],
      initial: { site: 1 },
      time: { end: 8000, output_step: 8000 },
      ...changes,
    });
  const [few, many] = [await onCpu(bridged(4, { hierarchy: { depth: 3 } })), await onCpu(bridged(10))];
  expect(few.populations[1][2]).toBeGreaterThan(3e-3);
  expect(Math.abs(many.populations[1][0] - few.populations[1][0])).toBeLessThan(5e-4);
});

test('a channel carries population to a trap that no bond reaches', async () => {
  const hamiltonian = Array.from({ length: 5 }, (_, i) =>
    Array.from({ length: 5 }, (_, j) => (Math.abs(i - j) === 1 && i + j < 7 ? 50 : 0)),
  );
  const trap = hamiltonian.map((row, i) => row.map((_, j) => Number(i === 4 && j === 2)));
  const job = chain(5, {
    system: { hamiltonian },
    lindblad: [{ operator: trap, rate: 0.01 }],
    initial: { site: 1 },
    hierarchy: { depth: 6 },
  });
  const result = await onCpu(withImportance(job, 1e-3));
  expect(distance(result.populations, (await onCpu(job)).populations)).toBeLessThan(1e-3);
  expect(sum(result.populations[2])).toBeCloseTo(1, STEPPER_DIGITS);
});

test('absorption on windows is that of the whole hierarchy, to within the threshold', async () => {
  const { initial: _, ...model } = crowdedJob(2);
  const dipoles = [
    [1, 0, 0],
    [0.5, 0.5, 0],
    [0, 1, 0.3],
    [1, 0, -1],
  ];
  const job = {
    ...model,
    hierarchy: { depth: 5 },
    time: { end: 6, output_step: 1 },
    task: { type: 'absorption', dipoles },
  };
  const whole = await onCpu(job);
  const errorAt = async (importance) =>
    distance((await onCpu(withImportance(job, importance))).response.re, whole.response.re);
  expect(await errorAt(EVERYTHING)).toBeLessThan(1e-8);
  expect(await errorAt(1e-3)).toBeLessThan(2e-3);
});

test('what windows cannot do is refused by name', async () => {
  const refusal = (job) => expect(onCpu(withImportance(job, 1e-3))).rejects;
  await refusal(spinBoson()).toThrow(/element_importance.*one site.*baths\.0/s);
  await refusal(chain(4, { hierarchy: { depth: 2, filter: 1e-6 } })).toThrow(/element_importance.*hierarchy\.filter/s);
  await refusal(chain(4, { task: { type: 'steady-state' } })).toThrow(/element_importance.*whole ADOs/s);
  await refusal(chain(200, { hierarchy: { depth: 9 }, budget: { memory_gb: 1e-4 } })).toThrow(
    /elements need more than/,
  );
  await expect(createHierarchy(withImportance(chain(4, { hierarchy: { depth: 2 } }), 1e-3))).rejects.toThrow(
    /whole ADOs/,
  );
});

test('the search converges an open filter, and measures a pinned one', async () => {
  const job = chain(3, { baths: [drudeBath('sites', 35, 106, HIGH_TEMPERATURE)] });
  const exact = await onCpu({ ...job, hierarchy: { depth: 12 } });
  const open = await onCpu({ ...job, hierarchy: { filter: 'auto' } });
  expect(open.run.converged).toBe(true);
  expect(distance(open.populations, exact.populations)).toBeLessThan(1e-3);
  expect((await onCpu(open.job)).populations).toEqual(open.populations);
  const coarse = await onCpu({ ...job, hierarchy: { filter: 0.3 } });
  expect(coarse.run.error_estimate).toBeGreaterThan(distance(coarse.populations, exact.populations));
  expect(coarse.run.converged).toBe(false);
  expect(coarse.warnings.join()).toMatch(/hierarchy\.filter/);
});
