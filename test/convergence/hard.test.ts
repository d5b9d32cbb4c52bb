import { expect, test } from 'vitest';
import { diagonal } from '../../src/math/complex-matrix.js';
import { hermitianEigen } from '../../src/math/hermitian-eigen.js';
import { run } from '../../src/node/index.js';
import { quantaToPlace } from '../../src/run/convergence/bridges.js';
import { hardModel, judge } from '../support/hard-models.js';
import { drudeBath, rhoDistance, spinBoson } from '../support/jobs.js';

// bench/convergence.mjs runs the whole study. Shallow trials of the first two agree with each other, and are wrong.
test.each([
  ['inverted transfer', 24],
  ['gap laws', 5],
  ['dyes', 0],
  ['narrow peaks', 0],
])('%s, model %i, is within the tolerance, and its resolved job reruns', async (family, seed) => {
  const model = await hardModel(family, seed);
  const { result, error, referenceError } = await judge(model, await model.reference());
  expect(result.run.converged).toBe(true);
  expect(error + referenceError).toBeLessThan(1);
  const parts = Object.values(result.run.error_by_source).reduce((sum, part) => sum + part);
  expect(parts).toBeCloseTo(result.run.error_estimate, 12);
  expect(model.valuesOf(await run(JSON.parse(JSON.stringify(result.job))))).toEqual(model.valuesOf(result));
});

test.each([
  [2, 0.8, 0.05],
  [5, 1, 0.01],
  [1, 0.05, 0.001],
])('level %i of an oscillator with S = %d is placed to %d by the quanta predicted', (level, factor, width) => {
  const missAt = (quanta) => {
    const matrix = diagonal(Array.from({ length: quanta + 1 }, (_, m) => m));
    for (let m = 1; m <= quanta; m++)
      matrix.re[m * (quanta + 2) - 1] = matrix.re[m * (quanta + 2) - quanta - 1] = Math.sqrt(m * factor);
    return hermitianEigen(matrix).values[level] - (level - factor);
  };
  const quanta = quantaToPlace(level, factor, width);
  expect(missAt(quanta)).toBeLessThan(1.5 * width);
  expect(missAt(quanta - 1)).toBeGreaterThan(width / 2);
});

const strong = { baths: [drudeBath('sigma_z', 1, 0.3)], hierarchy: undefined, time: { end: 10, output_step: 1 } };

test('a search that is cut short gives an estimate that holds, or none, and no advice on keys that the job lacks', async () => {
  const truth = await run(spinBoson({ ...strong, tolerance: 1e-4 }));
  const estimates = [];
  for (const bytes of [1e3, 3e3, 6e3, 1e4, 2e4]) {
    const result = await run(spinBoson({ ...strong, tolerance: 1e-5, budget: { memory_gb: bytes / 1e9 } }));
    expect(result.run.converged).toBe(false);
    expect(result.warnings.join()).toMatch(/does not fit.*budget\.memory_gb/);
    expect(result.warnings.join()).not.toMatch(/Lower the depth|leave .* out/i);
    estimates.push(result.run.error_estimate);
    expect(rhoDistance(result, truth)).toBeLessThan(1.5 * (result.run.error_estimate ?? Infinity) + 1e-4);
  }
  expect(estimates[0]).toBeNull();
  expect(estimates.at(-1)).toBeGreaterThan(1e-5);
});

test('a bath on the identity takes no quanta', async () => {
  const alone = spinBoson({ baths: [drudeBath('sigma_z', 0.1, 1)], hierarchy: undefined });
  const both = await run({
    ...alone,
    baths: [
      ...alone.baths,
      drudeBath(
        [
          [1, 0],
          [0, 1],
        ],
        2,
        0.1,
      ),
    ],
  });
  const expected = await run(alone);
  expect(both.run.ados).toBe(expected.run.ados);
  expect(rhoDistance(both, expected)).toBeLessThan(1e-7);
  expect(both.run).toMatchObject({ reorganization: [0.1, 2], depth: expected.run.depth });
});

test('across a large gap the uphill rate holds detailed balance', async () => {
  const baths = [
    drudeBath(
      [
        [0, 0],
        [0, 1],
      ],
      1.5,
      2,
    ),
  ];
  const system = {
    hamiltonian: [
      [12.5, 0.05],
      [0.05, 0],
    ],
  };
  const result = await run({
    units: 'natural',
    temperature: 1,
    system,
    baths,
    tolerance: 0.01,
    task: { type: 'rates', order: 2 },
  });
  expect(result.run.converged).toBe(true);
  expect(result.backward.golden_rule / result.forward.golden_rule).toBeLessThan(1e-6);
  for (const { terms, golden_rule } of [result.forward, result.backward])
    expect(Math.abs(terms[0] / golden_rule - 1)).toBeLessThan(0.01);
  expect((await run(result.job)).backward).toEqual(result.backward);
});
