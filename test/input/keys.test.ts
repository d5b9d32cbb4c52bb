import { describe, expect, it } from 'vitest';
import { buildModel } from '../../src/job/model.js';
import { entriesOf } from '../../src/math/complex-matrix.js';
import { run } from '../../src/node/index.js';
import { distance, drudeBath, prepareWith, rhoDistance, spinBoson } from '../support/jobs.js';

const solve = (job, options) => run(job, { threads: 1, ...options });
const HOT = { method: 'high-temperature' };
const valueAt = (result, key) => key.split('.').reduce((value, name) => value[name], result);

describe('the tasks', () => {
  const drude = drudeBath('sites', 0.3, 1, { method: 'matsubara', terms: 0 });
  const given = {
    coupling: 'sites',
    exponents: { amplitudes: { re: [0.3 / Math.tan(1 / 100)], im: [-0.3] }, rates: [1] },
  };
  const base = spinBoson({
    temperature: 50,
    system: {
      hamiltonian: [
        [1, 0.5],
        [0.5, 0],
      ],
    },
    hierarchy: { depth: 4 },
    time: { end: 2, output_step: 0.5 },
  });
  const ring = { system: { ring: { sites: 3, hopping: 1, spacing: 1 } }, initial: undefined, hierarchy: { depth: 2 } };
  const dipoles = [
    [1, 0, 0],
    [0, 1, 0],
  ];

  // The golden-rule tasks use the exact C(t), which at this temperature is within 1% of its first term.
  it.each([
    [{ type: 'gme', projector: 'populations' }, 'map.re', 1e-9],
    [{ type: 'tcl-series', order: 4 }, 'terms', 1e-9, { initial: { site: 1, bath: 'relaxed' } }],
    [{ type: 'rates', order: 4 }, 'forward.terms', 1e-9, { time: undefined }],
    [{ type: 'steady-state' }, 'rho.re', 1e-7],
    [{ type: 'correlation', a: 'sigma_z', b: 'sigma_z' }, 'correlation.re', 1e-7],
    [{ type: 'absorption', dipoles }, 'response.re', 1e-9],
    [{ type: 'transport' }, 'current.re', 1e-7, ring],
    [{ type: 'redfield' }, 'populations', 3e-3],
    [{ type: 'redfield', markovian: true }, 'populations', 3e-3],
  ])('take exponents in place of a density: %j', async (task, key, tolerance, changes = {}) => {
    const [expected, found] = [
      await solve({ ...base, ...changes, task, baths: [drude] }),
      await solve({ ...base, ...changes, task, baths: [given] }),
    ];
    expect(distance(valueAt(found, key), valueAt(expected, key))).toBeLessThan(tolerance);
    expect(found.job.baths).toEqual([given]);
  });

  it.each([
    [{ type: 'dynamics' }, 'populations'],
    [{ type: 'correlation', a: 'sigma_z', b: 'sigma_z' }, 'correlation.re'],
    [{ type: 'absorption', dipoles }, 'response.re'],
    [{ type: 'redfield' }, 'populations'],
    [{ type: 'jumps', members: 20_000, seed: 1 }, 'populations', {}, 3 / Math.sqrt(20_000)],
    [{ type: 'rates', order: 2 }, 'donor.resummed.0', { initial: { site: 1, bath: 'relaxed' } }],
  ])('take any output times: %j', async (task, key, changes = {}, tolerance = 1e-5) => {
    const job = { ...base, ...changes, temperature: 2, task, baths: [drude] };
    const [even, chosen] = [await solve(job), await solve({ ...job, time: { points: Float64Array.of(0.5, 1, 2) } })];
    expect(chosen.time).toEqual([0.5, 1, 2]);
    expect(
      distance(
        valueAt(chosen, key),
        [1, 2, 4].map((k) => valueAt(even, key)[k]),
      ),
    ).toBeLessThan(tolerance);
  });

  it('take a terminator alone as white noise', async () => {
    const baths = [{ coupling: 'sigma_z', exponents: { amplitudes: [0], rates: [1], terminator: 0.1 } }];
    for (const task of ['dynamics', 'redfield']) {
      const { time, rho } = await solve({
        ...base,
        system: { spin_boson: { bias: 1, tunneling: 0 } },
        initial: { state: [1, 1] },
        baths,
        task,
      });
      expect(
        distance(
          rho.re.map((matrix) => matrix[0][1]),
          time.map((t) => 0.5 * Math.cos(2 * t) * Math.exp(-0.4 * t)),
        ),
      ).toBeLessThan(1e-7);
    }
  });

  it('refuse by name what they cannot take', async () => {
    await expect(solve({ ...base, task: 'gme', time: { points: [1, 3] } })).rejects.toThrow(
      /time.points: the task gme/,
    );
  });

  it('give no mobility for exponents at no temperature', async () => {
    expect(
      (await solve({ ...base, ...ring, temperature: undefined, baths: [given], task: 'transport' })).mobility,
    ).toBeNull();
  });
});

