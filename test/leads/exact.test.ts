// Against Green's functions, and against conservation laws.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { integrate } from '../../src/math/quadrature.js';
import { plan, run } from '../../src/node/index.js';
import { distance, drudeBath, rhoDistance } from '../support/jobs.js';
import { anderson, lead, pade, sum } from './jobs.js';

/** A free level: its spectral function, and each lead's Γ(ω) and Fermi function. */
function freeLevel(energy, leads, temperature) {
  const bands = leads.map(({ hybridization: { strength, width }, chemical_potential: potential }) => ({
    rate: (w) => strength / (1 + ((w - potential) / width) ** 2),
    shift: (w) => (strength * width * (w - potential)) / 2 / ((w - potential) ** 2 + width ** 2),
    filled: (w) => 1 / (Math.exp((w - potential) / temperature) + 1),
  }));
  const total = (key, w) => sum(bands.map((band) => band[key](w)));
  const spectrum = (w) =>
    total('rate', w) / (2 * Math.PI) / ((w - energy - total('shift', w)) ** 2 + total('rate', w) ** 2 / 4);
  const breaks = [-1e4, -100, -10, 10, 100, 1e4, energy, ...leads.map((one) => one.chemical_potential)].sort(
    (a, b) => a - b,
  );
  const mean = (f) => integrate((w) => (spectrum(w) * f(w)) / total('rate', w), breaks, 1e-9);
  const [left, right] = bands;
  return {
    spectrum,
    occupation: mean((w) => sum(bands.map(({ rate, filled }) => rate(w) * filled(w)))),
    current: mean((w) => left.rate(w) * right.rate(w) * (left.filled(w) - right.filled(w))),
  };
}

test.each([0, 0.003, 0.1, 5])('a free level at kT = %f follows Landauer, with nothing pinned', async (temperature) => {
  const leads = [lead(0.3, 8, 0.9), lead(0.2, 2, -0.6)];
  const task = { type: 'spectral-function', frequencies: { from: -2, to: 2, points: 9 } };
  const result = await run({
    units: 'natural',
    temperature,
    system: { orbitals: [[0.5]] },
    leads,
    tolerance: 1e-4,
    task,
  });
  const exact = freeLevel(0.5, leads, temperature);
  expect(result.run.converged).toBe(true);
  expect(Math.abs(result.occupations[0] - exact.occupation)).toBeLessThan(1e-4);
  expect(Math.abs(result.lead_currents[0] / exact.current - 1)).toBeLessThan(1e-4);
  expect(distance(result.spectral_function.flat(), result.frequency.map(exact.spectrum))).toBeLessThan(1e-7);
});

test('steady currents sum to zero, and the two solvers of a steady state agree', () => {
  const number = fc.integer({ min: -10, max: 10 }).map((k) => k / 10);
  return fc.assert(
    fc.asyncProperty(fc.array(number, { minLength: 9, maxLength: 9 }), async ([a, b, c, d, u, v, w, x, y]) => {
      const job = anderson({
        system: {
          orbitals: {
            re: [
              [a, b],
              [b, c],
            ],
            im: [
              [0, d],
              [-d, 0],
            ],
          },
          interactions: [
            [0, 2 * u],
            [2 * u, 0],
          ],
        },
        leads: [
          lead(0.5, 3, v, { coupling: { re: [[1, w]], im: [[0, x]] }, expansion: pade(1) }),
          lead(0.4, 2, y, { coupling: [[0, 1]], expansion: pade(1), temperature: 1.5 }),
          lead(0.3, 4, 0, { coupling: [[1, 0]], expansion: { method: 'matsubara', terms: 1 } }),
        ],
        baths: [
          drudeBath(
            [
              [1, 0.3],
              [0.3, 0],
            ],
            0.1,
            1,
            { method: 'pade', terms: 0, terminator: true },
          ),
        ],
        lindblad: [
          {
            operator: [
              [0, 1],
              [0, 0],
            ],
            rate: 0.1,
          },
        ],
      });
      const steady = await run(job);
      expect(Math.abs(sum(steady.lead_currents))).toBeLessThan(1e-11);
      const late = await run({
        ...job,
        initial: { occupied: [1] },
        time: { points: [0, 150] },
        task: { type: 'dynamics' },
      });
      expect(distance(late.rho.re[1], steady.rho.re) + distance(late.rho.im[1], steady.rho.im)).toBeLessThan(1e-7);
      expect(distance(late.lead_currents[1], steady.lead_currents)).toBeLessThan(1e-7);
    }),
    { seed: 20, numRuns: 5 },
  );
});

test('unlike leads in equilibrium carry no current, and weak ones leave the grand canonical state', async () => {
  const open = { hierarchy: undefined, leads: [lead(2e-4, 3, 0.3), lead(1e-4, 9, 0.3)] };
  const { lead_currents, populations } = await run(anderson(open));
  const weights = [0, -0.8, -1.1, 0.1].map((energy) => Math.exp(-energy / 0.6));
  expect(
    distance(
      populations,
      weights.map((weight) => weight / sum(weights)),
    ),
  ).toBeLessThan(1e-3);
  expect(distance(lead_currents, [0, 0])).toBeLessThan(1e-6 * 1e-4);
});

