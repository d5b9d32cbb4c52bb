import { expect, test } from 'vitest';
import { NO_JOURNAL } from '../../src/engine/journal.js';
import { prepareJob } from '../../src/job/prepare.js';
import { environmentOf } from '../../src/library/environment.js';
import { fromRows, multiply, packHermitian } from '../../src/math/complex-matrix.js';
import { product } from '../../src/math/real-matrix.js';
import { exponential, factorise, solveFactored } from '../../src/math/real-matrix-solve.js';
import { largestDifference } from '../../src/math/vector.js';
import { nodePlatform } from '../../src/node/platform.js';
import { pinnedDiscretisation, pinnedExpansions } from '../../src/run/pinned.js';
import { setUp } from '../../src/run/setup.js';
import { TrialRunner } from '../../src/run/trial.js';
import { correlate } from '../../src/solvers/stationary/correlation.js';
import { findFixedPoint } from '../../src/solvers/stationary/fixed-point.js';
import { stationaryState, uniqueness } from '../../src/solvers/stationary/state.js';
import { drudeBath, spinBoson } from '../support/jobs.js';
import { applyEquation } from '../support/oracle.js';

async function withHierarchy(input, work) {
  const environment = environmentOf(nodePlatform(), { backend: 'cpu', threads: 1 });
  const setup = await setUp(await prepareJob(input, environment), environment);
  const runner = new TrialRunner(setup, undefined);
  try {
    const { context } = await runner.open(pinnedDiscretisation(setup, await pinnedExpansions(setup)), NO_JOURNAL);
    await work(await context.heom(), setup.model);
  } finally {
    await runner.dispose();
  }
}

/** The null vector of the dense Liouvillian, with its first row replaced by the trace. */
function exactTop(equation) {
  const n = equation.dimension;
  const size = equation.nodes * n * n;
  const unit = (k) => Float64Array.from({ length: size }, (_, i) => Number(i === k));
  const matrix = new Float64Array(size * size);
  for (let column = 0; column < size; column++) {
    applyEquation(equation, unit(column)).forEach((value, row) => {
      matrix[row * size + column] = row ? value : Number(column < n * n && column % (n + 1) === 0);
    });
  }
  return solveFactored(factorise(matrix), unit(0)).subarray(0, n * n);
}

const PADE = { method: 'pade', terms: 1 };
const twoTemperatures = (reorganization) =>
  spinBoson({
    baths: [
      drudeBath('sigma_z', reorganization, 1, PADE),
      { ...drudeBath('sigma_x', reorganization, 2, PADE), temperature: 3 },
    ],
    hierarchy: { depth: 3 },
  });
const weakLink = spinBoson({
  system: { spin_boson: { bias: 0.5, tunneling: 0.003 } },
  lindblad: [
    {
      operator: [
        [0, 1],
        [0, 0],
      ],
      rate: 1e-5,
    },
  ],
});

test.each([
  ['strong coupling', twoTemperatures(0.3)],
  ['weak coupling', twoTemperatures(1e-3)],
  ['very weak coupling', twoTemperatures(1e-6)],
  ['a weak link and a slow channel', weakLink],
])('the stationary state is the null vector of L at %s', (_, job) =>
  withHierarchy(job, async (heom, model) => {
    const found = await stationaryState(heom, model);
    expect(found.reached).toBe(true);
    expect(largestDifference(packHermitian(found.rho), exactTop(heom.equation))).toBeLessThan(1e-8);
    expect((await uniqueness(heom, model, found)).unique).toBe(true);
  }),
);

test('conserved populations are kept, and found not to be unique', () =>
  withHierarchy(spinBoson({ system: { spin_boson: { bias: 0.5, tunneling: 0 } } }), async (heom, model) => {
    const found = await stationaryState(heom, model, {
      start: fromRows([
        [0.3, 0.2],
        [0.2, 0.7],
      ]),
    });
    expect(largestDifference(packHermitian(found.rho), [0.3, 0, 0, 0.7])).toBeLessThan(1e-9);
    expect((await uniqueness(heom, model, found)).unique).toBe(false);
  }));

test('a filtered hierarchy reaches the same state', async () => {
  const tops = [];
  for (const hierarchy of [{ depth: 6 }, { depth: 6, filter: 1e-6 }]) {
    await withHierarchy(spinBoson({ hierarchy }), async (heom, model) => {
      const { rho, reached } = await stationaryState(heom, model);
      expect(reached).toBe(true);
      tops.push(packHermitian(rho));
    });
  }
  expect(largestDifference(tops[0], tops[1])).toBeLessThan(1e-4);
});

test('slow relaxation is followed through the rounding of single precision', async () => {
  const [up, down] = [1e-4, 3e-4];
  const generator = Float64Array.of(-up, down, 0, up, -down, 0, 1, 0, -1);
  const advance = async (vector, duration) => product(exponential(generator, duration), vector).map(Math.fround);
  const goal = { period: 5, accuracy: 1e-5, noise: 3e-7, head: 2 };
  const { vector, error } = await findFixedPoint(advance, Float64Array.of(0.5, 0.5, 0), goal);
  expect(error).toBeLessThan(1e-5);
  expect(largestDifference(vector, [0.75, 0.25, 0.75])).toBeLessThan(1e-5);
});

test('a correlation of operators that are not Hermitian starts from Tr(A B ρ)', () =>
  withHierarchy(twoTemperatures(0.3), async (heom, model) => {
    const { state, rho } = await stationaryState(heom, model);
    const a = fromRows(
      [
        [0.2, 1],
        [0.1, -1],
      ],
      [
        [0.5, 0],
        [0.3, 0.7],
      ],
    );
    const b = fromRows(
      [
        [1, 0.4],
        [-2, 0],
      ],
      [
        [0, 0.9],
        [0.6, -0.2],
      ],
    );
    const [{ re, im }] = await correlate(heom, state, a, b, { times: [0, 100] });
    const trace = (matrix) => [matrix.re[0] + matrix.re[3], matrix.im[0] + matrix.im[3]];
    expect(largestDifference([re[0], im[0]], trace(multiply(a, multiply(b, rho))))).toBeLessThan(1e-12);
    const [[aRe, aIm], [bRe, bIm]] = [trace(multiply(a, rho)), trace(multiply(b, rho))];
    expect(largestDifference([re[1], im[1]], [aRe * bRe - aIm * bIm, aRe * bIm + aIm * bRe])).toBeLessThan(1e-7);
  }));
