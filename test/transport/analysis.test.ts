import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { complex, expComplex, magnitude, over, plus, times } from '../../src/math/complex.js';
import { fromRows } from '../../src/math/complex-matrix.js';
import { evenlySpaced } from '../../src/math/interpolation.js';
import { nodeTimes } from '../../src/math/panel-row.js';
import { integrate } from '../../src/math/quadrature.js';
import { latticeHamiltonian } from '../../src/model/lattice.js';
import { finish } from '../../src/solvers/steps.js';
import { backMap } from '../../src/tasks/transport/back-mapping/fit.js';
import { seriesOf } from '../../src/tasks/transport/correlation.js';
import { connectivity, currentOperator, symmetryOf } from '../../src/tasks/transport/current.js';
import { continuedCurve, directEstimate, kernelEstimate } from '../../src/tasks/transport/diffusion.js';
import { fitDecay } from '../../src/tasks/transport/fits.js';
import { cumulantsOf, kuboTransform } from '../../src/tasks/transport/kubo.js';
import { augmentedEquation, currentEquation, settlingTime } from '../../src/tasks/transport/mori.js';

/** A derivative of Σ amplitude · e^(−rate · t). */
function exponentials(terms, time, derivative = 0) {
  return terms.reduce((sum, [amplitude, { re, im }]) => {
    let term = times(amplitude, expComplex(-re * time, -im * time));
    for (let k = 0; k < derivative; k++) term = times(term, complex(-re, -im));
    return plus(sum, term);
  }, complex(0));
}

function correlationOf(terms, end, panels) {
  const at = [0, ...nodeTimes(end, panels)];
  return { end, samples: [0, 1, 2].map((order) => seriesOf(at.map((time) => exponentials(terms, time, order)))) };
}

const areaOf = (terms) => terms.reduce((sum, [amplitude, rate]) => sum + over(amplitude, rate).re, 0);

describe('the Mori equation', () => {
  const SLOW_AND_FAST = [
    [complex(1.5), complex(0.01, 0.05)],
    [complex(0.5), complex(4, 1)],
  ];

  test('two exponentials have the kernel −ab(p − q)² exp(−(aq + bp)t), and no augmented one', () => {
    const part = fc.double({ min: 0.2, max: 0.8, noNaN: true });
    fc.assert(
      fc.property(part, part, part, (a, decay, frequency) => {
        const [p, q] = [complex(decay, frequency), complex(2, -1)];
        const terms = [
          [complex(3 * a), p],
          [complex(3 - 3 * a), q],
        ];
        const correlation = correlationOf(terms, 4, 3);
        const [plain, augmented] = [finish(currentEquation(correlation)), finish(augmentedEquation(correlation))];
        const gap = plus(p, q, -1);
        const kernel = [[times(complex(a * (a - 1)), times(gap, gap)), plus(times(complex(a), q), p, 1 - a)]];
        for (const time of [0, 0.7, 3.9]) {
          expect(magnitude(plus(plain.kernelAt(time), exponentials(kernel, time), -1))).toBeLessThan(1e-5);
          expect(magnitude(augmented.kernelAt(time))).toBeLessThan(1e-5);
        }
        expect(augmented.diffusionAt(0.1) / areaOf(terms)).toBeCloseTo(1, 5);
      }),
      { seed: 2, numRuns: 8 },
    );
  });

  test('one exponential has no augmented projector', () => {
    expect(finish(augmentedEquation(correlationOf([[complex(1), complex(1, 1)]], 4, 2)))).toBeUndefined();
  });

  test('the kernel continues a correlation that has hardly begun to decay', () => {
    const correlation = correlationOf(SLOW_AND_FAST, 8, 8);
    const equation = finish(currentEquation(correlation));
    const [direct, continued] = [directEstimate(correlation), kernelEstimate(equation)];
    expect(direct.error).toBeGreaterThan(Math.abs(direct.value - areaOf(SLOW_AND_FAST)));
    expect(continued.value / areaOf(SLOW_AND_FAST)).toBeCloseTo(1, 5);
    const { time, re, im } = finish(continuedCurve(correlation, equation));
    expect(time.at(-1)).toBeGreaterThan(1500);
    const errors = time.map((at, k) => magnitude(plus(complex(re[k], im[k]), exponentials(SLOW_AND_FAST, at), -1)));
    expect(Math.max(...errors)).toBeLessThan(1e-5);
  });

  test('a correlation that never decays is not continued', () => {
    const correlation = correlationOf([[complex(1), complex(0, 0.3)]], 8, 2);
    expect(finish(continuedCurve(correlation, finish(currentEquation(correlation))))).toBeUndefined();
  });

  test('a settling time is the last entry into the band, and needs data after it', () => {
    const rising = (time) => 1 - Math.exp(-time);
    expect(settlingTime(rising, 20, 1, 0.01)).toBeCloseTo(Math.log(100), 6);
    expect(settlingTime(rising, 5, 1, 0.01)).toBeNull();
    expect(settlingTime((time) => 1 + Math.exp(-time) * Math.cos(5 * time), 20, 1, 0.01)).toBeGreaterThan(4.3);
  });
});