describe('site baths', () => {
  const trimer = spinBoson({
    system: { lattice: { shape: [3], hopping: 0.6, spacing: 2, site_energies: [0, 0.4, 1] } },
    hierarchy: { depth: 3 },
    initial: { state: [1, '1i', 2] },
  });
  const sites = (keys) => [{ ...drudeBath('sites', 0.1, 1, HOT), ...keys }];

  it('with a λ each are those baths written out', async () => {
    const apart = [0.05, 0.2].map((lambda, k) => drudeBath({ site: 2 * k + 1 }, lambda, 1, HOT));
    const [expected, found] = [
      await solve({ ...trimer, baths: apart }),
      await solve({ ...trimer, baths: sites({ reorganizations: [0.05, 0, 0.2] }) }),
    ];
    expect(rhoDistance(found, expected)).toBeLessThan(1e-8);
  });

  it.each([
    [
      {
        correlation: [
          [1, 0.5, -0.2],
          [0.5, 1, 0],
          [-0.2, 0, 1],
        ],
      },
      -0.2,
    ],
    [
      {
        correlation: [
          [1, 1, -1],
          [1, 1, -1],
          [-1, -1, 1],
        ],
      },
      -1,
    ],
    [{ correlation_length: 5 }, Math.exp(-4 / 5)],
  ])('with %j dephase two sites by λ₁ + λ₃ − 2R√(λ₁λ₃)', async (keys, coefficient) => {
    const system = { lattice: { shape: [3], hopping: 0, spacing: 2 } };
    const baths = sites({ ...keys, reorganizations: [0.01, 0.3, 0.04] });
    const { time, rho } = await solve({
      ...trimer,
      system,
      baths,
      hierarchy: { depth: 9 },
      initial: { state: [1, 0, 1] },
    });
    const exact = time.map((t) => 0.5 * Math.exp(-2 * (0.05 - 0.04 * coefficient) * (t - 1 + Math.exp(-t))));
    expect(
      distance(
        time.map((_, t) => Math.hypot(rho.re[t][0][2], rho.im[t][0][2])),
        exact,
      ),
    ).toBeLessThan(1e-6);
  });
});

it('a resolved job reruns on the exponents that it records, until its bath is edited', async () => {
  const job = spinBoson({
    baths: [drudeBath('sigma_z', 0.2, 1.5, { method: 'fit', terms: 2 })],
    hierarchy: { depth: 3 },
  });
  const first = await solve(job);
  const resolved = JSON.parse(JSON.stringify(first.job));
  expect(await solve(resolved)).toMatchObject({ rho: first.rho, job: resolved });
  // As if another release had found other exponents.
  resolved.baths[0].expansion.exponents.modes[0][1] *= 1.1;
  expect(rhoDistance(await solve(resolved), first)).toBeGreaterThan(1e-3);
  const warmer = { ...resolved, temperature: 2 };
  const { exponents: _, ...expansion } = resolved.baths[0].expansion;
  expect((await solve(warmer)).rho).toEqual(
    (await solve({ ...warmer, baths: [{ ...warmer.baths[0], expansion }] })).rho,
  );
});

