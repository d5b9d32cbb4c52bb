import { describe, expect, test } from 'vitest';
import { gaussLegendre, integrate } from '../../src/math/quadrature.js';
import { run } from '../../src/node/index.js';
import { distance, drudeBath, readCase } from '../support/jobs.js';

const [BIAS, HOPPING, REORGANIZATION, TEMPERATURE] = [1.3, 0.6, 0.8, 2];
const HOT = { method: 'high-temperature' };
const matrix = (a, b, c, d) => [
  [a, b],
  [c, d],
];
const relativeError = (value, exact) => Math.abs(value / exact - 1);

/** Two sites in natural units, with Drude baths of cutoff 1. */
function dimer(task = {}, changes = {}) {
  return {
    units: 'natural',
    temperature: TEMPERATURE,
    system: { hamiltonian: matrix(BIAS, HOPPING, HOPPING, 0) },
    baths: [drudeBath('sites', REORGANIZATION, 1, HOT)],
    hierarchy: { depth: 40 },
    task: { type: 'rates', ...task },
    ...changes,
  };
}

/** Gong et al. (2015), Eq. 10, as [re, im]. */
function g(time) {
  const rise = -Math.expm1(-Math.abs(time));
  return [2 * REORGANIZATION * TEMPERATURE * (Math.abs(time) - rise), Math.sign(time) * REORGANIZATION * rise];
}

/** Re exp(i·phase + 2 Σ sign · g(time)) */
function realExponential(phase, ...parts) {
  const [re, im] = [0, 1].map((k) => parts.reduce((sum, [sign, time]) => sum + 2 * sign * g(time)[k], 0));
  return Math.exp(re) * Math.cos(phase + im);
}

describe('the terms', () => {
  test('order 2 is the golden-rule integral, at any Laplace variable', async () => {
    const { forward, backward, laplace } = await run(dimer({ laplace: [0.7, { re: 0.2, im: 1.5 }] }));
    const transform = (bias, weight) =>
      2 * HOPPING ** 2 * integrate((t) => weight(t) * realExponential(bias * t, [-1, t]), [0, 2, 20]);
    const pairs = [
      [forward.terms[0], transform(BIAS, () => 1)],
      [backward.terms[0], transform(-BIAS, () => 1)],
      [laplace.forward.terms.re[0][0], transform(BIAS, (t) => Math.exp(-0.7 * t))],
      [laplace.backward.terms.re[0][1], transform(-BIAS, (t) => Math.exp(-0.2 * t) * Math.cos(1.5 * t))],
      [laplace.backward.terms.im[0][1], transform(-BIAS, (t) => -Math.exp(-0.2 * t) * Math.sin(1.5 * t))],
    ];
    for (const [value, exact] of pairs) expect(relativeError(value, exact)).toBeLessThan(1e-9);
  });

  test('order 4 is Eq. A1 of Gong et al.', async () => {
    const { nodes, weights } = gaussLegendre(28);
    const ruleTo = (end) => nodes.map((x, k) => [(end * (x + 1) ** 2) / 4, (end * weights[k] * (x + 1)) / 2]);
    const kernel = (t2, t3, t4) => {
      let sum = 0;
      for (const inPhase of [1, -1]) {
        for (const inG of [1, -1]) {
          const inF = inPhase * inG;
          const [phase, sign] = [BIAS * (t2 + inPhase * t4), -inPhase];
          const blips = [
            [-1, t2],
            [-1, inG * t4],
          ];
          const f = [
            [sign, inF * t3],
            [-sign, t2 + t3],
            [-sign, inF * (t3 + t4)],
            [sign, t2 + t3 + t4],
          ];
          sum += realExponential(phase, ...blips, ...f) - realExponential(phase, ...blips);
        }
      }
      return 2 * HOPPING ** 4 * sum;
    };
    let integral = 0;
    for (const [t2, w2] of ruleTo(5)) {
      for (const [t3, w3] of ruleTo(22)) {
        for (const [t4, w4] of ruleTo(5)) integral += w2 * w3 * w4 * kernel(t2, t3, t4);
      }
    }
    expect(relativeError((await run(dimer())).forward.terms[1], -integral)).toBeLessThan(1e-7);
  });

  test('two site baths are one bath on their difference, at any depth', async () => {
    const pade = { method: 'pade', terms: 1, terminator: true };
    const changes = { hierarchy: { depth: 5 }, time: { end: 3, output_step: 1 } };
    const [reduced, apart] = await Promise.all(
      [['sites'], [matrix(1, 0, 0, 0), matrix(0, 0, 0, 1)]].map((couplings) =>
        run(dimer({ order: 6 }, { ...changes, baths: couplings.map((coupling) => drudeBath(coupling, 0.3, 1, pade)) })),
      ),
    );
    expect([reduced.run.ados, apart.run.ados]).toEqual([21, 126]);
    const numbers = ({ forward, backward, donor }) => [
      forward.terms,
      forward.matrix_form,
      backward.exact,
      donor.exact,
      donor.resummed,
    ];
    expect(distance(numbers(reduced), numbers(apart))).toBeLessThan(1e-6);
  });
});