describe('the Kubo transform', () => {
  // C(t) = exp(−(t + iβ/2)²/2) obeys detailed balance, and C_Kubo(t) is its mean over t − iλ, 0 ≤ λ ≤ β.
  const beta = 2;
  const gaussian = (time, shift) => expComplex((shift * shift - time * time) / 2, -time * shift);
  const exact = (time) => integrate((shift) => gaussian(time, shift).re, [-beta / 2, beta / 2]) / beta;
  const time = evenlySpaced(0, 9, 400);
  const curve = { time, ...seriesOf(time.map((at) => gaussian(at, beta / 2))) };

  test('equals the mean over imaginary times, with both parts of its spectrum', () => {
    const kubo = finish(kuboTransform(curve, 1 / beta, 5));
    for (const at of [0, 0.4, 2, 5]) expect(kubo.correlationAt(at)).toBeCloseTo(exact(at), 6);
    for (const frequency of [0, 0.5, 2, 5]) {
      const { re, im } = kubo.transformAt(frequency);
      expect(re).toBeCloseTo(
        integrate((at) => exact(at) * Math.cos(frequency * at), [0, 9], 1e-9),
        6,
      );
      expect(im).toBeCloseTo(
        integrate((at) => exact(at) * Math.sin(frequency * at), [0, 9], 1e-9),
        6,
      );
    }
    expect(kubo.balancedUpTo(4)).toBe(4);
  });

  test('the wrong temperature breaks detailed balance at once', () => {
    expect(finish(kuboTransform(curve, 2 / beta, 4)).balancedUpTo(4)).toBeLessThan(0.1);
  });

  test('a classical Drude decay has a flat kernel, equal to its rate', () => {
    const long = evenlySpaced(0, 100, 4000);
    const kubo = finish(
      kuboTransform({ time: long, ...seriesOf(long.map((at) => complex(Math.exp(-0.3 * at)))) }, 1e12, 2),
    );
    for (const frequency of [0, 0.2, 2]) {
      expect(magnitude(plus(kubo.kernelAt(frequency, kubo.transformAt(frequency)), complex(0.3), -1))).toBeLessThan(
        1e-3,
      );
    }
  });

  test('the cumulants are those of a half Gaussian', () => {
    const frequencies = evenlySpaced(0, 8, 2001);
    const { mean, variance } = cumulantsOf(
      frequencies,
      frequencies.map((x) => 7 * Math.exp((-x * x) / 2)),
    );
    expect(mean).toBeCloseTo(Math.sqrt(2 / Math.PI), 5);
    expect(variance).toBeCloseTo(1 - 2 / Math.PI, 5);
    expect(cumulantsOf([0, 1, 2], [-1, -2, -1])).toBeUndefined();
  });
});