it('a lattice of a thousand unequal sites holds one number for each coupling', async () => {
  const reorganizations = Float64Array.from({ length: 1000 }, (_, site) => 1 + site);
  const baths = [{ ...drudeBath('sites', 1, 1), reorganizations }];
  const job = spinBoson({
    system: { lattice: { shape: [25, 40], hopping: 1, periodic: true } },
    baths,
    initial: { populations: new Int32Array(1000).fill(1) },
  });
  const before = process.memoryUsage().arrayBuffers;
  const model = buildModel(await prepareWith(job));
  expect(model.baths[0].couplings.flatMap(entriesOf)).toHaveLength(1000);
  expect(entriesOf(model.hamiltonian)).toHaveLength(4000);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(4e8);
});

it('every list and table may come from a file', async () => {
  const files = {
    e: 'E (meV)\n0\n400',
    f: 't (fs),field (meV)\n1000,0\n1000,300\n2000,0',
    m: 'omega (meV),S\n900,0.1',
    l: '0.1\n0.2',
  };
  const jobWith = (site_energies, field, modes, reorganizations) =>
    spinBoson({
      units: { energy: 'eV', time: 'ps' },
      system: { lattice: { shape: [2], hopping: 1, site_energies }, drive: [{ operator: 'sigma_x', field }] },
      baths: [{ coupling: 'sites', spectral_density: { type: 'modes', ...modes, damping: 0.1 }, reorganizations }],
    });
  const { notes, ...read } = await prepareWith(
    jobWith({ file: 'e' }, { file: 'f' }, { file: 'm' }, { file: 'l' }),
    async (name) => Buffer.from(files[name]),
  );
  const rounded = JSON.parse(
    JSON.stringify(read, (_, value) => (typeof value === 'number' ? Number(value.toPrecision(12)) : value)),
  );
  expect(rounded).toEqual(
    await prepareWith(
      jobWith(
        [0, 0.4],
        {
          points: [
            [1, 0],
            [1, 0.3],
            [2, 0],
          ],
        },
        { points: [[0.9, 0.1]] },
        [0.1, 0.2],
      ),
    ),
  );
  expect(notes).toHaveLength(4);
});

it.each([
  [{ baths: [{ coupling: 'sigma_z', exponents: { amplitudes: [1], rates: ['-0.1+2i'] } }] }, /rate 1 .* grows/],
  [
    {
      baths: [
        {
          ...drudeBath('sites', 1, 1),
          correlation: [
            [1, 1.2],
            [1.2, 1],
          ],
        },
      ],
    },
    /negative eigenvalue/,
  ],
  [{ baths: [{ ...drudeBath('sigma_z', 1, 1), reorganizations: [1, 2] }] }, /reorganizations: it has no meaning/],
  [{ time: { points: [1, 1] } }, /time.points.1: 1 follows 1/],
  [{ time: { points: [1], end: 2 } }, /time.end: it has no meaning beside points/],
  [{ initial: { state: [0, 0] } }, /all 0/],
  [{ initial: { populations: [1, -1] } }, /initial.populations.1: got -1/],
  [
    { lindblad: [{ operator: { tensor: ['sigma_x', { destroy: 3 }] }, rate: 1 }] },
    /6 × 6, but the Hamiltonian is 2 × 2/,
  ],
  [{ system: { hamiltonian: { tensor: ['sigma_z', 'number'] } } }, /nothing tells its size/],
  [{ system: { lattice: { shape: [100, 100], hopping: 1 } } }, /10,000 sites/],
])('%j is refused', (changes, message) => expect(prepareWith(spinBoson(changes))).rejects.toThrow(message));
