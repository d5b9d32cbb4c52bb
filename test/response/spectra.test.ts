import { expect, test } from 'vitest';
import { lineShapeAt } from '../../src/bath/correlation.js';
import { viewOf } from '../../src/library/catalogue.js';
import { integrate } from '../../src/math/quadrature.js';
import { run } from '../../src/node/index.js';
import { distance, drudeBath, spinBoson } from '../support/jobs.js';

const SIGMA_Z = [
  [1, 0],
  [0, -1],
];
const SIGMA_X = [
  [0, 1],
  [1, 0],
];
const area = (x, y) => y.reduce((sum, value) => sum + value) * (x[1] - x[0]);

test('a monomer absorbs as exp(−g) and emits as exp(−g* + 2iλt), whatever the carrier and output step', async () => {
  const densities = [
    { type: 'drude', reorganization: 0.3, cutoff: 1 },
    { type: 'brownian', reorganization: 0.2, frequency: 3, damping: 0.5 },
  ];
  const result = await run({
    units: 'natural',
    temperature: 1,
    tolerance: 1e-4,
    system: { hamiltonian: [[1000]] },
    baths: [{ coupling: 'sites', spectral_density: densities }],
    time: { end: 20, output_step: 2 },
    task: {
      type: 'absorption',
      dipoles: [[1, 1, 1]],
      fluorescence: true,
      frequencies: { from: 995, to: 1005, points: 11 },
    },
  });
  const bath = { densities, temperature: 1 };
  const wave = (t, detuning, sign) => {
    const g = lineShapeAt(bath, t);
    return Math.exp(-g.re) * Math.cos(detuning * t - sign * g.im);
  };
  const shape = (shift, sign) =>
    result.frequency.map((w) => integrate((t) => wave(t, w - 1000 + shift, sign), [0, 1, 20], 1e-6) / Math.PI);
  expect(distance(result.absorption, shape(0, 1))).toBeLessThan(1e-4);
  expect(distance(result.fluorescence, shape(1, -1))).toBeLessThan(1e-4);
  expect(
    distance(
      result.response.re,
      result.time.map((t) => wave(t, -1000, 1)),
    ),
  ).toBeLessThan(1e-4);
  expect(result.warnings).toEqual([]);
});

const dimer = (task, changes = {}) =>
  run({
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system: {
      hamiltonian: [
        [12400, -90],
        [-90, 12520],
      ],
    },
    baths: [drudeBath('sites', 35, 106, { method: 'pade', terms: 1, terminator: true })],
    hierarchy: { depth: 7 },
    time: { end: 800, output_step: 20 },
    task: {
      type: 'absorption',
      dipoles: [
        [1, 0, 0],
        [0.6, 0.8, 0],
      ],
      ...task,
    },
    ...changes,
  });

test("a dimer's line shape has the area Σ|μ|²/3, and its fluorescence is that times a Boltzmann factor", async () => {
  const result = await dimer({ fluorescence: true });
  const { frequency, absorption, fluorescence } = result;
  expect(area(frequency, absorption)).toBeCloseTo(2 / 3, 2);
  const ratios = [12250, 12400, 12600].map((w) => {
    const k = frequency.findIndex((value) => value >= w);
    return (fluorescence[k] / absorption[k]) * Math.exp((frequency[k] - 12400) / (0.6950348 * 300));
  });
  for (const ratio of ratios) expect(ratio / ratios[1]).toBeCloseTo(1, 2);
  const [absorbed, emitted] = (await viewOf(result)).headlines(result);
  expect(emitted.value).toBeLessThan(absorbed.value);
});

test('loss and broadening give a Lorentzian, and a line that has not decayed is flagged', async () => {
  const monomer = (loss, broadening) =>
    dimer(
      { dipoles: [[0, 0, 3]], broadening },
      { system: { hamiltonian: { re: [[12000]], im: [[-loss]] } }, baths: [] },
    );
  const { frequency, absorption, warnings } = await monomer(60, 40);
  expect(
    distance(
      absorption,
      frequency.map((w) => 300 / (Math.PI * (100 ** 2 + (w - 12000) ** 2))),
    ),
  ).toBeLessThan(1e-7);
  expect(warnings).toEqual([]);
  expect((await monomer(0, 0)).warnings.join()).toMatch(/time.end.*broadening/);
});

test('static disorder adds its variance to that of the line', async () => {
  const result = await dimer(
    { dipoles: [[1, 0, 0]], broadening: 30 },
    { system: { hamiltonian: [[12000]] }, baths: [], disorder: { samples: 200, site_energies: 100 } },
  );
  const decay = (t) => Math.exp(-(((100 * t) / 5308.84) ** 2) / 2 - (30 * t) / 5308.84);
  const peak = integrate(decay, [0, 800]) / (3 * Math.PI * 5308.84);
  const centre = result.frequency.indexOf(12000);
  expect(Math.abs(result.absorption[centre] - peak)).toBeLessThan(3 * result.standard_error.absorption[centre]);
});

test('bad dipoles, times and frequencies are refused by key', async () => {
  await expect(dimer({ dipoles: [[1, 0, 0]] })).rejects.toThrow(/task.dipoles: there are 1 vectors for 2/);
  await expect(
    dimer({
      dipoles: [
        [0, 0, 0],
        [0, 0, 0],
      ],
    }),
  ).rejects.toThrow(/task.dipoles: all are zero/);
  await expect(dimer({ frequencies: { from: 2, to: 1 } })).rejects.toThrow(/task.frequencies/);
  await expect(dimer({}, { time: { end: 0 } })).rejects.toThrow(/time.end/);
  await expect(dimer({}, { time: { end: 1e9, output_step: 1e8 } })).rejects.toThrow(/time.end: .*limit/);
});

const correlation = (a, b, frequencies) =>
  run(
    spinBoson({
      baths: [drudeBath('sigma_z', 0.2, 1.5, { method: 'pade', terms: 2, terminator: true })],
      hierarchy: { depth: 7 },
      time: { end: 60, output_step: 10 },
      task: { type: 'correlation', a, b, frequencies },
    }),
  );

test('spectra obey detailed balance, S_AB(ω) = exp(ω/kT) S_BA(−ω)', async () => {
  const frequencies = { from: -2, to: 2, points: 9 };
  const lowering = [
    [0, 0],
    [1, 0],
  ];
  for (const [a, b] of [
    [SIGMA_Z, SIGMA_Z],
    [SIGMA_Z, lowering],
  ]) {
    const [forward, back] = [await correlation(a, b, frequencies), await correlation(b, a, frequencies)];
    for (const part of ['re', 'im']) {
      const mirrored = back.spectrum[part].toReversed().map((value, k) => value * Math.exp(forward.frequency[k]));
      expect(distance(forward.spectrum[part], mirrored)).toBeLessThan(2e-3);
    }
    expect(Math.max(...forward.spectrum.re.map(Math.abs))).toBeGreaterThan(0.2);
  }
});

test('the spectrum integrates to the covariance, over the default frequencies', async () => {
  const { frequency, spectrum, mean_a, correlation: values, warnings } = await correlation(SIGMA_X, SIGMA_X);
  expect(values.re.at(-1)).toBeCloseTo(mean_a.re ** 2, 6);
  expect(area(frequency, spectrum.re) / (2 * Math.PI)).toBeCloseTo(1 - mean_a.re ** 2, 1);
  expect(spectrum.im.every((value) => value === 0)).toBe(true);
  expect(warnings).toEqual([]);
});
