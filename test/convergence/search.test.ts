import { expect, test } from 'vitest';
import { plan, run } from '../../src/node/index.js';
import { drudeBath, readCase, rhoDistance, spinBoson } from '../support/jobs.js';
import { studyModel } from '../support/random-models.js';

const open = (changes = {}) => spinBoson({ baths: [drudeBath('sigma_z', 0.2, 1.5)], hierarchy: undefined, ...changes });

// bench/convergence.mjs runs the whole study.
test.each([2, 5, 8, 9, 13, 14, 17, 20, 21, 24, 25, 26])(
  'random model %i is within its own error estimate',
  async (seed) => {
    const { error, estimate, converged, warned } = await studyModel(seed);
    expect({ converged, warned }).toEqual({ converged: true, warned: false });
    expect(error).toBeLessThan(estimate);
    expect(estimate).toBeLessThanOrEqual(1);
  },
);

test('the resolved job reruns to the same numbers, with nothing left to converge', async () => {
  const first = await run(open());
  const again = await run(JSON.parse(JSON.stringify(first.job)));
  expect(again.rho).toEqual(first.rho);
  expect([again.run.error_estimate, again.run.converged, again.run.search]).toEqual([null, null, undefined]);
});

test('what a job pins is used as written', async () => {
  const expansion = { method: 'matsubara', terms: 2, terminator: true };
  const byDepth = await run(open({ baths: [drudeBath('sigma_z', 0.2, 1.5, expansion)] }));
  expect(byDepth.job.baths[0].expansion).toEqual(expansion);
  expect(rhoDistance(byDepth, await run({ ...byDepth.job, hierarchy: { depth: 14 } }))).toBeLessThan(1e-3);
  const byExpansion = await run(open({ hierarchy: { depth: 3, caps: [3, 1] } }));
  expect(byExpansion.job.hierarchy).toEqual({ depth: 3, caps: [3, 1] });
  expect(byExpansion.run.converged).toBe(true);
});

test('FMO with nothing pinned agrees with a full, deep hierarchy of Padé terms', async () => {
  const { job } = readCase('dynamics-fmo-300k');
  const physics = { ...job, time: { end: 400, output_step: 20 }, hierarchy: undefined };
  const searched = await run({ ...physics, baths: [drudeBath('sites', 35, 106)] });
  const pade = { method: 'pade', terms: 1, terminator: true };
  const deep = await run({
    ...physics,
    baths: [drudeBath('sites', 35, 106, pade)],
    hierarchy: { depth: 9, weights: [1, 5] },
  });
  expect(searched.job.hierarchy.max_excited_baths).toBeLessThan(7);
  expect(rhoDistance(searched, deep)).toBeLessThan(searched.run.error_estimate);
});

test.each([
  [{ memory_gb: 2e-5 }, /budget\.memory_gb/],
  [{ seconds: 1e-4 }, /budget\.seconds/],
])('a budget of %o ends the search with the best result', async (budget, reason) => {
  const result = await run(open({ tolerance: 1e-6, budget }));
  expect(result.run.converged).toBe(false);
  expect(result.warnings.join()).toMatch(/Not converged/);
  expect(result.warnings.join()).toMatch(reason);
  expect(result.populations).toHaveLength(9);
});

test('a pinned expansion that misses C(t) runs, and says by how much', async () => {
  const { job } = readCase('dynamics-fmo-300k');
  const short = { ...job, hierarchy: { depth: 1 }, time: { end: 200, output_step: 100 } };
  expect((await run({ ...short, temperature: 10 })).warnings.join()).toMatch(/misses C\(t\) by \d+%/);
  expect((await run(short)).warnings).toEqual([]);
});

test('plan gives the ADOs and exponents of the run, and warns of what cannot fit', async () => {
  const { job } = readCase('dynamics-fmo-77k');
  const thinned = { ...job, hierarchy: { depth: 4, importance: 1e-3 }, time: { end: 10, output_step: 10 } };
  expect((await plan(thinned)).ados).toBe((await run(thinned)).run.ados);
  const huge = await plan({ ...job, hierarchy: { depth: 20 } }, { backend: 'cpu' });
  expect(huge).toMatchObject({ ados: 1_391_975_640, provisional: false, baths: [{ modes: [{}, {}] }] });
  expect(huge.warnings.join()).toMatch(/more than the/);
  expect((await plan(open())).provisional).toBe(true);
});

test('the error of a pinned step enters the estimate', async () => {
  const withStep = (step) =>
    run(
      open({
        time: { end: 8, output_step: 0.5, step },
        tolerance: 3e-3,
        baths: [drudeBath('sigma_z', 0.01, 0.3, { method: 'high-temperature' })],
      }),
    );
  const [coarse, fine] = [await withStep(0.5), await withStep(0.02)];
  expect(fine.run.converged).toBe(true);
  expect(fine.warnings.join()).not.toMatch(/time\.step/);
  expect(coarse.run.converged).toBe(false);
  expect(coarse.warnings.join()).toMatch(/time\.step of 0\.5 errs by/);
  expect(coarse.run.error_estimate).toBeGreaterThan(rhoDistance(coarse, fine));
});
