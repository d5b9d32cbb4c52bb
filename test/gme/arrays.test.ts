import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { rowsOf } from '../../src/math/complex-matrix.js';
import { product } from '../../src/math/real-matrix.js';
import { exponential, inverse } from '../../src/math/real-matrix-solve.js';
import { largestDifference, largestMagnitude } from '../../src/math/vector.js';
import { timeGrid } from '../../src/model/time-grid.js';
import {
  analyseMap,
  discretePropagators,
  memoryKernel,
  timeLocalGenerator,
  transferTensors,
} from '../../src/tasks/gme/arrays.js';
import { hiddenSystem, MIXED } from './hidden-system.js';

const distance = (a, b) => largestDifference([a].flat(4), [b].flat(4));
const sampled = (matrixAt, end, step) => {
  const time = timeGrid(end, step);
  return { time, map: time.map((t) => rowsOf(matrixAt(t), Math.sqrt(matrixAt(0).length))) };
};

/** Two states that exchange population through a memory of lifetime 1/4. */
const EXCHANGE = hiddenSystem(
  [
    [0, 0, -1],
    [0, 0, 1],
    [0.6, -0.3, -4],
  ],
  2,
);

/** Populations that cross wherever cos t is zero. */
const crossing = (t) => {
  const stay = (1 + Math.exp(-0.2 * t) * Math.cos(t)) / 2;
  return Float64Array.of(stay, 1 - stay, 1 - stay, stay);
};

/** Seeded noise, uniform with unit variance. */
function noisy(matrixAt, size) {
  let state = 12345;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return (state / 2147483647 - 0.5) * Math.sqrt(12);
  };
  return (t) => matrixAt(t).map((value) => (t === 0 ? value : value + size * next()));
}

describe('exact data', () => {
  const system = hiddenSystem(MIXED, 2);
  const data = sampled(system.map, 2, 0.02);

  test('give the generator and the kernel from numerical derivatives', () => {
    const generators = data.time.map((t) => [...product(system.slope(t), inverse(system.map(t)))]);
    expect(distance(timeLocalGenerator(data).re, generators)).toBeLessThan(1e-7);
    expect(
      distance(
        memoryKernel(data).re,
        data.time.map((t) => [...system.kernel(t)]),
      ),
    ).toBeLessThan(2e-5);
  });

  test('give the same generator whatever C(0) is', () => {
    const mixed = sampled((t) => product(system.map(t), Float64Array.of(300, 100, -50, 200)), 2, 0.02);
    expect(distance(timeLocalGenerator(mixed).re, timeLocalGenerator(data).re)).toBeLessThan(1e-7);
  });

  test('of a Markov model have one propagator and one transfer tensor', () => {
    const rates = Float64Array.of(-1, 0.5, 0.2, 0.7, -0.6, 0.3, 0.3, 0.1, -0.5);
    const markov = sampled((t) => exponential(rates, t), 4, 1);
    const step = [...exponential(rates)];
    expect(distance(discretePropagators(markov).re, [step, step, step, step])).toBeLessThan(1e-12);
    expect(distance(transferTensors(markov).re, [step, new Array(27).fill(0)])).toBeLessThan(1e-12);
  });

  test('are extended from their lifetimes to equilibrium', () => {
    const { lifetimes, extended, discrete, warnings } = analyseMap(sampled(EXCHANGE.map, 6, 0.05), {
      extend_to: 40,
      tolerance: 1e-4,
    });
    const exact = extended.time.map((t) => [EXCHANGE.map(t)[0], EXCHANGE.map(t)[2]]);
    for (const form of ['time_local', 'time_nonlocal']) {
      expect(lifetimes[form]).toBeGreaterThan(1);
      expect(lifetimes[form]).toBeLessThan(3);
      expect(distance(extended[form], exact)).toBeLessThan(1.2e-4);
      expect(distance(discrete.extended[form], exact)).toBeLessThan(1.2e-4);
      expect(extended.error_estimate[form] / distance(extended[form], exact)).toBeCloseTo(1, 1);
    }
    expect(warnings).toEqual([]);
  });

  test('get a cutoff beyond the lifetime when slow dynamics go on gathering errors', () => {
    const slow = hiddenSystem(
      [
        [0, 0, -0.1],
        [0, 0, 0.1],
        [0.6, -0.3, -4],
      ],
      2,
    );
    const { lifetimes, extended, warnings } = analyseMap(sampled(slow.map, 4, 0.05), {
      extend_to: 300,
      extend_step: 10,
      discrete: false,
    });
    const exact = extended.time.map((t) => [slow.map(t)[0], slow.map(t)[2]]);
    for (const form of ['time_local', 'time_nonlocal']) {
      expect(extended.cutoff[form]).toBeGreaterThan(lifetimes[form]);
      expect(distance(extended[form], exact)).toBeLessThan(1e-3);
    }
    expect(warnings).toEqual([]);
  });

  test('may be a complex correlation function', () => {
    const time = timeGrid(3, 0.03);
    const part = (wave) => time.map((t) => [[2 * Math.exp(-(t ** 2) / 4) * wave(-3 * t)]]);
    const result = analyseMap({ time, map: { re: part(Math.cos), im: part(Math.sin) } }, { cutoff: 3 });
    expect(
      distance(
        result.generator.re,
        time.map((t) => -t / 2),
      ),
    ).toBeLessThan(1e-6);
    expect(
      distance(
        result.generator.im,
        time.map(() => -3),
      ),
    ).toBeLessThan(1e-6);
    expect(
      distance(
        result.eigenbasis.generator.im,
        time.map(() => -3),
      ),
    ).toBeLessThan(1e-6);
    expect(distance(result.extended.elements.time_nonlocal.im, part(Math.sin))).toBeLessThan(1e-6);
  });
});

