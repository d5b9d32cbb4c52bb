import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exponentsOfTerms } from '../../src/bath/leads/exponents.js';
import { assembleBlocks } from '../../src/hierarchy/assemble-blocks.js';
import { applyBlocks } from '../../src/hierarchy/block-algebra.js';
import { matrixOfBlocks } from '../../src/hierarchy/block-matrix.js';
import { fermionicSize, fermionicTree, termsOf } from '../../src/hierarchy/fermionic.js';
import { complex, magnitude, over, plus } from '../../src/math/complex.js';
import { entriesOf, fromRows, identity, outer } from '../../src/math/complex-matrix.js';
import { Elimination } from '../../src/math/elimination.js';
import { bilinear, LanczosResolvent } from '../../src/math/lanczos.js';
import { Random } from '../../src/math/random.js';
import { sampledRational } from '../../src/math/rational-sampling.js';
import { applySparse } from '../../src/math/sparse-matrix.js';
import { largestDifference } from '../../src/math/vector.js';
import { fockHamiltonian, orbitalAnnihilator, secondQuantised } from '../../src/model/fock.js';
import { HierarchySolver } from '../../src/solvers/stationary/linear.js';

const start = entriesOf(identity(4));
const finish = (steps) => {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
};

/** Two interacting orbitals, with leads of so many pairs of exponents, and perhaps a bath of two modes. */
function model({ hopping = 0, pairs = [4, 3], depth = 3, leadDepth = Infinity, bath = false }) {
  const terms = (count, sign) =>
    Array.from({ length: count }, (_, k) => ({
      amplitude: complex(0.1, 0.05 * k),
      rate: complex(1 + k, sign * count),
    }));
  const modes = [1, 2].map((decay) => ({ decay, up: 0.3, downRe: 0.3, downIm: -0.1 }));
  const system = {
    hamiltonian: fockHamiltonian(
      fromRows([
        [-1, hopping],
        [hopping, -1],
      ]),
      fromRows([
        [0, 3],
        [3, 0],
      ]),
    ),
    baths: bath ? [{ coupling: secondQuantised(outer(2, 0)), exponents: { modes, links: [], terminator: 0 } }] : [],
    channels: [],
    drives: [],
    leads: pairs.flatMap((count) =>
      [0, 1].map((i) => ({
        coupling: orbitalAnnihilator(i, 2),
        exponents: exponentsOfTerms({ plus: terms(count, -1), minus: terms(count, 1) }),
      })),
    ),
  };
  const truncation = {
    depth,
    leadDepth,
    weights: bath ? [1, 1.5] : [],
    caps: bath ? [2, 9] : [],
    maxExcitedBaths: Infinity,
    importance: 0,
  };
  return {
    system,
    truncation,
    ...assembleBlocks({ ...termsOf(system), tree: fermionicTree(system, truncation), start }),
  };
}

test('an Anderson impurity stores 4,568 of its 58,928 unknowns', () => {
  const { tree, equation } = model({});
  expect([16 * tree.count, equation.nodeStart[equation.nodes]]).toEqual([58_928, 4568]);
});

test('the size that is foretold is the size that is built', () => {
  const shape = fc.record({
    hopping: fc.constantFrom(0, 0.5),
    pairs: fc.array(fc.integer({ min: 1, max: 2 }), { maxLength: 2 }),
    depth: fc.integer({ min: 0, max: 4 }),
    leadDepth: fc.constantFrom(0, 1, 2, 3),
    bath: fc.boolean(),
  });
  fc.assert(
    fc.property(shape, (given) => {
      const {
        system,
        truncation,
        tree,
        equation: { nodes, nodeStart },
      } = model(given);
      expect(fermionicSize(system, truncation, start)).toEqual({
        ados: tree.count,
        nodes,
        elements: nodeStart[nodes],
        top: nodeStart[1],
      });
    }),
    { seed: 3, numRuns: 25 },
  );
});

