import { describe, expect, test } from 'vitest';
import { environmentOf } from '../../src/library/environment.js';
import { run } from '../../src/node/index.js';
import { nodePlatform } from '../../src/node/platform.js';
import { JournalKeeper } from '../../src/run/checkpoint/journal.js';
import { runJob } from '../../src/run/run.js';
import { distance, rhoDistance } from '../support/jobs.js';
import { numbersOf } from '../support/results.js';
import { COMPLEX_COUPLING, cold, LEAKY, matrixBy, ohmic, ring, TRAP, TRIANGLE, transportDimer } from './models.js';

const KEYS = ['populations', 'exciton_populations', 'mean_populations', 'mean_exciton_populations'];
const jumps = (job, members, seed = 1) => run({ ...job, task: { ...job.task, type: 'jumps', members, seed } });
const rootMeanSquare = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const differences = (a, b) => a.flat().map((value, k) => value - b.flat()[k]);

describe('the ensemble follows the master equation within its standard errors', () => {
  const slow = {
    temperature: 2,
    baths: [{ coupling: 'sites', spectral_density: ohmic(0.15, 0.2) }],
    time: { end: 6, output_step: 1 },
  };
  const vibration = { type: 'brownian', reorganization: 0.4, frequency: 2, damping: 0.3 };
  const chain = matrixBy(3, (i, j) => (Math.abs(i - j) === 1 ? 1 : 0));
  const mixture = {
    re: matrixBy(3, (i, j) => (i === j ? 0.3 + 0.2 * i : 0.1)),
    im: matrixBy(3, (i, j) => 0.05 * (i - j)),
  };
  const complexBath = [{ coupling: COMPLEX_COUPLING, spectral_density: ohmic(0.1, 0.3) }, ...slow.baths];
  test.each([
    ['equal gaps', cold(chain, slow)],
    ['degenerate levels', cold(ring(4), slow)],
    [
      'negative dephasing rates',
      cold(TRIANGLE, { ...slow, baths: [{ coupling: 'sites', spectral_density: vibration }] }),
    ],
    ['two baths from a mixed state', cold(TRIANGLE, { ...slow, baths: complexBath, initial: { density: mixture } })],
    ['a trap and a loss', cold(LEAKY, { ...slow, lindblad: TRAP })],
  ])('%s', async (_, job) => {
    const [exact, sampled] = [await run(job), await jumps(job, 8000)];
    expect(sampled.jumps.reverse).toBeGreaterThan(100);
    for (const key of KEYS) {
      const errors = sampled.sampling_error[key].flat();
      expect(Math.max(...errors)).toBeLessThan(0.025);
      for (const [k, miss] of differences(sampled[key], exact[key]).entries()) {
        expect(Math.abs(miss)).toBeLessThan(4.5 * errors[k] + 1e-12);
      }
    }
    expect(rhoDistance(sampled, exact)).toBeLessThan(0.04);
  });
});

test('the error falls as 1/√members, and the standard errors tell its size', async () => {
  // Nearly independent errors on six sites make ten seeds a fair sample.
  const job = cold(
    matrixBy(6, (i, j) => (i === j ? Math.sin(i * i) : 0.5 / Math.abs(i - j))),
    { temperature: 1, time: { end: 2, output_step: 1 } },
  );
  const exact = await run(job);
  const scaledErrors = [];
  for (const members of [64, 640, 6400]) {
    const [misses, claimed] = [[], []];
    for (let seed = 0; seed < 10; seed++) {
      const { exciton_populations, sampling_error } = await jumps(job, members, seed);
      misses.push(...differences(exciton_populations, exact.exciton_populations));
      claimed.push(...sampling_error.exciton_populations.flat());
    }
    expect(Math.abs(Math.log(rootMeanSquare(misses) / rootMeanSquare(claimed)))).toBeLessThan(0.35);
    scaledErrors.push(rootMeanSquare(misses) * Math.sqrt(members));
  }
  // Without the scaling they differ tenfold.
  expect(Math.max(...scaledErrors) / Math.min(...scaledErrors)).toBeLessThan(1.5);
});