describe('the closed form', () => {
  test('agrees with a converged hierarchy for uneven couplings, a vibration and a Lindblad channel', async () => {
    const spectral_density = { type: 'brownian', reorganization: 0.3, frequency: 1.5, damping: 1 };
    const { forward, backward, laplace } = await run(
      dimer(
        { order: 2, laplace: [{ re: 0, im: 2 }] },
        {
          system: { hamiltonian: { re: matrix(BIAS, 0.3, 0.3, 0), im: matrix(0, 0.4, -0.4, 0) } },
          baths: [{ coupling: matrix(1, 0, 0, 0.2), spectral_density, expansion: { method: 'pade', terms: 2 } }],
          lindblad: [{ operator: { re: matrix(1, 0, 0, 0), im: matrix(0, 0, 0, 1) }, rate: 0.2 }],
          hierarchy: { depth: 10 },
        },
      ),
    );
    for (const { terms, golden_rule } of [forward, backward])
      expect(relativeError(terms[0], golden_rule)).toBeLessThan(1e-5);
    expect(relativeError(laplace.forward.terms.im[0][0], laplace.forward.golden_rule.im[0])).toBeLessThan(1e-5);
  });

  const alone = (spectral_density, changes = {}) =>
    run(dimer({ method: 'golden-rule' }, { baths: [{ coupling: 'sites', spectral_density }], ...changes }));
  const points = Array.from({ length: 100 }, (_, k) => [k / 10, 0.2 * k * Math.exp(-k / 10)]);

  test.each([
    { type: 'drude', reorganization: 1, cutoff: 1 },
    { type: 'drude', reorganization: 1e-4, cutoff: 1 },
    { type: 'ohmic', reorganization: 1, cutoff: 1, exponent: 0.5 },
    { type: 'ohmic', reorganization: 0.3, cutoff: 1, exponent: 3 },
    { type: 'table', points },
  ])('obeys detailed balance with a $type density, and builds no hierarchy', async (density) => {
    const { forward, backward, run: summary } = await alone(density);
    expect(relativeError(forward.golden_rule / backward.golden_rule, Math.exp(BIAS / TEMPERATURE))).toBeLessThan(1e-6);
    expect([summary.ados, forward.exact, forward.resummed]).toEqual([0, null, [forward.golden_rule]]);
  });

  test('exposes a hierarchy that is too shallow', async () => {
    expect((await run(dimer({}, { hierarchy: { depth: 1 } }))).warnings.join()).toContain('in closed form');
    expect((await run(dimer())).warnings).toEqual([]);
  });

  test('is null on a zero-phonon line', async () => {
    const system = { hamiltonian: matrix(0, 1, 1, 0) };
    const { forward, warnings } = await alone(
      { type: 'ohmic', reorganization: 0.3, cutoff: 1, exponent: 3 },
      { system },
    );
    expect(forward.golden_rule).toBeNull();
    expect(warnings[0]).toContain('infinite');
  });

  test('is exact for Markovian dephasing, where the population is a damped oscillation', async () => {
    const lindblad = [{ operator: matrix(1, 0, 0, -1), rate: 0.5 }];
    const changes = {
      system: { hamiltonian: matrix(0, 1, 1, 0) },
      baths: [],
      lindblad,
      time: { end: 8, output_step: 0.5 },
    };
    const { time, donor } = await run(dimer({ method: 'golden-rule' }, changes));
    const omega = Math.sqrt(3.75);
    const exact = time.map(
      (t) => (1 + Math.exp(-t / 2) * (Math.cos(omega * t) + Math.sin(omega * t) / (2 * omega))) / 2,
    );
    expect(distance(donor.resummed[0], exact)).toBeLessThan(1e-8);
  });
});