describe('poles', () => {
  test('are found between the samples', () => {
    const { singular_times, spike_times } = analyseMap(sampled(crossing, 9, 0.15));
    expect(
      distance(
        singular_times,
        [1, 3, 5].map((k) => (k * Math.PI) / 2),
      ),
    ).toBeLessThan(1e-8);
    expect(spike_times).toEqual([]);
  });

  test('are told from a near miss, even as a close pair', () => {
    const dipping = (depth) =>
      sampled((t) => Float64Array.of(((t - 1.2345) ** 2 + depth) / (1.2345 ** 2 + depth)), 3, 0.1);
    const pair = analyseMap(dipping(-1e-6));
    expect(distance(pair.singular_times, [1.2335, 1.2355])).toBeLessThan(1e-7);
    const miss = analyseMap(dipping(1e-3));
    expect(miss.singular_times).toEqual([]);
    expect(
      distance(
        miss.spike_times,
        [-1, 1].map((side) => 1.2345 + side * Math.sqrt(1e-3)),
      ),
    ).toBeLessThan(1e-3);
  });

  test('do not stop the discrete propagator, on however coarse a grid', () => {
    const data = sampled(crossing, 12, 1.5);
    const { discrete, warnings } = analyseMap(data, { cutoff: 12 });
    expect(
      distance(
        discrete.extended.time_local,
        data.map.map(([[stay], [leave]]) => [stay, leave]),
      ),
    ).toBeLessThan(1e-13);
    expect(warnings.join()).toMatch(/too coarse/);
  });

  test('on a sample leave nulls, unless the pseudo-inverse is asked for', () => {
    const data = sampled((t) => Float64Array.of(1 - t / 4, t / 4, t / 4, 1 - t / 4), 4, 1);
    expect(discretePropagators(data).re[2].flat()).toEqual([null, null, null, null]);
    expect(distance(discretePropagators(data, { pseudo_inverse: true }).re[2], [0.5, 0.5, 0.5, 0.5])).toBeLessThan(
      1e-14,
    );
  });

  test('leave a growing mode behind them, which is warned of', () => {
    const { warnings } = analyseMap(sampled(crossing, 6, 0.05), { cutoff: 2, extend_to: 1e4, extend_step: 10 });
    expect(warnings.join()).toMatch(/growing mode \(rate 1\.985\)/);
  });
});