test('a seed repeats its jumps, and another does not', async () => {
  const [first, again, other] = await Promise.all([7, 7, 8].map((seed) => jumps(cold(TRIANGLE), 300, seed)));
  expect(numbersOf(again)).toEqual(numbersOf(first));
  expect(distance(other.populations, first.populations)).toBeGreaterThan(1e-3);
});

test('Markovian rates make no reverse jumps', async () => {
  const { jumps: counts, mean_exciton_populations: mean } = await jumps(
    transportDimer(30, { markovian: true }),
    20_000,
  );
  expect(counts.reverse).toBe(0);
  expect(Math.abs(mean[0] - 0.269)).toBeLessThan(0.015);
});

test('a small system reports even a slight loss of positivity, whatever the members', async () => {
  const job = transportDimer(95, { type: 'redfield' });
  const [exact, sampled] = [await run(job), await jumps(job, 100)];
  expect(sampled.positivity_loss).toEqual(exact.positivity_loss);
  expect(sampled.warnings[0]).toContain('loses positivity');
});

test('in a large system, the ensemble itself shows when an exciton is emptied', async () => {
  const padded = (reorganization) => {
    const job = { ...transportDimer(reorganization, { type: 'redfield' }), time: { end: 300, output_step: 150 } };
    const hamiltonian = matrixBy(33, (i, j) => job.system.hamiltonian[i]?.[j] ?? (i === j ? 130 + i : 0));
    return [job, { ...job, system: { hamiltonian } }];
  };
  const [dimer, network] = padded(130);
  const [{ positivity_loss: exact }, { positivity_loss: loss }] = [await run(dimer), await jumps(network, 10_000)];
  expect(loss).toMatchObject({ from_exciton: exact.from_exciton, to_exciton: exact.to_exciton });
  expect(Math.abs(loss.time - exact.time)).toBeLessThan(12);
  expect((await jumps(padded(85)[1], 10_000)).positivity_loss).toBeNull();
});

test('a start that is no mixture of states is refused', async () => {
  for (const element of [(i, j) => (j > i ? 1 : 0), (i, j) => (i === j ? i - 1 : 0)]) {
    const job = cold(TRIANGLE, { initial: { density: matrixBy(3, element) } });
    await expect(jumps(job, 100)).rejects.toMatchObject({ where: 'initial.density' });
  }
});

test.each([{ type: 'redfield' }, { type: 'jumps', members: 500 }])(
  'a stopped $type run keeps its curves, resumes and continues to the same numbers',
  async (task) => {
    const entries = [];
    const storage = { clock: () => 0, save: async (latest) => void entries.splice(0, entries.length, ...latest) };
    const attempt = async (end, options = {}) => {
      const keeper = new JournalKeeper([...entries], end, storage);
      const environment = { ...environmentOf(nodePlatform(), options), journal: keeper.journal() };
      return runJob(jobTo(end), environment).finally(() => keeper.save());
    };
    const jobTo = (end) => cold(TRIANGLE, { task, time: { end, output_step: 0.5 } });
    const stop = new AbortController();
    const stopped = await attempt(7.2, {
      signal: stop.signal,
      onProgress: ({ fraction, curves }) => curves && fraction > 0.4 && stop.abort(),
    }).catch((error) => error);
    const unbroken = await run(jobTo(7.2));
    expect(stopped.partial.populations).toEqual(unbroken.populations.slice(0, stopped.partial.time.length));
    expect(stopped.partial.time.length).toBeGreaterThan(5);

    for (const end of [7.2, 11]) {
      const fractions = [];
      const resumed = await attempt(end, { onProgress: ({ fraction }) => fractions.push(fraction) });
      expect(fractions[0]).toBeGreaterThan(0.4);
      expect(numbersOf(resumed)).toEqual(numbersOf(await run(jobTo(end))));
    }
  },
);
