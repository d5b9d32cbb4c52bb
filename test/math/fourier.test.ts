import fc from 'fast-check';
import { expect, test } from 'vitest';
import { complex, expComplex, magnitude, over, plus } from '../../src/math/complex.js';
import { fourierTransform } from '../../src/math/fourier.js';
import { derivativeOf, evenlySpaced, integralOf, interpolate, piecesThrough } from '../../src/math/interpolation.js';

/** The error in ∫₀⁸ e^(−(1 + 2i)t) e^(iωt) dt. */
function transformError(grid, frequency) {
  const values = grid.map((time) => expComplex(-time, -2 * time));
  const transform = fourierTransform(
    grid,
    values.map(({ re }) => re),
    values.map(({ im }) => im),
  );
  const exact = over(plus(complex(1), expComplex(-8, 8 * (frequency - 2)), -1), complex(1, 2 - frequency));
  return magnitude(plus(transform(frequency), exact, -1));
}

test('an exponential is transformed at any frequency, on even and uneven grids', () => {
  const even = evenlySpaced(0, 8, 401);
  const uneven = even.map((time) => (8 * Math.expm1(time / 4)) / Math.expm1(2));
  fc.assert(
    fc.property(fc.double({ min: -500, max: 500, noNaN: true }), (frequency) => {
      expect(transformError(even, frequency)).toBeLessThan(1e-10);
      expect(transformError(uneven, frequency)).toBeLessThan(1e-10);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('the transform is of sixth order', () => {
  const ratio = transformError(evenlySpaced(0, 8, 161), 1) / transformError(evenlySpaced(0, 8, 321), 1);
  expect(Math.log2(ratio)).toBeGreaterThan(5.5);
});

test('short grids fall back to lower degrees', () => {
  expect(fourierTransform([0], [1])(3)).toEqual({ re: 0, im: 0 });
  expect(fourierTransform([0, 2], [0, 2])(0).re).toBeCloseTo(2, 14);
});

test('a quintic is interpolated, differentiated and integrated exactly', () => {
  const grid = [0, 0.3, 0.5, 1, 1.2, 1.9, 2, 2.6];
  const pieces = piecesThrough(
    grid,
    grid.map((x) => x ** 5 - x),
  );
  for (const x of [0, 0.1, 1.1, 2.6]) {
    expect(interpolate(pieces, x)).toBeCloseTo(x ** 5 - x, 11);
    expect(interpolate(derivativeOf(pieces), x)).toBeCloseTo(5 * x ** 4 - 1, 10);
    expect(interpolate(integralOf(pieces), x)).toBeCloseTo(x ** 6 / 6 - x ** 2 / 2, 11);
  }
});
