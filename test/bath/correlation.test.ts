import { expect, test } from 'vitest';
import {
  correlationAt,
  exactTransform,
  lineShapeAt,
  noiseSpectrumAt,
  spectralDensityAt,
} from '../../src/bath/correlation.js';
import { bathOf, brownian, drude, gap, lineShapeByQuadrature, ohmic, overFrequency, table } from './baths.js';

const ANALYTIC = [
  drude(0.3, 1.7),
  brownian(0.3, 1.3, 0.05),
  brownian(0.3, 0.8, 1.13),
  brownian(0.3, 0.8, 1.6),
  brownian(0.3, 0.8, 7),
  ...[0.3, 1, 2.5, 12].map((exponent) => ohmic(0.3, 0.6, exponent)),
];

test.each(ANALYTIC)('(1/π) ∫ J/ω is the reorganization of %o', (density) => {
  const bath = bathOf(0.7, density);
  expect(overFrequency((w) => spectralDensityAt(bath, w) / w) / Math.PI).toBeCloseTo(0.3, 9);
  expect(spectralDensityAt(bath, -0.9)).toBe(-spectralDensityAt(bath, 0.9));
});

test.each([...ANALYTIC, table])('g(t) and the transform of C(t) equal their integrals for %o', (density) => {
  for (const temperature of [0, 0.05, 20]) {
    const bath = bathOf(temperature, density);
    const expected = lineShapeByQuadrature(bath, 3);
    expect(gap(lineShapeAt(bath, 3), expected) / Math.hypot(expected.re, expected.im)).toBeLessThan(1e-8);
    const blurred = (w) => (noiseSpectrumAt(bath, w) * 0.05) / (Math.PI * (0.05 ** 2 + (w - 0.6) ** 2));
    const [transform] = exactTransform(bath, [{ re: 0.05, im: -0.6 }]);
    expect(transform.re / overFrequency((w) => blurred(w) + blurred(-w))).toBeCloseTo(1, 7);
  }
});

test('at zero temperature an Ohmic C(t) is λ s ω_c / (1 + i ω_c t)^(s + 1)', () => {
  for (const s of [0.2, 1, 3]) {
    for (const t of [0, 0.4, 300]) {
      const [size, phase] = [0.3 * s * 2 * Math.hypot(1, 2 * t) ** -(s + 1), -(s + 1) * Math.atan(2 * t)];
      const expected = { re: size * Math.cos(phase), im: size * Math.sin(phase) };
      expect(gap(correlationAt(bathOf(0, ohmic(0.3, 2, s)), t), expected)).toBeLessThan(1e-10);
    }
  }
});

test('a Drude C(t) is its Matsubara series, and diverges at 0', () => {
  const bath = bathOf(0.4, drude(0.3, 1.7));
  let re = (0.51 / Math.tan(1.7 / 0.8)) * Math.exp(-1.7 * 0.05);
  for (let k = 1; k < 1000; k++) {
    const rate = 0.8 * Math.PI * k;
    re += ((4 * 0.51 * 0.4 * rate) / (rate ** 2 - 1.7 ** 2)) * Math.exp(-rate * 0.05);
  }
  expect(gap(correlationAt(bath, 0.05), { re, im: -0.51 * Math.exp(-1.7 * 0.05) })).toBeLessThan(1e-10);
  expect(correlationAt(bath, 0)).toEqual({ re: Infinity, im: -0.51 });
});

test('a table is linear from the origin and between its points, and zero beyond them', () => {
  const values = [0, 0.05, 0.1, 0.6, 5, 5.01].map((w) => spectralDensityAt(bathOf(1, table), w));
  for (const [k, expected] of [0, 0.1, 0.2, 0.65, 0.1, 0].entries()) expect(values[k]).toBeCloseTo(expected, 14);
});

test('the noise spectrum is continuous at 0, where it is finite', () => {
  const bath = bathOf(0.7, drude(0.3, 1.7), brownian(0.2, 1.3, 0.5), ohmic(0.1, 2), ohmic(0.1, 2, 3), table);
  expect(noiseSpectrumAt(bath, 0)).toBeCloseTo(noiseSpectrumAt(bath, 1e-9), 7);
  expect(noiseSpectrumAt(bathOf(0.7, ohmic(0.1, 2, 0.5)), 0)).toBe(Infinity);
  expect(noiseSpectrumAt(bathOf(0, ohmic(0.1, 2, 0.5)), 0)).toBe(0);
});
