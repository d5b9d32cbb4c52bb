// The reference cases hold the pathways against QuTiP on short grids. These tests take long grids, other baths and operators.

import { range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { complex, expComplex } from '../../src/math/complex.js';
import { combinations, innerProducts } from '../../src/math/long-vectors.js';
import { Random } from '../../src/math/random.js';
import { dot } from '../../src/math/real-matrix.js';
import { plan, run } from '../../src/node/index.js';
import { workspace } from '../support/cli.js';
import { distance, drudeBath, readCase } from '../support/jobs.js';
import { TASK_JOBS } from '../support/task-jobs.js';

const PATHS = ['rephasing', 'nonrephasing'].flatMap((way) =>
  ['gsb', 'se', 'esa'].flatMap((name) => ['re', 'im'].map((part) => [way, name, part])),
);
const arraysOf = (result) => PATHS.map(([way, name, part]) => result[way][name][part]);
const solve = (job, options = {}) => run(job, { backend: 'cpu', threads: 1, ...options });

function dimer(task = {}, changes = {}) {
  return {
    units: 'natural',
    temperature: 1,
    system: {
      hamiltonian: [
        [10, 0.5],
        [0.5, 11],
      ],
    },
    baths: [drudeBath('sites', 0.2, 1, { method: 'pade', terms: 0, terminator: true })],
    hierarchy: { depth: 3 },
    time: { end: 3, output_step: 0.5 },
    task: {
      type: '2d-spectrum',
      dipoles: [
        [1, 0, 0.2],
        [0.3, 1, 0],
      ],
      waiting_times: [0, 1.3],
      frequencies: { points: 5 },
      ...task,
    },
    ...changes,
  };
}

test('one molecule follows the cumulant expression, on a long grid and to long waiting times', async () => {
  const [amplitude, rate, energy] = [complex(0.3, -0.1), 0.8, 7];
  const waits = [0, 0.7, 12, 150];
  const result = await solve(
    dimer(
      { dipoles: [[0, 2, 0]], waiting_times: waits },
      {
        system: { hamiltonian: [[energy]] },
        baths: [
          { coupling: 'sites', exponents: { amplitudes: { re: [amplitude.re], im: [amplitude.im] }, rates: [rate] } },
        ],
        hierarchy: { depth: 22 },
        time: { end: 8, output_step: 0.1 },
      },
    ),
  );
  // g(t) = c f(t). Each term of the exponent is [sign, time, whether g is conjugated] (Mukamel 1995).
  const f = (t) => (Math.exp(-rate * t) + rate * t - 1) / rate ** 2;
  const PATHWAYS = {
    'nonrephasing.se': (a, b, c) => [
      [-1, c, 1],
      [-1, a, 0],
      [-1, b, 1],
      [1, b + c, 1],
      [1, a + b, 0],
      [-1, a + b + c, 0],
    ],
    'rephasing.se': (a, b, c) => [
      [-1, c, 1],
      [-1, a, 1],
      [1, b, 0],
      [-1, b + c, 0],
      [-1, a + b, 1],
      [1, a + b + c, 1],
    ],
    'rephasing.gsb': (a, b, c) => [
      [-1, c, 0],
      [-1, a, 1],
      [1, b, 1],
      [-1, b + c, 1],
      [-1, a + b, 1],
      [1, a + b + c, 1],
    ],
    'nonrephasing.gsb': (a, b, c) => [
      [-1, c, 0],
      [-1, a, 0],
      [-1, b, 0],
      [1, b + c, 0],
      [1, a + b, 0],
      [-1, a + b + c, 0],
    ],
  };
  for (const [path, termsAt] of Object.entries(PATHWAYS)) {
    const [way, name] = path.split('.');
    const exact = (t1, t2, t3) => {
      const terms = termsAt(t1, t2, t3);
      const re = terms.reduce((sum, [sign, t]) => sum + sign * amplitude.re * f(t), Math.log(16 / 5));
      const im = terms.reduce((sum, [sign, t, starred]) => sum + sign * (starred ? -1 : 1) * amplitude.im * f(t), 0);
      return expComplex(re, im - energy * (t3 + (way === 'rephasing' ? -t1 : t1)));
    };
    for (const part of ['re', 'im']) {
      const expected = waits.map((t2) => result.time.map((t1) => result.time.map((t3) => exact(t1, t2, t3)[part])));
      expect(distance(result[way][name][part], expected), path).toBeLessThan(3e-7);
    }
  }
});

describe('a trimer of two-level systems, written out in all its eight states', () => {
  const random = new Random(5);
  const matrix = (valueAt) => range(3).map((m) => range(3).map((n) => valueAt(m, n)));
  const [real, imaginary] = [0, 1].map(() => matrix(() => random.normal() / 3));
  const hamiltonian = {
    re: matrix((m, n) => real[m][n] + real[n][m] + (m === n ? 3 : 0)),
    im: matrix((m, n) => imaginary[m][n] - imaginary[n][m] - (m === 2 && n === 2 ? 0.1 : 0)),
  };
  const coupling = {
    re: matrix((m, n) => imaginary[m][n] + imaginary[n][m]),
    im: matrix((m, n) => real[m][n] - real[n][m]),
  };
  const jump = { re: real, im: imaginary };
  const strengths = [1, -0.4, 0.7];

  const full = (valueAt) => range(8).map((to) => range(8).map((from) => valueAt(to, from)));
  const product = (a, b) => full((i, j) => a[i].reduce((sum, value, k) => sum + value * b[k][j], 0));
  const raise = (site) => full((to, from) => Number(!(from & (1 << site)) && to === (from | (1 << site))));
  const turned = (a) => full((i, j) => a[j][i]);
  const both = (change) => (a) => ({ re: change(a.re), im: change(a.im) });
  const hops = matrix((m, n) => product(raise(m), turned(raise(n))));
  const lift = both((a) =>
    full((i, j) =>
      matrix((m, n) => a[m][n] * hops[m][n][i][j])
        .flat()
        .reduce((x, y) => x + y),
    ),
  );
  const up = full((i, j) => strengths.reduce((sum, strength, site) => sum + strength * raise(site)[i][j], 0));
  const [left, right] = [(mu) => both((a) => product(mu, a)), (mu) => both((a) => product(a, mu))];
  const ground = { re: full((i, j) => Number(i + j === 0)), im: full(() => 0) };

  /** The baths are thermal again after each interval, so with baths only one of the three times may be above zero. */
  async function check(baths, [t1, t2, t3], depth = 3) {
    const model = (form) => ({
      system: { hamiltonian: form(hamiltonian) },
      baths: baths.map((bath) => ({ ...bath, coupling: form(bath.coupling) })),
      lindblad: [{ operator: form(jump), rate: 0.3 }],
      hierarchy: baths.length > 0 ? { depth } : undefined,
    });
    const evolved = async (end, density) => {
      if (end === 0) return density;
      const { rho } = await solve(
        dimer({}, { ...model(lift), initial: { density }, time: { points: [end] }, task: { type: 'dynamics' } }),
      );
      return { re: rho.re[0], im: rho.im[0] };
    };
    const [A, B] = [await evolved(t1, right(turned(up))(ground)), await evolved(t1, left(up)(ground))];
    const excited = {
      rephasing: await evolved(t2, left(up)(A)),
      nonrephasing: await evolved(t2, right(turned(up))(B)),
    };
    const returned = {
      rephasing: await evolved(t2, right(up)(A)),
      nonrephasing: await evolved(t2, left(turned(up))(B)),
    };
    const task = { dipoles: strengths.map((strength) => [0.6 * strength, 0, 0.8 * strength]), waiting_times: [t2] };
    const result = await solve(dimer(task, { ...model((a) => a), time: { points: [0, 0.9, 2] } }));
    for (const way of ['rephasing', 'nonrephasing']) {
      const starts = { gsb: left(up)(returned[way]), se: right(up)(excited[way]), esa: left(up)(excited[way]) };
      for (const [name, start] of Object.entries(starts)) {
        const detected = left(turned(up))(await evolved(t3, start));
        for (const part of ['re', 'im']) {
          const trace = detected[part].reduce((sum, row, k) => sum + row[k], 0);
          const got = result[way][name][part][0][result.time.indexOf(t1)][result.time.indexOf(t3)];
          expect(got, `${way}.${name}.${part}`).toBeCloseTo(((name === 'esa' ? -1 : 1) * trace) / 5, 6);
        }
      }
    }
  }

  test('has the same pathways under a complex Hamiltonian, loss and a Lindblad channel', () =>
    check([], [0.9, 1.1, 2]));

  test.each([[[2, 0, 0]], [[0, 1.5, 0]], [[0, 0, 2]]])('and with a bath on a full matrix, at the times %j', (times) =>
    check([drudeBath(coupling, 0.1, 1.5, { method: 'pade', terms: 1, terminator: true })], times),
  );

  const rotating = {
    coupling: jump,
    rotating_wave: true,
    spectral_density: { type: 'ohmic', reorganization: 0.1, cutoff: 1.5 },
    expansion: { method: 'fit', terms: 2, span: 2, resolution: 0.5 },
  };

  test.each([[[2, 0, 0]], [[0, 1.5, 0]], [[0, 0, 2]]])('and with a rotating-wave bath, at the times %j', (times) =>
    check([rotating], times, 2),
  );

  test('has a bleach at t₁ = t₂ = 0 that is its linear response', async () => {
    const changes = { system: { hamiltonian }, baths: [rotating], hierarchy: { depth: 2 } };
    const dipoles = strengths.map((strength) => [strength, 0, 0]);
    const { response } = await solve(dimer({}, { ...changes, task: { type: 'absorption', dipoles } }));
    const { rephasing } = await solve(dimer({ dipoles, waiting_times: [0] }, changes));
    const scale = (3 * dot(strengths, strengths)) / 5;
    expect(
      distance(
        rephasing.gsb.im[0][0],
        response.im.map((value) => scale * value),
      ),
    ).toBeLessThan(1e-7);
  });
});

test('the magic angle gives a third of the parallel signal and two thirds of the crossed one', async () => {
  const magic = (180 / Math.PI) * Math.atan(Math.SQRT2);
  const signalAt = async (angle) =>
    arraysOf(await solve(dimer({ polarizations: [10, 10, 10 + angle, 10 + angle] }))).flat(3);
  const [parallel, crossed, between] = [await signalAt(0), await signalAt(90), await signalAt(magic)];
  expect(
    distance(
      between,
      parallel.map((value, k) => (value + 2 * crossed[k]) / 3),
    ),
  ).toBeLessThan(1e-7);
  expect(distance(parallel, crossed)).toBeGreaterThan(0.1);
});

test('polarizations that cancel the signal of one molecule give zeros', async () => {
  const task = { dipoles: [[1, 2, 3]], polarizations: [45, -45, 90, 0] };
  const result = await solve(dimer(task, { system: { hamiltonian: [[10]] }, hierarchy: undefined }));
  expect(new Set(arraysOf(result).flat(3))).toEqual(new Set([0]));
  expect(result.run.converged).toBe(true);
});

test('a sharp mode gives the same pathways as an oscillator and as tiers', async () => {
  const mode = { type: 'brownian', reorganization: 0.06, frequency: 2, damping: 0.2 };
  const baths = [
    {
      coupling: [
        [1, 0],
        [0, 0],
      ],
      spectral_density: mode,
      expansion: { method: 'matsubara', terms: 0 },
    },
  ];
  const tiers = await solve(dimer({}, { baths, hierarchy: { depth: 7 } }));
  const oscillator = await solve(dimer({}, { baths, hierarchy: { depth: 1, levels: [9] } }));
  expect(distance(arraysOf(oscillator), arraysOf(tiers))).toBeLessThan(1e-5);
});

test('the absorptive spectrum, summed over one period of ω₁, is the pump–probe spectrum, and holds the peaks', async () => {
  const step = (2 * Math.PI) / 0.5 / 20;
  const frequencies = { from: 4, to: 4 + 19 * step, points: 20 };
  const result = await solve(dimer({ frequencies, broadening: 0.3, peaks: [[4 + 11 * step, 4 + 9 * step]] }));
  const summed = result.absorptive.map((map) =>
    map[0].map((_, j) => step * map.reduce((sum, line) => sum + line[j], 0)),
  );
  expect(distance(summed, result.pump_probe)).toBeLessThan(1e-12);
  expect(
    distance(
      result.peaks,
      result.absorptive.map((map) => [map[11][9]]),
    ),
  ).toBeLessThan(1e-12);
});

test('static disorder leaves an echo at t₃ = t₁, and nothing of the non-rephasing signal there', async () => {
  const job = dimer(
    { dipoles: [[1, 0, 0]], waiting_times: [0] },
    { system: { hamiltonian: [[10]] }, baths: [], hierarchy: undefined },
  );
  const { rephasing, nonrephasing, standard_error } = await solve({
    ...job,
    disorder: { samples: 30, site_energies: 2 },
  });
  expect(rephasing.se.re[0][6][6]).toBeCloseTo(1 / 5, 8);
  expect(Math.abs(nonrephasing.se.re[0][6][6])).toBeLessThan(4 * standard_error.nonrephasing.se.re[0][6][6]);
});

test('Stop keeps the waiting times that are done, and progress never goes back', async () => {
  const job = dimer({ waiting_times: [0, 1, 2, 3, 4, 5] });
  const [controller, fractions] = [new AbortController(), []];
  const onProgress = ({ fraction }) => fractions.push(fraction) && fraction > 0.8 && controller.abort();
  const { partial } = await solve(job, { signal: controller.signal, onProgress }).catch((error) => error);
  const done = partial.waiting_times.length;
  expect([done > 0, done < 6]).toEqual([true, true]);
  expect(partial.absorptive).toEqual((await solve(job)).absorptive.slice(0, done));
  expect(fractions.every((fraction, k) => k === 0 || fraction > fractions[k - 1] - 1e-12)).toBe(true);
});

test('a coarse or short grid is warned of, with values that are enough', async () => {
  const warningsOf = async (time, task = {}) =>
    (await solve(dimer({ frequencies: undefined, ...task }, { time }))).warnings.join();
  const warnings = await warningsOf({ end: 6, output_step: 2 });
  const [output_step, end, broadening] = [/from 2 to ([\d.]+)/, /about ([\d.]+)/, /broadening to ([\d.]+)/].map(
    (pattern) => Number(pattern.exec(warnings)[1]),
  );
  expect(await warningsOf({ end, output_step })).toBe('');
  expect(await warningsOf({ end: 6, output_step }, { broadening })).not.toMatch(/time.end/);
});

test.each([
  [dimer({ waiting_times: [0, 2, 2] }), /task.waiting_times.2: 2 is not later than 2/],
  [dimer({ waiting_times: [-1] }), /task.waiting_times.0/],
  [dimer({ polarizations: [0, 0] }), /task.polarizations/],
  [dimer({}, { time: undefined }), /time: it is missing/],
  [dimer({}, { time: { points: [1, 2] } }), /time.points: they start at 1/],
  [dimer({}, { time: { end: 3, output_step: 1e-3 } }), /time.output_step: 3,001 times.*the limit is/],
  [dimer({}, { hierarchy: { depth: 3, filter: 1e-6 } }), /hierarchy.filter/],
  [dimer({}, { hierarchy: { depth: 3, drop_common_bath: true } }), /hierarchy.drop_common_bath/],
  [dimer({}, { hierarchy: { depth: 3, element_importance: 1e-6 } }), /hierarchy.element_importance/],
  [
    dimer({}, { hierarchy: { depth: 300 }, budget: { memory_gb: 0.1 } }),
    /45,451 ADOs need [\d.]+ [MG]B, more than the 100 MB/,
  ],
])('bad job %# is refused by key', (job, message) => expect(solve(job)).rejects.toThrow(message));

test('plan refuses a system that is too large, with the figures', async () => {
  const job = dimer({ dipoles: range(100).map(() => [1, 0, 0]) }, { system: { ring: { sites: 100, hopping: 1 } } });
  await expect(plan(job)).rejects.toThrow(/100 sites have 4,950 states of two excitons/);
});

test('WebGPU holds a reference case to 1e-4 of the peak', () => {
  const { webheom, write, read } = workspace();
  const { job, expect: expectations } = readCase('2d-vibronic');
  write('job.json', job);
  expect(webheom('run', 'job.json', '--out', 'result.json', '--backend', 'webgpu').status).toBe(0);
  const result = read('result.json');
  expect(result.run.precision).toBe('single');
  for (const { path, value } of expectations) {
    expect(
      distance(
        path.split('.').reduce((node, key) => node[key], result),
        value,
      ),
      path,
    ).toBeLessThan(1e-5);
  }
});

test.each([
  [1, 1, 1],
  [4, 7, 505],
  [8, 3, 1300],
])('%i and %i vectors of length %i have the products of plain loops', (rows, count, length) => {
  const random = new Random(length);
  const drawn = (many, each) => range(many).map(() => Float64Array.from(range(each), () => random.normal()));
  const [lefts, vectors, weights] = [drawn(rows, length), drawn(count, length), drawn(rows, count)];
  expect(
    distance(
      [...innerProducts(lefts, vectors)],
      lefts.flatMap((a) => vectors.map((b) => dot(a, b))),
    ),
  ).toBeLessThan(1e-11);
  const sums = weights.map((row) =>
    range(length).map((k) => vectors.reduce((sum, vector, j) => sum + row[j] * vector[k], 0)),
  );
  expect(
    distance(
      combinations(weights, vectors).map((sum) => [...sum]),
      sums,
    ),
  ).toBeLessThan(1e-13);
});

test('the circular dichroism is the sum over pairs, also where H is complex, wherever the origin lies', async () => {
  const hamiltonian = {
    re: [
      [3, 0.4],
      [0.4, 4],
    ],
    im: [
      [0, 0.3],
      [-0.3, 0],
    ],
  };
  const common = { system: { hamiltonian }, time: { end: 3, output_step: 1 } };
  const dipoles = [
    [1, 0, 0],
    [0.6, 0.8, 0],
  ];
  const responseOf = (task) => solve(dimer({}, { ...common, task: { type: 'absorption', ...task } }));
  const { dichroism_response } = await responseOf({
    dipoles,
    centers: [
      [1e4, 5, 1],
      [1e4 + 2, 4, -2],
    ],
  });
  // (r₁ − r₂)·(d₁ × d₂) = 2.4 multiplies G₁₂ + G₂₁, which is what a change of sign takes from the absorption.
  const [plus, minus] = [
    await responseOf({
      dipoles: [
        [1, 0, 0],
        [1, 0, 0],
      ],
    }),
    await responseOf({
      dipoles: [
        [1, 0, 0],
        [-1, 0, 0],
      ],
    }),
  ];
  for (const part of ['re', 'im']) {
    const expected = plus.response[part].map((value, k) => 2.4 * 1.5 * (value - minus.response[part][k]));
    expect(distance(dichroism_response[part], expected)).toBeLessThan(1e-7);
  }
  const together = await responseOf({
    dipoles,
    centers: [
      [1, 1, 1],
      [1, 1, 1],
    ],
  });
  expect(Math.max(...together.dichroism.map(Math.abs))).toBe(0);
});

test.each([{ depth: 30 }, undefined])(
  'plan refuses a system that is too large, with the figures',
  async (hierarchy) => {
    const base = TASK_JOBS['2d-spectrum'];
    const dipoles = Array.from({ length: 40 }, () => [1, 0, 0]);
    const job = {
      ...base,
      system: { ring: { sites: 40, hopping: 1 } },
      hierarchy,
      budget: { memory_gb: 1 },
      task: { ...base.task, dipoles },
    };
    await expect(plan(job)).rejects.toThrow(/ADOs.*(more than|limit).*weights or max_excited_baths\./);
  },
);
