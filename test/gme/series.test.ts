import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { run } from '../../src/node/index.js';
import { distance, drudeBath, spinBoson } from '../support/jobs.js';

const series = (order, changes = {}) =>
  spinBoson({ time: { end: 1, output_step: 0.25 }, ...changes, task: { type: 'tcl-series', order } });
const corner = (matrices) => matrices.map((matrix) => matrix[0][0]);
const unbiased = (tunneling) => ({ spin_boson: { bias: 0, tunneling } });
const fastBath = (reorganization) => [drudeBath('sigma_z', reorganization, 5, { method: 'pade', terms: 1 })];

describe('the series of the generator', () => {
  test('without a bath is the Taylor series of −Δ tan 2Δt, to order 28', async () => {
    const { orders, terms, time, verdict, growth_ratio } = await run(series(28, { system: unbiased(0.5), baths: [] }));
    // tan′ = 1 + tan²
    const tangent = [0, 1];
    for (let n = 1; n < 27; n++)
      tangent.push(tangent.reduce((sum, value, k) => sum + value * tangent[n - k], 0) / (n + 1));
    expect(orders).toEqual(Array.from({ length: 14 }, (_, k) => 2 * k + 2));
    orders.forEach((order, k) => {
      const exact = time.map((t) => -0.5 * tangent[order - 1] * t ** (order - 1));
      expect(distance(corner(terms[k]), exact) / Math.abs(exact.at(-1))).toBeLessThan(1e-9);
    });
    expect(growth_ratio).toBeCloseTo((2 / Math.PI) ** 2, 5);
    expect(verdict).toBe('convergent');
  });

  test('diverges past the first pole, and says how far it holds', async () => {
    const result = await run(series(20, { system: unbiased(1), baths: [], time: { end: 1, output_step: 0.05 } }));
    expect(distance(result.singular_times, [Math.PI / 4])).toBeLessThan(1e-8);
    expect(result.verdict).toBe('divergent');
    expect(result.accurate_until).toBe(0.55);
    expect(
      distance(
        result.populations.partial_sums[0].map(([stay]) => stay),
        result.time.map((t) => (1 + Math.exp(-2 * t * t)) / 2),
      ),
    ).toBeLessThan(1e-9);
  });

  test('starts with the golden rule', async () => {
    const [bias, reorganization, cutoff, temperature] = [0.5, 0.3, 2, 1];
    const baths = [drudeBath('sigma_z', reorganization, cutoff, { method: 'high-temperature' })];
    const { terms } = await run(series(2, { baths, hierarchy: { depth: 16 } }));
    const integrand = (t) => {
      const decayed = (1 - Math.exp(-cutoff * t)) / cutoff;
      const damping = (8 * reorganization * temperature * (t - decayed)) / cutoff;
      return 2 * Math.exp(-damping) * Math.cos(2 * bias * t - 4 * reorganization * decayed);
    };
    const steps = 2000;
    const rate = Array.from({ length: steps }, (_, k) => integrand((k + 0.5) / steps) / steps).reduce((a, b) => a + b);
    expect(terms[0].at(-1)[1][0]).toBeCloseTo(rate, 6);
  });

  const sites = (hamiltonian, changes) =>
    series(12, {
      system: { hamiltonian },
      baths: [drudeBath('sites', 0.5, 2, { method: 'high-temperature' })],
      hierarchy: { depth: 3 },
      ...changes,
    });
  const chain = [
    [0.3, 0.2, 0],
    [0.2, 0, 0.15],
    [0, 0.15, -0.4],
  ];
  const triangle = [
    [0.3, 0.2, 0.1],
    [0.2, 0, 0.15],
    [0.1, 0.15, -0.4],
  ];
  const trap = [
    {
      operator: [
        [0, 0, 0],
        [0, 0, 0],
        [1, 0, 0],
      ],
      rate: 0.3,
    },
  ];

  test.each([
    ['a chain', sites(chain), [2, 4, 6, 8, 10, 12]],
    ['a triangle', sites(triangle), [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]],
    ['a chain with a channel', sites(chain, { lindblad: trap }), [0, 2, 4, 6, 8, 10, 12]],
  ])('of %s has the orders that do not vanish, and sums to the exact generator', async (_, job, orders) => {
    const result = await run(job);
    expect(result.orders).toEqual(orders);
    expect(distance(result.partial_sums.at(-1), result.generator.re)).toBeLessThan(1e-8);
    expect(distance(result.populations.partial_sums.at(-1), result.populations.exact)).toBeLessThan(1e-6);
  });

  test('finds the critical coupling of Liu et al. whatever coupling the job has', async () => {
    const changes = {
      temperature: 2,
      baths: fastBath(0.5),
      hierarchy: { depth: 4 },
      time: { end: 2.5 * Math.PI, output_step: 2 },
    };
    const weak = await run(series(28, { ...changes, system: unbiased(0.01) }));
    const strong = await run(series(28, { ...changes, system: unbiased(1) }));
    expect(weak.critical_coupling).toBeCloseTo(0.3, 2);
    expect(strong.critical_coupling).toBeCloseTo(weak.critical_coupling, 6);
    expect([weak.verdict, strong.verdict]).toEqual(['convergent', 'divergent']);
  });

  test('says which orders are lost in rounding', async () => {
    const changes = {
      temperature: 2,
      baths: [drudeBath('sigma_z', 2.5, 5, { method: 'high-temperature' })],
      system: unbiased(1),
      time: { end: 60, output_step: 20 },
    };
    const { warnings, verdict } = await run(series(28, { ...changes, hierarchy: { depth: 4 } }));
    expect(warnings.join()).toMatch(/From order \d+ on the terms are lost in rounding/);
    expect(verdict).not.toBe('divergent');
  });

  test.each([
    [{ system: { spin_boson: { bias: 1, tunneling: 0 } } }, 'system'],
    [{ initial: { site: 1, bath: 'thermal' } }, 'initial.bath'],
    [{ baths: [drudeBath('sigma_x', 0.1, 1, { method: 'pade' })] }, 'baths'],
  ])('refuses %j', async (changes, where) => {
    await expect(run(series(4, changes))).rejects.toSatisfy(
      (error) => error instanceof InputError && error.where === where,
    );
  });
});