test('under a drive, a bath and a channel, the currents are the change of the particle number', async () => {
  const { system } = anderson();
  const step = 0.01;
  const result = await run(
    anderson({
      system: {
        ...system,
        drive: [
          {
            operator: [
              [1, 0.5],
              [0.5, 0],
            ],
            amplitude: 0.8,
            frequency: 2,
          },
        ],
      },
      baths: [drudeBath('sites', 0.1, 1, { method: 'high-temperature' })],
      lindblad: [
        {
          operator: [
            [0, 1],
            [0, 0],
          ],
          rate: 0.2,
        },
      ],
      initial: { state: [1, 0, 0, 1] },
      time: { end: 2, output_step: step },
      task: {
        type: 'dynamics',
        observables: {
          number: [
            [1, 0],
            [0, 1],
          ],
          double: [
            [0, 0, 0, 0],
            [0, 0, 0, 0],
            [0, 0, 0, 0],
            [0, 0, 0, 1],
          ],
        },
      },
    }),
  );
  const [number, inflow] = [result.occupations.map(sum), result.lead_currents.map(sum)];
  const simpson = (step / 3) * sum(inflow.map((value, k) => value * (k % 200 === 0 ? 1 : k % 2 ? 4 : 2)));
  expect(Math.abs(number[200] - number[0] - simpson)).toBeLessThan(1e-7);
  expect(Math.abs(simpson)).toBeGreaterThan(0.01);
  expect(distance(result.observables.number.re, number)).toBeLessThan(1e-12);
  expect(
    distance(
      result.observables.double.re,
      result.populations.map((row) => row[3]),
    ),
  ).toBeLessThan(1e-12);
});

test('one fermion without leads moves as a particle on sites does', async () => {
  const matrix = [
    [0.3, 0.5, 0.2],
    [0.5, 0, -0.4],
    [0.2, -0.4, -0.2],
  ];
  const job = {
    units: 'natural',
    temperature: 1,
    baths: [
      {
        coupling: 'sites',
        spectral_density: { type: 'brownian', reorganization: 0.2, frequency: 1, damping: 0.8 },
        expansion: { ...pade(0), terminator: true },
      },
    ],
    hierarchy: { depth: 3, max_excited_baths: 2 },
    time: { end: 3, output_step: 1 },
    task: { type: 'dynamics' },
  };
  const sites = await run({ ...job, system: { hamiltonian: matrix }, initial: { site: 2 } });
  const fermion = await run({ ...job, system: { orbitals: matrix }, initial: { occupied: [2] } });
  expect(distance(fermion.occupations, sites.populations)).toBeLessThan(1e-8);
});

test('a vibration gives a level the side bands of the independent-boson model', async () => {
  // An empty level with the flat, Markovian broadening b: A(ω) = Re ∫ exp[i(ω − ε)t − bt − g(t)] dt / π.
  const [amplitude, decay, frequency, broadening] = [0.5, 0.05, 1, 0.1];
  const result = await run({
    units: 'natural',
    system: { orbitals: [[0]] },
    baths: [{ coupling: 'sites', exponents: { amplitudes: [amplitude], rates: { re: [decay], im: [frequency] } } }],
    hierarchy: { depth: 16 },
    initial: { occupied: [] },
    task: { type: 'spectral-function', broadening, frequencies: { from: -1, to: 3, points: 41 } },
  });
  // g(t) = s (e^(−νt) + νt − 1), with s = c/ν².
  const [size, angle] = [amplitude / (decay ** 2 + frequency ** 2), -2 * Math.atan2(frequency, decay)];
  const exact = result.frequency.map((w) => {
    const signal = (t) => {
      const [re, im] = [
        Math.exp(-decay * t) * Math.cos(frequency * t) + decay * t - 1,
        frequency * t - Math.exp(-decay * t) * Math.sin(frequency * t),
      ];
      const g = [
        size * (re * Math.cos(angle) - im * Math.sin(angle)),
        size * (re * Math.sin(angle) + im * Math.cos(angle)),
      ];
      return (Math.exp(-broadening * t - g[0]) * Math.cos(w * t - g[1])) / Math.PI;
    };
    return integrate(
      signal,
      Array.from({ length: 41 }, (_, k) => 4 * k),
      1e-9,
    );
  });
  expect(distance(result.spectral_function.flat(), exact)).toBeLessThan(1e-6);
});

