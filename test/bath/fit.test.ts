import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lineShapeAt, noiseSpectrumAt } from '../../src/bath/correlation.js';
import { expandBath } from '../../src/bath/expand.js';
import { correlationOf, transformOf } from '../../src/bath/exponents.js';
import { expansionLadder } from '../../src/bath/ladder.js';
import { run } from '../../src/node/index.js';
import { drudeBath, rhoDistance } from '../support/jobs.js';
import { bathOf, brownian, drude, gap, lineShapeOf, ohmic, table } from './baths.js';

const fitted = (bath, settings, span = 10) =>
  expandBath(bath, { method: 'fit', terminator: true, ...settings }, span, 1e-3);

async function rungs(bath, demand, count) {
  const all = [];
  for await (const rung of expansionLadder(bath, { stationary: false, ...demand })) if (all.push(rung) === count) break;
  return all;
}

test.each([
  ['Drude at zero temperature', bathOf(0, drude(0.1, 1)), 7],
  ['sub-Ohmic', bathOf(0.3, ohmic(0.1, 2, 0.4)), 8],
  ['super-Ohmic at zero temperature', bathOf(0, ohmic(0.1, 1, 3)), 8],
  ['a table', bathOf(0.5, table), 14],
  ['two narrow modes', bathOf(1, drude(0.02, 0.5), brownian(0.03, 1.5, 0.1), brownian(0.02, 3, 0.2)), 6],
])('a fit of %s reaches the tolerance with the fewest terms, and has the right g(t)', async (_, bath, most) => {
  const { exponents, settings, error } = await fitted(bath, {});
  expect(error).toBeLessThanOrEqual(1e-3);
  expect(settings.terms).toBe(exponents.modes.length);
  expect(settings.terms).toBeLessThanOrEqual(most);
  expect((await fitted(bath, { terms: settings.terms - 1 })).error).toBeGreaterThan(1e-3);
  for (const t of [1, 10]) {
    const exact = lineShapeAt(bath, t);
    expect(gap(lineShapeOf(exponents, t), exact)).toBeLessThan(2e-3 * Math.hypot(exact.re, exact.im));
  }
});

test('fits of random baths decay, have the terms asked for, and do not depend on the unit', async () => {
  const rate = fc.integer({ min: -10, max: 10 }).map((k) => 10 ** (k / 10));
  const property = fc.asyncProperty(
    rate,
    rate,
    rate,
    fc.integer({ min: 1, max: 5 }),
    fc.boolean(),
    async (temperature, cutoff, frequency, terms, terminator) => {
      const scaledBy = (unit) => {
        const densities = [ohmic(0.1 * unit, cutoff * unit, 0.7), brownian(0.1 * unit, frequency * unit, 0.3 * unit)];
        return fitted(
          bathOf(temperature * unit, ...densities),
          { terms, terminator, resolution: 0.5 / unit },
          10 / unit,
        );
      };
      const { exponents, error } = await scaledBy(1);
      expect(exponents.modes).toHaveLength(terms);
      expect(exponents.terminator).toBeGreaterThanOrEqual(0);
      if (!terminator) expect(exponents.terminator).toBe(0);
      expect(gap(correlationOf(exponents, 1e5), { re: 0, im: 0 })).toBeLessThan(1e-12);
      expect((await scaledBy(1e12)).error / error).toBeCloseTo(1, 2);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 20 });
});

test('a fit made for a short span shows its error over a longer job', async () => {
  const bath = bathOf(0.5, ohmic(0.01, 1, 0.5));
  const { settings, error } = await fitted(bath, {}, 3);
  expect(error).toBeLessThan(1e-3);
  expect((await expandBath(bath, settings, 1000, 1e-3)).error).toBeGreaterThan(0.1);
});

test('each rung of the ladder is clearly better, and its settings alone rebuild it', async () => {
  const bath = bathOf(0.2, drude(0.1, 1), brownian(0.05, 2, 0.2));
  const all = await rungs(bath, { span: 20, frequency: 2 }, 5);
  expect(all).toHaveLength(5);
  for (const [k, rung] of all.entries()) {
    expect(rung.error).toBeLessThanOrEqual(k > 0 ? 0.4 * all[k - 1].error : 0.2);
    expect(await expandBath(bath, JSON.parse(JSON.stringify(rung.settings)), 1, 0.5)).toEqual(rung);
  }
});

test('the ladder ends, and has one empty rung for a bath without coupling', async () => {
  expect((await rungs(bathOf(1, drude(0.1, 1)), { span: 0, frequency: 0 })).at(-1).error).toBeLessThan(1e-7);
  const none = await rungs(bathOf(1, ohmic(0, 1)), { span: 5, frequency: 1 });
  expect(none.map(({ exponents, error }) => [exponents.modes.length, error])).toEqual([[0, 0]]);
});

test('a stationary ladder holds detailed balance, however short the span', async () => {
  const bath = bathOf(0.4, ohmic(0.01, 2));
  const { exponents } = (await rungs(bath, { span: 0.5, frequency: 1, stationary: true }, 6)).at(-1);
  for (const w of [-1, -0.1, 0, 0.1, 1]) {
    expect(transformOf(exponents, { re: 0, im: -w }).re / noiseSpectrumAt(bath, w)).toBeCloseTo(1, 2);
  }
});

const dimer = (temperature, expansion) =>
  run({
    units: { energy: 'cm-1', time: 'fs' },
    temperature,
    system: {
      hamiltonian: [
        [100, 100],
        [100, 0],
      ],
    },
    baths: [drudeBath('sites', 35, 106, expansion)],
    hierarchy: { depth: 5 },
    initial: { site: 1 },
    time: { end: 500, output_step: 20 },
    task: { type: 'dynamics' },
  });

test('at 77 K two fitted modes give ρ within 1e-3, where two Padé modes do not', async () => {
  const exact = await dimer(77, { method: 'pade', terms: 4, terminator: true });
  expect(rhoDistance(await dimer(77, { method: 'fit', terms: 2, terminator: true }), exact)).toBeLessThan(1e-3);
  expect(rhoDistance(await dimer(77, { method: 'pade', terms: 1, terminator: true }), exact)).toBeGreaterThan(3e-3);
});

test('no Matsubara terms draws a warning at 10 K, and none at 300 K', async () => {
  expect((await dimer(300, { method: 'matsubara' })).warnings).toEqual([]);
  expect((await dimer(10, { method: 'matsubara' })).warnings.join()).toMatch(/misses C\(t\) by \d+%/);
});
