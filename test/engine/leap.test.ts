import { expect, test } from 'vitest';
import { ArnoldiPowers } from '../../src/math/arnoldi-powers.js';
import { createHierarchy, DivergenceError, run, StoppedError } from '../../src/node/index.js';
import { distance, drudeBath, rhoDistance, spinBoson } from '../support/jobs.js';

const RATE = 2e-6;

/** A level of energy 1 that decays slowly, from an equal superposition. */
function decaying(time, changes = {}) {
  const lindblad = [
    {
      operator: [
        [0, 0],
        [1, 0],
      ],
      rate: RATE,
    },
  ];
  const initial = {
    density: [
      [0.5, 0.5],
      [0.5, 0.5],
    ],
  };
  return spinBoson({
    system: {
      hamiltonian: [
        [1, 0],
        [0, 0],
      ],
    },
    baths: [],
    lindblad,
    initial,
    time,
    ...changes,
  });
}

test.each([
  ['a few', { end: 1e6, output_step: 1e5 }],
  ['many', { end: 1e5, output_step: 33.3 }],
  ['uneven', { points: [0, 1, 10, 1e3, 31_415.9, 31_416, 2e5, 1e6] }],
])('a slow decay is exact at %s output times, for little work', async (_, times) => {
  const { time, rho, run: summary } = await run(decaying(times));
  const exact = time.map((t) => [Math.exp(-RATE * t) / 2, (Math.exp((-RATE * t) / 2) * Math.cos(t)) / 2]);
  expect(
    distance(
      rho.re.map(([row]) => row),
      exact,
    ),
  ).toBeLessThan(1e-8);
  expect(summary.applications).toBeLessThan(20_000);
});

test('a leap goes on after a pulse', async () => {
  const drive = [
    { operator: 'sigma_x', amplitude: 1e4 * Math.sqrt(Math.PI / 8), frequency: 0, center: 4e5, width: 1e-4 },
  ];
  const system = {
    hamiltonian: [
      [1, 0],
      [0, 0],
    ],
    drive,
  };
  const result = await run(decaying({ end: 1e6, output_step: 1e6 }, { system, initial: { site: 2 } }));
  expect(result.populations[1][0]).toBeCloseTo(Math.exp(-RATE * 6e5), 6);
  expect(result.run.applications).toBeLessThan(40_000);
});

test.each([
  [
    'weak',
    1e-4,
    3,
    [
      [1, 0],
      [0.3, 0],
    ],
  ],
  [
    'strong',
    6,
    20,
    [
      [1, 0],
      [0, 0],
    ],
  ],
])('a hierarchy at %s coupling agrees with steps too short to leap', async (_, reorganization, depth, density) => {
  const job = spinBoson({
    system: { spin_boson: { bias: 0.5, tunneling: 0.05 } },
    baths: [
      drudeBath(
        [
          [1, 0],
          [0, 0],
        ],
        reorganization,
        1,
        { method: 'high-temperature' },
      ),
    ],
    ...{ hierarchy: { depth }, initial: { density }, time: { end: depth > 3 ? 4000 : 30_000, output_step: 1e5 } },
  });
  const result = await run(job);
  const hierarchy = await createHierarchy(job);
  for (let step = 0; step < 20; step++) await hierarchy.step(job.time.end / 20);
  const { re, im } = hierarchy.ado(0);
  await hierarchy.dispose();
  expect(distance([result.rho.re[1], result.rho.im[1]], [re, im])).toBeLessThan(3e-8);
  expect(result.run.applications).toBeLessThan(25_000);
});

test('a slow growth is still found to diverge', async () => {
  const baths = [{ coupling: 'sigma_z', exponents: { amplitudes: [-1e-6], rates: [1] } }];
  await expect(run(decaying({ end: 1e7, output_step: 1e6 }, { baths, lindblad: [] }))).rejects.toThrow(DivergenceError);
});

test('a run stopped in a leap keeps true values', async () => {
  const job = decaying({ end: 1e6, output_step: 1e3 });
  const stop = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.5 && stop.abort();
  const error = await run(job, { signal: stop.signal, onProgress }).catch((reason) => reason);
  expect(error).toBeInstanceOf(StoppedError);
  const whole = await run(job);
  const reached = (part) => whole.rho[part].slice(0, error.partial.time.length);
  expect(rhoDistance(error.partial, { rho: { re: reached('re'), im: reached('im') } })).toBe(0);
});

test('the powers of a matrix with few slow modes come from few products', () => {
  const factors = Float64Array.from({ length: 100 }, (_, k) => (k < 3 ? 1 - 1e-5 * k : 0.1 * Math.sin(k)));
  const powers = new ArnoldiPowers(new Float64Array(100).fill(1));
  const allowed = { lost: 1e-9, rounded: 1e-9 };
  do powers.extend(powers.next.map((value, k) => value * factors[k]));
  while (powers.reach(1e5, allowed).improves);
  expect(powers.size).toBeLessThan(30);
  const state = powers.imageOf(powers.coordinatesAt(1e5 - 1));
  expect(distance([...state], [...factors.map((factor) => factor ** 1e5)])).toBeLessThan(1e-9);
});