test('the spectral function has the area 1, and in equilibrium its filled part is the occupation', async () => {
  const { frequency, spectral_function, occupations } = await run(
    anderson({
      system: {
        orbitals: [
          [-0.8, 0.3],
          [0.3, -0.5],
        ],
        interactions: [
          [0, 2],
          [2, 0],
        ],
      },
      leads: [lead(0.3, 2, 0.2, { expansion: pade(3) })],
      hierarchy: { depth: 4 },
      task: { type: 'spectral-function', frequencies: { from: -12, to: 12, points: 961 } },
    }),
  );
  for (const i of [0, 1]) {
    const area = (weight) => 0.025 * sum(spectral_function.map((row, w) => row[i] * weight(frequency[w])));
    expect(area(() => 1)).toBeCloseTo(1, 3);
    expect(area((w) => 1 / (Math.exp((w - 0.2) / 0.6) + 1))).toBeCloseTo(occupations[i], 3);
  }
});

test('the heat that a biased level gives a bath is the same with and without a terminator', async () => {
  const heatWith = async (expansion) => {
    const leads = [
      lead(0.5, 2, 1.5, { coupling: [[1, 0]], expansion: pade(1) }),
      lead(0.5, 2, -1.5, { coupling: [[0, 1]], expansion: pade(1) }),
    ];
    const system = {
      orbitals: [
        [0.5, 0.4],
        [0.4, -0.5],
      ],
    };
    const baths = [
      drudeBath(
        [
          [1, 0],
          [0, 0],
        ],
        0.05,
        1,
        expansion,
      ),
    ];
    return (await run(anderson({ temperature: 1, system, leads, baths, hierarchy: { depth: 4, lead_depth: 2 } })))
      .heat_currents[0];
  };
  const [short, long] = [await heatWith({ ...pade(1), terminator: true }), await heatWith(pade(6))];
  expect(long).toBeGreaterThan(1e-3);
  expect(Math.abs(short / long - 1)).toBeLessThan(2e-3);
});

test('a dark orbital keeps its occupation, and the steady state says that it is not unique', async () => {
  const job = anderson({
    system: {
      orbitals: [
        [0.2, 0],
        [0, 0.2],
      ],
    },
    leads: [lead(0.4, 3, 0, { coupling: [[1, 1]], expansion: pade(2) })],
  });
  const dark = {
    dark: [
      [0.5, -0.5],
      [-0.5, 0.5],
    ],
  };
  const result = await run({
    ...job,
    initial: { populations: [0.2, 0, 0.4, 0.4] },
    task: { type: 'steady-state', observables: dark },
  });
  expect(result.observables.dark.re).toBeCloseTo(0.6, 8);
  expect(result.unique).toBe(false);
  expect((await run(anderson())).unique).toBe(true);
});

test('the units of a job do not change its physics', async () => {
  const task = { type: 'spectral-function', frequencies: { from: -2, to: 2, points: 5 } };
  const natural = await run(anderson({ bias: 0.5, task }));
  const [hbar, kelvin] = [0.6582119569, 0.08617333262];
  const physical = await run(
    anderson({ bias: 0.5, task, units: { energy: 'meV', time: 'ps' }, temperature: 0.6 / kelvin }),
  );
  expect(distance(physical.spectral_function, natural.spectral_function)).toBeLessThan(1e-6);
  for (const key of ['lead_currents', 'differential_conductance']) {
    expect(
      distance(
        physical[key].map((value) => value * hbar),
        natural[key],
      ),
    ).toBeLessThan(1e-6);
  }
});

test('a searched job reruns to the same numbers, within its tolerance of a far finer one', async () => {
  const job = anderson({
    leads: [lead(0.3, 3, 0.5)],
    hierarchy: undefined,
    initial: { occupied: [] },
    time: { end: 4, output_step: 1 },
    task: { type: 'dynamics' },
  });
  const found = await run(job);
  expect((await run(found.job)).rho).toEqual(found.rho);
  const fine = await run({ ...job, leads: [lead(0.3, 3, 0.5, { expansion: pade(4) })], hierarchy: { depth: 4 } });
  expect(rhoDistance(found, fine)).toBeLessThan(1e-3);
  expect(distance(found.lead_currents, fine.lead_currents)).toBeLessThan(1e-3 * Math.max(...fine.lead_currents.flat()));
});

test('a sharp mode gives the same dynamics as an oscillator as it does in the tiers', async () => {
  const spectral_density = { type: 'brownian', reorganization: 0.1, frequency: 1.5, damping: 0.1 };
  const job = anderson({
    system: { orbitals: [[0.4]] },
    leads: [lead(0.5, 2, 0.6, { expansion: pade(1) })],
    baths: [{ coupling: 'sites', spectral_density, expansion: { ...pade(0), terminator: true } }],
    initial: { occupied: [1] },
    time: { end: 5, output_step: 1 },
    task: { type: 'dynamics' },
  });
  const tiers = await run({ ...job, hierarchy: { depth: 10, lead_depth: 2 } });
  const oscillator = { ...job, hierarchy: { depth: 2, levels: [9] } };
  const levels = await run(oscillator);
  expect(distance(levels.lead_currents, tiers.lead_currents) + rhoDistance(levels, tiers)).toBeLessThan(1e-6);
  expect(rhoDistance(await run({ ...job, baths: [], hierarchy: { depth: 2 } }), tiers)).toBeGreaterThan(1e-2);
  expect((await plan(oscillator)).ados).toBe(levels.run.ados);
});
