import { expect, test } from 'vitest';
import { Random } from '../../src/math/random.js';

const DRAWS = 40_000;
const FIVE_SIGMA = 5 / Math.sqrt(DRAWS);
const mean = (draw) => Array.from({ length: DRAWS }, (_, k) => draw(k)).reduce((a, b) => a + b) / DRAWS;

test('draws have the moments of their distributions', () => {
  const random = new Random(1);
  expect(Math.abs(mean(() => random.uniform()) - 1 / 2)).toBeLessThan(0.29 * FIVE_SIGMA);
  expect(Math.abs(mean(() => random.uniform() ** 2) - 1 / 3)).toBeLessThan(0.3 * FIVE_SIGMA);
  expect(Math.abs(mean(() => random.normal()))).toBeLessThan(FIVE_SIGMA);
  expect(Math.abs(mean(() => random.normal() ** 4) - 3)).toBeLessThan(9.8 * FIVE_SIGMA);
});

test('the first draws of neighbouring streams and seeds are uncorrelated', () => {
  const first = (seed, stream) => new Random(seed, stream).normal();
  expect(Math.abs(mean((k) => first(0, k) * first(0, k + 1)))).toBeLessThan(FIVE_SIGMA);
  expect(Math.abs(mean((k) => first(k, 0) * first(k + 1, 0)))).toBeLessThan(FIVE_SIGMA);
  expect(Math.abs(mean((k) => first(k, 1) * first(k + 2 ** 32, 1)))).toBeLessThan(FIVE_SIGMA);
  expect(Math.abs(mean((k) => first(7, k) ** 2) - 1)).toBeLessThan(1.5 * FIVE_SIGMA);
});

test('a saved state continues the stream', () => {
  const original = new Random(3, 5);
  original.normal();
  const restored = new Random(0);
  restored.state.set(original.state);
  expect(restored.uniform()).toBe(original.uniform());
});
