import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createHierarchy, run, TooLargeError } from '../../src/node/index.js';
import { workspace } from '../support/cli.js';
import { distance, drudeBath, rhoDistance, spinBoson } from '../support/jobs.js';

const bare = (drive, time, bias = 0) =>
  spinBoson({ system: { spin_boson: { bias, tunneling: 0 }, drive }, baths: [], time });
const upper = ({ populations }) => populations.map(([, second]) => second);
const gaussian = (area, center, width) => {
  return { operator: 'sigma_x', amplitude: area / width / Math.sqrt(2 * Math.PI), frequency: 0, center, width };
};
const withStep = (job, step) => ({ ...job, time: { ...job.time, step } });

describe('a field along σ_x turns the spin by its area', () => {
  const time = { end: 1000, output_step: 500 };
  const turned = (...areas) => areas.map((area) => Math.sin(area) ** 2);

  test.each([1, 1e-2, 1e-5])('a pulse of width %f in a long run', async (width) => {
    const result = await run(bare([gaussian(1, 437.3, width), gaussian(0.3, 801, width)], time));
    expect(distance(upper(result), turned(0, 1, 1.3))).toBeLessThan(2e-8);
    expect(result.run.applications).toBeLessThan(5000);
  });

  test.each([undefined, 0.7])('a table with jumps, kinks and a gap, with time.step %s', async (step) => {
    const square = [
      [10, 0],
      [10, 0.01],
      [30.3, 0.01],
      [30.3, 0],
    ];
    const triangle = [
      [600.1, 0],
      [600.2, 0.05],
      [600.5, 0],
    ];
    const result = await run(
      withStep(bare([{ operator: 'sigma_x', field: { points: [...square, ...triangle] } }], time), step),
    );
    expect(distance(upper(result), turned(0, 0.203, 0.213))).toBeLessThan(2e-8);
  });

  test.each([
    ['a short pulse', (t) => Math.exp(-(((t - 437.3) / 0.01) ** 2) / 2) / 0.01 / Math.sqrt(2 * Math.PI), 1],
    ['a square pulse', (t) => (t > 123.456 && t < 123.556 ? 7 : 0), 0.7],
    ['a jump at an output time', (t) => (t <= 500 ? 0.002 : 0), 1],
    ['kinks', (t) => Math.max(0, 1 - Math.abs(t - 33.3)), 1],
  ])('a function with %s', async (_, field, area) => {
    const result = await run(bare([], time), { drives: [{ operator: 'sigma_x', field }] });
    expect(distance(upper(result), turned(0, area, area))).toBeLessThan(2e-8);
  });

  test('in a stepped hierarchy, whose clock runs on', async () => {
    const table = {
      operator: 'sigma_x',
      field: {
        points: [
          [3.5, 0.2],
          [5.5, 0.2],
        ],
      },
    };
    const hierarchy = await createHierarchy(bare([gaussian(0.5, 2.5, 0.01), table], time));
    for (let step = 0; step < 6; step++) await hierarchy.step(1);
    expect(hierarchy.ado(0).re[1][1]).toBeCloseTo(Math.sin(0.9) ** 2, 7);
    await hierarchy.dispose();
  });
});

test("a rotating field gives Rabi's formula over 300 periods", async () => {
  const drive = [
    { operator: 'sigma_x', amplitude: 0.1, frequency: 2.1 },
    { operator: 'sigma_y', amplitude: 0.1, frequency: 2.1, phase: -Math.PI / 2 },
  ];
  const result = await run({
    ...bare([], { end: 900, output_step: 100 }),
    system: {
      hamiltonian: [
        [1, 0],
        [0, -1],
      ],
      drive,
    },
  });
  const rabi = Math.hypot(0.1, 0.05);
  expect(
    distance(
      upper(result),
      result.time.map((t) => ((0.1 / rabi) * Math.sin(rabi * t)) ** 2),
    ),
  ).toBeLessThan(2e-8);
});

test('a bath that moves while the system rests is followed, for a later pulse to see', async () => {
  const mode = { type: 'brownian', reorganization: 0.3, frequency: 3, damping: 0.05 };
  const job = spinBoson({
    system: { spin_boson: { bias: 0.1, tunneling: 0 } },
    baths: [{ coupling: 'sigma_z', spectral_density: mode, expansion: { method: 'pade', terms: 0 } }],
    hierarchy: { depth: 3 },
    time: { end: 24, output_step: 12 },
  });
  const drives = [{ operator: 'sigma_x', field: (t) => Math.exp(-2 * (t - 20) ** 2) }];
  expect(rhoDistance(await run(job, { drives }), await run(withStep(job, 0.002), { drives }))).toBeLessThan(2e-8);
});

test('random pulses on a damped spin agree with fine RK4 steps', async () => {
  const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  const pulse = fc.record({
    operator: fc.constantFrom('sigma_x', 'sigma_y', 'sigma_z'),
    ...{ amplitude: between(-4, 4), frequency: between(0, 8), center: between(-1, 5), width: between(0.05, 1) },
  });
  const property = fc.asyncProperty(
    fc.array(pulse, { minLength: 1, maxLength: 2 }),
    between(0.5, 20),
    async (drive, cutoff) => {
      const job = spinBoson({
        system: { spin_boson: { bias: 0.5, tunneling: 1 }, drive },
        baths: [drudeBath('sigma_z', 0.2, cutoff, { method: 'high-temperature' })],
      });
      expect(rhoDistance(await run(job), await run(withStep(job, 0.001)))).toBeLessThan(2e-8);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 8 });
});

test('fields that no step can follow are refused', async () => {
  const time = { end: 1, output_step: 1 };
  await expect(run(bare([{ operator: 'sigma_x', amplitude: 1, frequency: 1e15 }], time))).rejects.toThrow(
    TooLargeError,
  );
  const drives = [{ operator: 'sigma_x', field: (t) => Math.sin(1e18 * t) }];
  await expect(run(bare([], time), { drives })).rejects.toThrow(/jumps again and again/);
});

test('on WebGPU, a sweep of pulses with quiet times between them agrees with the processor', async () => {
  const drive = [
    gaussian(1, 2, 0.1),
    {
      operator: 'sigma_z',
      field: {
        points: [
          [4.1, 1],
          [5, 1],
        ],
      },
    },
  ];
  const system = { spin_boson: { bias: 0.5, tunneling: 1 }, drive };
  const job = spinBoson({ system, time: { end: 8, output_step: 1 }, sweep: { 'system.drive.0.center': [2, 2.5] } });
  const { write, read, webheom } = workspace();
  write('job.json', job);
  expect(webheom('run', 'job.json', '--backend', 'webgpu', '--out', 'out.json').status).toBe(0);
  expect(rhoDistance(read('out.json'), await run(job))).toBeLessThan(5e-6);
});