describe('the resummation', () => {
  test('the exact rates give the integral of the exact populations, and high orders reach both', async () => {
    const time = { end: 60, output_step: 0.05 };
    const [first, second] = await Promise.all(
      [1, 2].map((site) => run(dimer({ order: 16 }, { time, initial: { site }, hierarchy: { depth: 16 } }))),
    );
    const gap = first.donor.exact.map((value, k) => value - second.donor.exact[k]);
    const simpson = gap.reduce((sum, value, k) => sum + value * (k === 0 ? 1 : k % 2 ? 4 : 2), 0) * (0.05 / 3);
    const { forward, backward, donor_equilibrium } = first;
    expect(relativeError(1 / simpson, forward.exact + backward.exact)).toBeLessThan(1e-6);
    expect(first.donor.exact.at(-1)).toBeCloseTo(donor_equilibrium.exact, 7);
    expect(relativeError(forward.resummed.at(-1), forward.exact)).toBeLessThan(1e-8);
    for (const { donor } of [first, second]) expect(distance(donor.resummed.at(-1), donor.exact)).toBeLessThan(1e-6);
  });

  test('the matrix form keeps the classical equilibrium, and all forms correct a slow rate alike', async () => {
    const baths = [drudeBath('sites', 20, 1, HOT)];
    const { forward, backward } = await run(dimer({}, { baths, temperature: 10, hierarchy: { depth: 60 } }));
    for (const [k, rate] of forward.matrix_form.entries()) {
      expect(relativeError(rate / backward.matrix_form[k], forward.terms[0] / backward.terms[0])).toBeLessThan(1e-12);
    }
    expect(forward.pade).toBe(forward.resummed[1]);
    const correction = (rate) => 1 - rate / forward.terms[0];
    expect(relativeError(correction(forward.matrix_form[1]), correction(forward.pade))).toBeLessThan(0.5);
    expect(relativeError(correction(forward.landau_zener), correction(forward.pade))).toBeLessThan(0.1);
  });

  test('poles in the right half-plane are reported with bias, and not without', async () => {
    const [biased, unbiased] = await Promise.all(
      ['rates-evolution', 'rates-weak'].map((name) => run(readCase(name).job)),
    );
    expect(biased.warnings.join()).toMatch(/right half-plane at order 4/);
    expect(biased.donor.growing[0]).toBe(0);
    expect(biased.donor.growing[1]).toBeGreaterThan(0.01);
    expect([unbiased.warnings, unbiased.donor.growing]).toEqual([[], [0, 0, 0, 0, 0]]);
  });

  test('with nothing pinned, the rates meet the tolerance', async () => {
    const baths = [drudeBath('sites', REORGANIZATION, 1)];
    const found = await run(dimer({ order: 4 }, { baths, hierarchy: undefined }));
    const pinned = [drudeBath('sites', REORGANIZATION, 1, { method: 'pade', terms: 3, terminator: true })];
    const tight = await run(dimer({ order: 4 }, { baths: pinned, hierarchy: { depth: 14, weights: [1, 3] } }));
    expect(relativeError(found.forward.exact, tight.forward.exact)).toBeLessThan(1e-3);
    expect(relativeError(found.backward.terms[0], found.backward.golden_rule)).toBeLessThan(1e-3);
  });
});

test.each([
  ['task.order', dimer({ order: 5 })],
  ['task.order', dimer({ order: 4, method: 'golden-rule' })],
  ['system', dimer({}, { system: { ring: { sites: 3, hopping: 1 } } })],
  ['system', dimer({}, { system: { hamiltonian: matrix(1, 0, 0, 0) } })],
  ['system.hamiltonian', dimer({}, { system: { hamiltonian: { re: matrix(0, 1, 1, 0), im: matrix(-1, 0, 0, 0) } } })],
  ['baths.0.coupling', dimer({}, { baths: [drudeBath('sigma_x', 1, 1)] })],
  ['baths', dimer({}, { baths: [drudeBath(matrix(1, 0, 0, 1), 1, 1)] })],
  ['lindblad.0.operator', dimer({}, { lindblad: [{ operator: matrix(0, 0, 1, 0), rate: 1 }] })],
  ['initial', dimer({}, { initial: { exciton: 1 }, time: { end: 1 } })],
  ['initial.bath', dimer({}, { initial: { site: 1, bath: 'thermal' }, time: { end: 1 } })],
])('refuses an unsuitable %s', (where, job) => expect(run(job)).rejects.toMatchObject({ where }));
