import fc from 'fast-check';
import { expect, test } from 'vitest';
import { correlationAt, exactTransform } from '../../src/bath/correlation.js';
import { expandBath } from '../../src/bath/expand.js';
import { padePoles } from '../../src/bath/expansions/pade.js';
import { correlationOf, transformOf } from '../../src/bath/exponents.js';
import { bathOf, brownian, drude, gap, ohmic } from './baths.js';

const expand = (bath, method, terms, terminator = false) => expandBath(bath, { method, terms, terminator }, 10, 1e-3);
const POINT = { re: 0.3, im: 0.7 };
const FIRST = 2 * Math.PI;

test.each([
  [drude(0.3, 1.3), 'matsubara', 0.22830179100249065, -0.3270042339765308],
  [drude(0.3, 1.3), 'pade', 0.24375162451930835, -0.32742053151468287],
  [drude(0.3, 6), 'matsubara', -0.00026965558766945535, -0.2730861997391932],
  [drude(0.3, 6), 'pade', -0.02395497759774773, -0.2641576280885591],
  [brownian(0.3, 1.3, 0.4), 'matsubara', 0.2447792827918545, -0.1425002129879839],
  [brownian(0.3, 6, 12.2), 'matsubara', 0.14943357947671626, -0.2713144287157191],
  [brownian(0.3, 1, 7), 'matsubara', 0.35652310508448315, -0.6454058771836321],
])('%o with two %s terms has the transform of the exponents of QuTiP 4.7', async (density, method, re, im) => {
  const { exponents } = await expand(bathOf(1, density), method, 2);
  expect(gap(transformOf(exponents, POINT), { re, im })).toBeLessThan(1e-13);
});

test('the Padé poles sum to coth x', () => {
  const sum = (x) =>
    padePoles(12).reduce((all, { position, weight }) => all + (2 * weight * x) / (x * x + position ** 2), 1 / x);
  for (const x of [0.1, 3, 20]) expect(sum(x)).toBeCloseTo(1 / Math.tanh(x), 10);
});

test('the high-temperature form and the terminator follow their formulas', async () => {
  const bath = bathOf(2, drude(0.3, 1.5));
  const hot = await expand(bath, 'high-temperature', 0, true);
  expect(gap(correlationOf(hot.exponents, 0), { re: 1.2, im: -0.45 })).toBeLessThan(1e-14);
  expect(hot.exponents.terminator).toBe(0);
  const { exponents } = await expand(bath, 'matsubara', 0, true);
  expect(exponents.terminator).toBeCloseTo(1.2 / 1.5 - 0.3 / Math.tan(1.5 / 4), 14);
});

test('a sum shares its Bose poles', async () => {
  const parts = [drude(0.3, 1.5), brownian(0.2, 2, 0.3)];
  const [whole, a, b] = await Promise.all(
    [parts, [parts[0]], [parts[1]]].map((some) => expand(bathOf(1, ...some), 'pade', 2, true)),
  );
  expect(whole.exponents.modes).toHaveLength(5);
  const [x, y] = [a, b].map(({ exponents }) => transformOf(exponents, POINT));
  expect(gap(transformOf(whole.exponents, POINT), { re: x.re + y.re, im: x.im + y.im })).toBeLessThan(1e-14);
});

const COINCIDENCES = {
  'a cutoff on the first Matsubara frequency': (x) => [drude(0.3, FIRST * x)],
  'a cutoff on the third': (x) => [drude(0.3, 3 * FIRST * x)],
  'a cutoff on the one Padé pole': (x) => [drude(0.3, Math.sqrt(60) * x)],
  'critical damping': (x) => [brownian(0.3, 1.1, 2.2 * x)],
  'critical damping on a Matsubara frequency': (x) => [brownian(0.3, FIRST, 2 * FIRST * x)],
  'an overdamped mode on two of them': (x) => [brownian(0.3, Math.SQRT2 * FIRST, 3 * FIRST * x)],
  'the change from linked to separate poles': (x) => [brownian(0.3, Math.sqrt(3), 4 * x), drude(0.1, 0.75 * FIRST * x)],
  'three densities on one': (x) => [drude(0.3, FIRST * x), drude(1e-9, FIRST), brownian(0.1, FIRST, 2 * FIRST)],
};

test.each(Object.entries(COINCIDENCES))('%s is finite, well scaled and continuous', async (_, densitiesAt) => {
  for (const method of ['matsubara', 'pade']) {
    for (const terms of [0, 1, 4]) {
      const at = async (x) => (await expand(bathOf(1, ...densitiesAt(x)), method, terms, true)).exponents;
      const exact = await at(1);
      const sizes = exact.modes.flatMap(({ up, downRe, downIm }) => [up, downRe, downIm].map(Math.abs));
      expect(Math.max(...sizes)).toBeLessThan(6);
      for (const offset of [1e-15, -1e-12, 1e-9, -1e-9, 1e-6, -1e-5]) {
        const change = gap(correlationOf(await at(1 + offset), 0.1), correlationOf(exact, 0.1));
        expect(change).toBeLessThan(100 * Math.abs(offset) + 1e-9);
      }
    }
  }
  const bath = bathOf(1, ...densitiesAt(1));
  const { exponents } = await expand(bath, 'matsubara', 20);
  expect(gap(correlationOf(exponents, 0.2), correlationAt(bath, 0.2))).toBeLessThan(1e-9);
});

test('many Padé terms give the exact transform of random baths', async () => {
  const rate = fc.integer({ min: -20, max: 20 }).map((k) => 10 ** (k / 20));
  const property = fc.asyncProperty(rate, rate, rate, rate, async (temperature, cutoff, frequency, damping) => {
    const bath = bathOf(3 * temperature, drude(0.2, cutoff), brownian(0.1, frequency, damping));
    const { exponents } = await expand(bath, 'pade', 16, true);
    expect(gap(transformOf(exponents, POINT), exactTransform(bath, [POINT])[0])).toBeLessThan(1e-6);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('a bath without coupling has zero amplitudes and no error', async () => {
  const { exponents, error } = await expand(bathOf(1, drude(0, FIRST), brownian(0, 1, 2)), 'matsubara', 2, true);
  expect(exponents.modes.flatMap(({ up, downRe, downIm }) => [up, downRe, downIm].map(Math.abs))).toEqual(
    Array(15).fill(0),
  );
  expect([exponents.terminator, error]).toEqual([0, 0]);
});

test.each([
  [bathOf(1, ohmic(1, 1)), { method: 'pade' }, /baths.2.expansion.method: .*ohmic.*fit/],
  [bathOf(0, drude(1, 1)), { method: 'matsubara' }, /temperature above 0.*fit/],
  [bathOf(1, brownian(1, 1, 1)), { method: 'high-temperature' }, /needs a drude.*pade/],
  [bathOf(1, drude(1, 1)), { method: 'high-temperature', terms: 2 }, /expansion.terms: .*2/],
  [bathOf(1, drude(1, 1)), { method: 'pade', span: 2 }, /expansion.span: only fit/],
  [bathOf(1, drude(1, 1)), { method: 'fit', terms: 100 }, /expansion.terms: .*100/],
  [bathOf(1, drude(1, 1)), { method: 'fit', tolerance: 1e-14 }, /expansion.tolerance: .*1e-14/],
])('an impossible expansion names its key and a remedy (%#)', async (bath, settings, message) => {
  await expect(expandBath(bath, { terminator: false, ...settings }, 1, 1e-3, 'baths.2')).rejects.toThrow(message);
});