test('each fit recovers its own form, on any time scale', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(-6, 6), between(-0.95, -0.1), between(0.5, 0.85), (exponent, c, amplitude) => {
      const k = 10 ** exponent;
      const { drudeSmith, drude } = fitDecay((t) => (1 + c * k * t) * Math.exp(-k * t), 12 / k);
      expect(drudeSmith.c).toBeCloseTo(c, 5);
      expect(drudeSmith.rate / k).toBeCloseTo(1, 5);
      expect(drude.residual).toBeGreaterThan(100 * drudeSmith.residual);
      const wave = (x) =>
        amplitude * Math.cos(1.2 * x) * Math.exp(-x) + (1 - amplitude) * Math.cos(2.5 * x) * Math.exp(-0.9 * x);
      const [slow, fast] = fitDecay((t) => wave(k * t), 10 / k).cosines.terms;
      expect(slow.amplitude).toBeCloseTo(amplitude, 4);
      expect(fast.frequency / k).toBeCloseTo(2.5, 4);
      expect(fast.rate / k).toBeCloseTo(0.9, 4);
    }),
    { seed: 3, numRuns: 4 },
  );
});

describe('back-mapping', () => {
  const kernelOf = (eta, cutoff, frequencies) =>
    frequencies.map((x) => Math.exp((-x * x) / (16 * eta)) + (3 * cutoff) / (200 + x * x));
  const axes = { eta_over_v: [2, 4, 6, 8], cutoff_over_v: [0.5, 1, 2, 3], frequency_over_v: evenlySpaced(0, 60, 121) };
  const kernel_over_v = axes.eta_over_v.map((eta) =>
    axes.cutoff_over_v.map((cutoff) => kernelOf(eta, cutoff, axes.frequency_over_v)),
  );
  const mapped = (eta, cutoff, top) => {
    const frequencies = evenlySpaced(0, top, 60);
    return backMap(
      { ...axes, kernel_over_v },
      frequencies,
      cumulantsOf(frequencies, kernelOf(eta, cutoff, frequencies)),
      0.002,
    );
  };

  test('finds any point within the grid', () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(
      fc.property(between(2, 8), between(0.5, 3), (eta, cutoff) => {
        const { verdict, nearest } = mapped(eta, cutoff, 50);
        expect(verdict).toBe('inside');
        expect(Math.abs(Math.log(nearest[0] / eta)) + Math.abs(Math.log(nearest[1] / cutoff))).toBeLessThan(0.02);
      }),
      { seed: 4, numRuns: 12 },
    );
  });

  test.each([
    [12, 1, 50, 'outside'],
    [1, 1, 50, 'outside'],
    [5, 6, 50, 'outside'],
    [5, 1.5, 4, 'undecided'],
  ])('calls η = %d and a cutoff of %d, seen up to %d, %s', (eta, cutoff, top, verdict) => {
    expect(mapped(eta, cutoff, top).verdict).toBe(verdict);
  });
});

test('the current is i[H, x], with each hop taken to its nearest image', () => {
  const ring = latticeHamiltonian({ shape: [4], periodic: true, hopping: 3 });
  const geometry = { positions: [0, 2, 4, 6], period: 8 };
  const { im } = currentOperator(ring, geometry);
  expect([im[1], im[4], im[3], im[12]]).toEqual([6, -6, -6, 6]);
  expect(connectivity(ring, geometry)).toEqual({ connected: true, winds: true });
  expect(connectivity(ring, { ...geometry, period: undefined }).winds).toBe(false);
  expect(symmetryOf(ring, geometry)).toEqual([4]);
  expect(symmetryOf(ring, { ...geometry, positions: [0, 2.5, 4, 6] })).toBeUndefined();
  const broken = fromRows([
    [0, 1, 0],
    [1, 0, 0],
    [0, 0, 0],
  ]);
  expect(connectivity(broken, { positions: [0, 1, 2], period: 3 })).toEqual({ connected: false, winds: false });
});
