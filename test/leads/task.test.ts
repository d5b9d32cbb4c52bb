// Leads together with sweeps, disorder, plan and Stop, and the errors of bad input.
import { expect, test } from 'vitest';
import { viewOf } from '../../src/library/catalogue.js';
import { InputError, plan, run, StoppedError, TooLargeError } from '../../src/node/index.js';
import { distance, spinBoson } from '../support/jobs.js';
import { anderson, lead, pade } from './jobs.js';

const leads = [lead(0.4, 3, 0, { expansion: pade(1) }), lead(0.25, 5, 0, { expansion: pade(1) })];
const values = [0.99, 1, 1.01];

test('a sweep over the bias draws I(V) and dI/dV, and the exact slope is that of the currents', async () => {
  const byBias = await run(anderson({ leads, sweep: { bias: values } }));
  const keys = { 'leads.0.chemical_potential': 0.5, 'leads.1.chemical_potential': -0.5 };
  const byPotentials = await run(anderson({ leads, sweep: { voltage: { keys, values } } }));
  expect(distance(byBias.lead_currents, byPotentials.lead_currents)).toBeLessThan(1e-12);
  for (const result of [byBias, byPotentials]) {
    const view = await viewOf(result);
    const [current, slope] = view.figures(result).map(({ series }) => series[0]);
    expect([current.x, current.y]).toEqual([values, result.lead_currents.map(([first]) => first)]);
    expect(slope.y[1]).toBeCloseTo(byBias.differential_conductance[1][0], 6);
    expect(view.table(result).find(({ name }) => name === 'differential_conductance_1').values).toEqual(slope.y);
  }
});

test('a sweep over bias and gate draws maps', async () => {
  const system = { orbitals: [[0]] };
  const result = await run(
    anderson({ system, leads, sweep: { 'system.orbitals.0.0': { from: -2, to: 2, points: 9 }, bias: [-1, 0, 1] } }),
  );
  const { map } = (await viewOf(result)).figures(result)[1];
  expect(map.values).toEqual(result.differential_conductance.map((row) => row.map(([first]) => first)));
});

test('disorder averages the spectral function and the currents', async () => {
  const job = anderson({ task: { type: 'spectral-function', frequencies: { from: -3, to: 3, points: 7 } } });
  const plain = await run(job);
  const mean = await run({ ...job, disorder: { samples: 2, site_energies: 1e-7 } });
  expect(
    distance(mean.spectral_function, plain.spectral_function) + distance(mean.lead_currents, plain.lead_currents),
  ).toBeLessThan(1e-5);
  expect(mean.standard_error.occupations[0]).toBeGreaterThan(0);
});

test('plan counts the ADOs of a run, and too deep a hierarchy is refused before it is built', async () => {
  expect((await plan(anderson())).ados).toBe((await run(anderson())).run.ados);
  expect((await plan(anderson({ hierarchy: undefined, leads: [lead(1, 5, 0)] }))).provisional).toBe(true);
  const deep = anderson({ hierarchy: { depth: 9 }, leads: [lead(1, 5, 0, { expansion: pade(20) })] });
  await expect(run(deep)).rejects.toThrow(TooLargeError);
  expect((await plan(deep)).warnings.join()).toMatch(/ADOs/);
});

test('a stopped run keeps the occupations and currents so far', async () => {
  const job = anderson({
    initial: { occupied: [] },
    time: { end: 3000, output_step: 1 },
    task: { type: 'dynamics', rho: false },
  });
  const stop = new AbortController();
  const error = await run(job, {
    signal: stop.signal,
    onProgress: ({ fraction }) => fraction > 0 && stop.abort(),
  }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StoppedError);
  const { time, occupations, lead_currents, rho } = error.partial;
  expect(time.length).toBeLessThan(3000);
  expect([occupations.length, lead_currents.length, rho]).toEqual([time.length, time.length, undefined]);
});

test('an orbital that nothing broadens is said to be missing from its spectrum', async () => {
  const job = anderson({
    leads: [lead(0.4, 3, 0, { coupling: [[1, 0]], expansion: pade(1) })],
    system: {
      orbitals: [
        [0, 0],
        [0, 0.4321],
      ],
    },
  });
  expect((await run({ ...job, task: { type: 'spectral-function' } })).warnings.join()).toMatch(
    /orbital 2 does not have the area 1/,
  );
});

test('a depth of 0 is said to leave the leads out', async () => {
  expect((await run(anderson({ hierarchy: { depth: 0 } }))).warnings[0]).toMatch(/the leads have no effect/);
});

test('a steady state of sites reports its observables', async () => {
  const { rho, observables } = await run(
    spinBoson({
      task: {
        type: 'steady-state',
        observables: {
          up: [
            [0, 1],
            [0, 0],
          ],
        },
      },
    }),
  );
  expect(observables.up).toEqual({ re: rho.re[1][0], im: rho.im[1][0] });
});

const square = (size) => Array.from({ length: size }, () => new Array(size).fill(0));
const dynamics = { time: { end: 1 }, task: { type: 'dynamics' } };
const given = (rate) => ({ amplitudes: [1], rates: { re: [1], im: [rate] } });
const { system } = anderson();

test.each([
  [{ system: { orbitals: square(16) } }, /16 orbitals have 65,536 Fock states.*68\.7 GB.*limit is 9/],
  [{ system: { orbitals: square(600) } }, /600 orbitals/],
  [{ system: { hamiltonian: square(2) } }, /^leads: it needs a system of fermions/],
  [
    { system: { hamiltonian: square(2) }, leads: undefined, task: { type: 'spectral-function' } },
    /^system\.orbitals: it is missing/,
  ],
  [{ task: { type: 'redfield' } }, /redfield does not take fermions/],
  [
    {
      system: {
        ...system,
        interactions: [
          [1, 0],
          [0, 1],
        ],
      },
    },
    /^system\.interactions: element \(1, 1\)/,
  ],
  [
    {
      system: {
        ...system,
        interactions: [
          [0, 1],
          [0, 0],
        ],
      },
    },
    /^system\.interactions: only the upper/,
  ],
  [{ leads: [lead(1, 1, 0, { coupling: [[1, 0, 0]] })] }, /^leads\.0\.coupling: a row has 3 amplitudes for 2/],
  [{ leads: [{ coupling: 'orbitals' }] }, /^leads\.0: hybridization or exponents is missing/],
  [{ leads: [{ coupling: 'orbitals', exponents: { plus: given(1), minus: given(1) } }] }, /not the complex conjugate/],
  [{ leads: [lead(1, 0.6 * Math.PI, 0, { expansion: { method: 'matsubara' } })] }, /amplitude is infinite/],
  [{ leads: [leads[0]], bias: 1 }, /^leads\.0\.bias_share: it is missing/],
  [{ temperature: undefined }, /leads\.0 has none of its own/],
  [{ temperature: 0 }, /pade needs a temperature above 0/],
  [{ hierarchy: { depth: 2, filter: 1e-6 } }, /^hierarchy\.filter/],
  [{ ...dynamics, initial: { site: 1 } }, /^initial\.site.*occupied/],
  [{ ...dynamics, initial: { occupied: [3] } }, /there is no orbital 3/],
  [{ ...dynamics, initial: { occupied: [1, 1] } }, /listed twice/],
  [{ ...dynamics, initial: { state: [1, 1, 0, 0] } }, /joins an even and an odd number/],
  [{ ...dynamics, initial: { density: square(2) } }, /2 orbitals have 4 Fock states/],
])('%# is refused with a reason', async (changes, message) => {
  const error = await run(anderson(changes)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
