import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { valueAt } from '../../src/math/panel-row.js';
import { accumulate, addProduct, product } from '../../src/math/real-matrix.js';
import { exponential } from '../../src/math/real-matrix-solve.js';
import { largestDifference as difference, largestMagnitude } from '../../src/math/vector.js';
import { memoryKernel } from '../../src/solvers/maps/kernel.js';
import { nonlocalEvolution, scanNonlocal } from '../../src/solvers/maps/nonlocal.js';
import { transferEvolution, transferTensors } from '../../src/solvers/maps/transfer.js';
import { finish } from '../../src/solvers/steps.js';
import { hiddenSystem, MIXED } from './hidden-system.js';

const system = hiddenSystem(MIXED, 2);
const map = system.smooth(8, 10);
const kernel = finish(memoryKernel(map));
const start = Float64Array.of(1, -0.5);

/** ẋ = A x − K ∗ x with K cut off, by Heun's method and the trapezoid rule: second order. */
function trapezoid(cutoff, end, steps) {
  const h = cutoff / steps;
  const memory = Array.from({ length: steps + 1 }, (_, k) => system.kernel(k * h).map((value) => -h * value));
  const states = [start];
  const slopeAt = (n) => {
    const slope = product(map.drift, states[n]);
    const reach = Math.min(n, steps);
    for (let k = 0; k <= reach && reach > 0; k++) {
      accumulate(slope, product(memory[k], states[n - k]), k === 0 || k === reach ? 0.5 : 1);
    }
    return slope;
  };
  for (let n = 0; n < Math.round(end / h); n++) {
    const slope = slopeAt(n);
    states.push(accumulate(states[n].slice(), slope, h));
    for (let pass = 0; pass < 3; pass++)
      states[n + 1] = accumulate(states[n].slice(), accumulate(slopeAt(n + 1), slope), h / 2);
  }
  return states.at(-1);
}

describe('the memory kernel', () => {
  test('equals −B exp(Dt) E at any time', () => {
    for (const time of [0, 0.013, 0.5, 1.7, 4, 8]) {
      expect(difference(valueAt(kernel, time), system.kernel(time))).toBeLessThan(1e-7);
    }
  });

  test('holds for random systems, stiff ones among them', () => {
    const entries = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 25, maxLength: 25 });
    const property = fc.property(
      entries,
      fc.integer({ min: 1, max: 4 }),
      fc.constantFrom(1, 40),
      (values, seen, stiffness) => {
        const rows = [0, 1, 2, 3, 4].map((i) =>
          [0, 1, 2, 3, 4].map(
            (j) => (values[5 * i + j] - 0.8 * values[5 * j + i]) / 100 - (i === j && i === 4 ? stiffness : 0),
          ),
        );
        const random = hiddenSystem(rows, seen);
        const found = finish(memoryKernel(random.smooth(3, 6 + stiffness)));
        for (const time of [0, 0.4, 3])
          expect(difference(valueAt(found, time), random.kernel(time))).toBeLessThan(1e-5);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 15 });
  });
});

describe('propagation from a kernel', () => {
  test('gives the map back when the kernel is cut off after it has decayed', () => {
    const long = system.smooth(24, 10);
    const times = [20.3, 22, 25.5, 40];
    finish(nonlocalEvolution(long, finish(memoryKernel(long)), 20, start, times)).forEach((x, t) => {
      expect(difference(x, product(system.map(times[t]), start))).toBeLessThan(1e-8);
    });
  });

  test.each([0.25, 0.7])(
    'agrees with the extrapolated trapezoid rule where the kernel is cut at %d, far from zero',
    (cutoff) => {
      const end = 10 * cutoff;
      const [coarse, fine] = [trapezoid(cutoff, end, 30), trapezoid(cutoff, end, 60)];
      const [x] = finish(nonlocalEvolution(map, kernel, cutoff, start, [end]));
      expect(
        difference(
          x,
          fine.map((value, k) => (4 * value - coarse[k]) / 3),
        ),
      ).toBeLessThan(1e-7);
      expect(difference(x, product(system.map(end), start))).toBeGreaterThan(1e-2);
    },
  );

  test('reaches the exact state a million lifetimes on', () => {
    const [slow, fast] = [1e-3, 5];
    const rows = [
      [0, 0, -slow],
      [0, 0, slow],
      [2 * slow, -slow, -fast],
    ];
    const exchange = hiddenSystem(rows, 2);
    const short = exchange.smooth(8, 6);
    const times = [0, 1e3, 1e5, 1e6, 5e6];
    finish(nonlocalEvolution(short, finish(memoryKernel(short)), 5, start, times)).forEach((x, t) => {
      expect(difference(x, product(exchange.map(times[t]), start))).toBeLessThan(1e-6);
    });
  });

  test('is exp(Ċ(0) t) for a cutoff of zero, and nearly so for a tiny one', () => {
    const exact = product(exponential(map.drift, 7), start);
    expect(difference(finish(nonlocalEvolution(map, kernel, 0, start, [7]))[0], exact)).toBeLessThan(1e-12);
    expect(difference(finish(nonlocalEvolution(map, kernel, 1e-6, start, [7]))[0], exact)).toBeLessThan(1e-5);
  });

  test('is the same in the scan, which takes a cheaper route', () => {
    const lasts = finish(scanNonlocal(map, kernel, { step: 0.4, count: 20 }, start, (_, states) => states.at(-1)));
    lasts.forEach((last, k) => {
      const [x] = finish(nonlocalEvolution(map, kernel, 0.4 * (k + 1), start, [8]));
      expect(difference(last, x)).toBeLessThan(1e-6);
    });
  });
});

describe('transfer tensors', () => {
  const tensorsAt = (step, count) =>
    finish(transferTensors(Array.from({ length: count }, (_, k) => system.map(k * step))));

  test('tend to −δt² K as the step shrinks', () => {
    const errorAt = (step) => {
      const k = Math.round(0.5 / step);
      return difference(
        tensorsAt(step, k + 1)[k - 1].map((value) => -value / step ** 2),
        system.kernel(0.5 - step),
      );
    };
    expect(errorAt(0.01)).toBeLessThan(0.02);
    expect(errorAt(0.01) / errorAt(0.02)).toBeLessThan(0.6);
  });

  test('continue the dynamics by their recurrence', () => {
    const tensors = tensorsAt(0.5, 6);
    const states = [start];
    for (let n = 1; n < 300; n++) {
      states.push(
        tensors.slice(0, n).reduce((sum, tensor, k) => addProduct(sum, tensor, states[n - 1 - k]), new Float64Array(2)),
      );
    }
    const found = finish(transferEvolution(tensors, start, [...states.keys()]));
    expect(largestMagnitude(found.map((x, n) => difference(x, states[n])))).toBeLessThan(1e-9);
    expect(difference(found[5], product(system.map(2.5), start))).toBeLessThan(1e-12);
  });
});
