import { expect, test } from 'vitest';
import { findFixedPoint } from '../../src/solvers/stationary/fixed-point.js';

const NOISE = 1e-6;
const PAIRS = [
  { rate: 0.05, share: 0.3 },
  { rate: 0.4, share: 0.8 },
];

/** Two pairs of states that each keep their total, but for rounding, which drifts them apart as on a GPU. */
function roundedFlow(drift) {
  return async (vector, duration) =>
    Float64Array.from(
      PAIRS.flatMap(({ rate, share }, pair) => {
        const [first, second] = vector.subarray(2 * pair);
        const total = first + second;
        const later = share * total + (first - share * total) * Math.exp(-rate * duration);
        return [later, total - later].map((value) => Math.fround(value * (1 + (pair ? -drift : drift))));
      }),
    );
}

test.each([1, 2, 4])('a drift of %i times the noise is not taken for a slow mode', async (drift) => {
  const goal = { period: 1, accuracy: 1e-5, noise: NOISE, head: 4 };
  const { vector, error, time } = await findFixedPoint(
    roundedFlow(drift * NOISE),
    Float64Array.of(0.6, 0, 0.4, 0),
    goal,
  );
  expect(error).toBeLessThan(1e-4);
  expect(time).toBeLessThan(500);
  for (const [k, exact] of [0.18, 0.42, 0.32, 0.08].entries()) expect(Math.abs(vector[k] - exact)).toBeLessThan(1e-4);
});