const { equation } = model({ hopping: 0.4, pairs: [2], depth: 3, bath: true });
const matrix = matrixOfBlocks(equation);
const random = new Random(5);
const [left, right] = [0, 1].map(() => Float64Array.from({ length: 2 * matrix.size }, () => random.normal()));

test('the matrix of an equation is the equation, and exact factors invert it', () => {
  expect(largestDifference(applySparse(matrix, right), applyBlocks(equation, right))).toBeLessThan(1e-13);
  const shift = complex(0.5);
  const rule = { shift, headShift: shift, head: 6, drop: 0, mostEntries: Infinity, mostWork: Infinity };
  const image = applySparse(matrix, right).map((value, k) => value - 0.5 * right[k]);
  expect(largestDifference(finish(Elimination.of(matrix, rule)).solve(image), right)).toBeLessThan(1e-10);
  expect(finish(Elimination.of(matrix, { ...rule, mostEntries: 1000 }))).toBeUndefined();
});

test('the Lanczos recursion gives the resolvent of linear solves', async () => {
  const points = [complex(0.2, -1), complex(0.05, 2), complex(1)];
  const recursion = new LanczosResolvent(matrix, left, right, points, 1e-13);
  for (let step = 0; step < 600 && recursion.step() > 1e-13; step++);
  for (const [k, point] of points.entries()) {
    const solution = await new HierarchySolver(matrix, 6, point).solve(new Float64Array(0), right);
    expect(magnitude(plus(bilinear(left, solution), recursion.values()[k]))).toBeLessThan(1e-7);
  }
});

test('a rational function is found from few of its values, with a line that they do not touch', () => {
  const poles = [
    [1, -0.3, 1],
    [0.5, -0.05, -2],
    [1e-4, -0.002, 3.3],
    [2, -4, 0],
  ];
  const exact = (z) =>
    poles.reduce(
      (total, [weight, re, im]) => plus(total, over(complex(weight), complex(z.re - re, z.im - im))),
      complex(0),
    );
  const points = Array.from({ length: 2001 }, (_, k) => complex(0, k / 200 - 5));
  const sampling = sampledRational(points, 1e-8);
  let [step, samples] = [sampling.next(), 0];
  for (; !step.done; samples++) step = sampling.next(exact(step.value));
  expect(samples).toBeLessThan(25);
  expect(Math.max(...points.map((z, k) => magnitude(plus(exact(z), step.value[k], -1))))).toBeLessThan(1e-7);
});

test('the Lanczos recursion passes a first pivot that vanishes', () => {
  // [[0, 1], [−1, −1]], whose resolvent has the first element 1 / (z + 1/(z + 1)).
  const small = {
    size: 2,
    rowStart: Uint32Array.of(0, 1, 3),
    column: Uint32Array.of(1, 0, 1),
    values: Float64Array.of(1, 0, -1, 0, -1, 0),
  };
  const unit = Float64Array.of(1, 0, 0, 0);
  const recursion = new LanczosResolvent(small, unit, unit, [complex(0), complex(1e-16)], 1e-9);
  while (recursion.step() > 1e-9);
  for (const value of recursion.values()) expect(value.re).toBeCloseTo(1, 14);
});

test('the Lanczos recursion ends where its two sides no longer see each other', () => {
  const decays = {
    size: 3,
    rowStart: Uint32Array.of(0, 1, 2, 3),
    column: Uint32Array.of(0, 1, 2),
    values: Float64Array.of(-1, 0, -2, 0, -3, 0),
  };
  const recursion = new LanczosResolvent(
    decays,
    Float64Array.of(1, 0, 1, 0, 0, 0),
    Float64Array.of(1, 0, 0, 0, 1, 0),
    [complex(3)],
    1e-9,
  );
  expect(recursion.step()).toBe(0);
  expect(recursion.values()[0].re).toBeCloseTo(1 / 4, 14);
});