describe('noisy data', () => {
  test.each([1e-6, 1e-3])('have their noise of %d measured, and are extended within a few times that', (size) => {
    const result = analyseMap(sampled(noisy(EXCHANGE.map, size), 8, 0.02), {
      extend_to: 8,
      tolerance: 1e-9,
      discrete: false,
    });
    expect(result.noise / size).toBeCloseTo(1, 0);
    const exact = result.time.map((t) => [EXCHANGE.map(t)[0], EXCHANGE.map(t)[2]]);
    expect(distance(result.extended.time_local, exact)).toBeLessThan(10 * size);
    expect(distance(result.extended.time_nonlocal, exact)).toBeLessThan(10 * size);
  });

  test.each([10, 40])('on %d steps have the drift of a long extension in its error estimate', (steps) => {
    const stay = (t) => 0.5 + 0.48 * Math.exp(-t / 1500) + 0.02 * Math.exp(-t / 25);
    const noise = noisy(() => [0, 0], 1e-4);
    const map = (t) => {
      const [first, second] = noise(t).map((miss) => stay(t) + miss);
      return Float64Array.of(first, 1 - second, 1 - first, second);
    };
    const ratios = Array.from({ length: 12 }).flatMap(() => {
      const result = analyseMap(sampled(map, 400, 400 / steps), { extend_to: 8000, extend_step: 400, scan_step: 40 });
      return [result.extended, result.discrete.extended].map(({ time, time_nonlocal, error_estimate }) => {
        const exact = time.map((t) => [stay(t), 1 - stay(t)]);
        return distance(time_nonlocal, exact) / error_estimate.time_nonlocal;
      });
    });
    expect(Math.max(...ratios)).toBeLessThan(2);
  });

  test('say from when the generator is meaningless, and invent no poles', () => {
    const { unreliable_from, singular_times, generator, time, warnings } = analyseMap(
      sampled(noisy(EXCHANGE.map, 1e-5), 80, 0.1),
      { discrete: false },
    );
    expect(unreliable_from).toBeGreaterThan(20);
    expect(unreliable_from).toBeLessThan(40);
    expect(singular_times).toEqual([]);
    expect(warnings.join()).toMatch(/meaningless/);
    const plateau = product(EXCHANGE.slope(10), inverse(EXCHANGE.map(10)))[0];
    const misses = generator.re.map((matrix) => matrix[0][0] / plateau - 1);
    expect(largestMagnitude(misses.filter((_, t) => time[t] > 5 && time[t] < unreliable_from))).toBeLessThan(0.2);
    expect(largestMagnitude(misses.slice(-100))).toBeGreaterThan(1);
  });
});

describe('bad data', () => {
  const good = sampled(EXCHANGE.map, 1, 0.25);

  test.each([
    [{ ...good, time: [0, 0.25, 0.5, 0.9, 1] }, {}, /equal steps/],
    [{ ...good, time: [1, 2, 3, 4, 5] }, {}, /first time is 1/],
    [{ ...good, time: [0, 1] }, {}, /2 times and 5 matrices/],
    [{ ...good, map: [[[1, 0]]] }, {}, /square/],
    [
      {
        ...good,
        map: good.map.with(2, [
          [1, null],
          [0, 1],
        ]),
      },
      {},
      /sample 3/,
    ],
    [
      {
        ...good,
        map: good.map.with(0, [
          [1, 1],
          [1, 1],
        ]),
      },
      {},
      /C\(0\) is singular/,
    ],
    [good, { cutoff: 2 }, /beyond the end/],
    [good, { extend_to: -1 }, /not a positive number/],
    [good, { extend_to: 1e12 }, /limit/],
    [good, { initial: [1] }, /2 numbers/],
    [good, { projector: 'full' }, /size N²/],
  ])('are refused with the cause (%#)', (data, options, message) => {
    expect(() => analyseMap(data, options)).toThrow(InputError);
    expect(() => analyseMap(data, options)).toThrow(message);
  });

  test('with initial conditions as rows are warned of', () => {
    const map = sampled(EXCHANGE.map, 2, 0.05);
    const rows = map.map.map(([[a, b], [c, d]]) => [
      [a, c],
      [b, d],
    ]);
    expect(analyseMap({ ...map, map: rows }).warnings.join()).toMatch(/Transpose/);
  });
});

test('a real map carries the imaginary part of its start', () => {
  const time = Array.from({ length: 21 }, (_, k) => k / 2);
  const options = { initial: { re: [2], im: [1] }, cutoff: 4, extend_to: 20, all_elements: true };
  const { extended } = analyseMap({ time, map: time.map((t) => [[Math.exp(-t / 10)]]) }, options);
  for (const { re, im } of Object.values(extended.elements)) {
    expect(re.at(-1)[0]).toBeCloseTo(2 * Math.exp(-2), 6);
    expect(im.at(-1)[0]).toBeCloseTo(Math.exp(-2), 6);
  }
});
