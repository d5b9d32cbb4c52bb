// Faults that HEOM programs have shipped, on the double-precision backend. test/backends repeats the kernels elsewhere.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createHierarchy, DivergenceError, run, StoppedError, TooLargeError } from '../../src/node/index.js';
import { distance, drudeBath, readCase, rhoDistance, spinBoson } from '../support/jobs.js';

const matrix = (n, element) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => element(i, j)));
const HIGH_TEMPERATURE = { method: 'high-temperature' };

/** Levels that only dephase: ρ_ij(t) = ρ_ij(0) exp(−i(E_i − E_j)t − g − g*), with g the line shape of one exponent. */
function dephasing(n, depth, { reorganization = 0.1, cutoff = 1, end = 3 } = {}) {
  const job = spinBoson({
    system: { hamiltonian: matrix(n, (i, j) => (i === j ? 0.3 * i : 0)) },
    baths: [drudeBath('sites', reorganization, cutoff, HIGH_TEMPERATURE)],
    hierarchy: { depth },
    initial: { density: matrix(n, () => 1 / n) },
    time: { end, output_step: end / 3 },
  });
  const decay = (t) => (4 * reorganization * (Math.exp(-cutoff * t) + cutoff * t - 1)) / cutoff ** 2;
  const part = (wave) =>
    [0, 1, 2, 3]
      .map((k) => (k * end) / 3)
      .map((t) => matrix(n, (i, j) => (wave(0.3 * (j - i) * t) * (i === j ? 1 : Math.exp(-decay(t)))) / n));
  return { job, exact: { rho: { re: part(Math.cos), im: part(Math.sin) } } };
}

describe('exact answers', () => {
  test.each([1, 2, 3, 4, 5, 8])('pure dephasing of %i levels', async (n) => {
    const { job, exact } = dephasing(n, 8);
    expect(rhoDistance(await run(job), exact)).toBeLessThan(1e-7);
  });

  test('depth 256', async () => {
    const { job, exact } = dephasing(2, 256, { end: 1.5 });
    const result = await run(job);
    expect(result.run.ados).toBe(33_153);
    expect(rhoDistance(result, exact)).toBeLessThan(1e-7);
  });

  test('depth 0 is the closed system, and Im ρ₀₁ has the sign that a complex H gives it', async () => {
    // H = σ_y turns |1⟩ into cos t |1⟩ + sin t |2⟩; H = σ_x turns it into cos t |1⟩ − i sin t |2⟩.
    const closed = (hamiltonian) =>
      run(
        spinBoson({
          system: { hamiltonian },
          baths: [drudeBath('sigma_z', 1, 1, HIGH_TEMPERATURE)],
          hierarchy: { depth: 0 },
        }),
      );
    const {
      time,
      rho,
      run: summary,
    } = await closed({
      re: [
        [0, 0.6],
        [0.6, 0],
      ],
      im: [
        [0, -0.8],
        [0.8, 0],
      ],
    });
    expect(summary.ados).toBe(1);
    expect(
      distance(
        rho.re.map((state) => state[0][1]),
        time.map((t) => 0.4 * Math.sin(2 * t)),
      ),
    ).toBeLessThan(1e-8);
    expect(
      distance(
        rho.im.map((state) => state[0][1]),
        time.map((t) => 0.3 * Math.sin(2 * t)),
      ),
    ).toBeLessThan(1e-8);
  });

  test('depth 1 is a damped oscillator', async () => {
    // ρ̈ + γρ̇ + 2 Re c · ρ = 0, with γ = 1 and c = λ(2kT − iγ).
    const { job } = dephasing(2, 1, { reorganization: 0.5 });
    const { time, rho } = await run({ ...job, system: { hamiltonian: matrix(2, () => 0) } });
    const w = Math.sqrt(2 - 0.25);
    const exact = time.map((t) => 0.5 * Math.exp(-t / 2) * (Math.cos(w * t) + Math.sin(w * t) / (2 * w)));
    expect(
      distance(
        rho.re.map((state) => state[0][1]),
        exact,
      ),
    ).toBeLessThan(1e-8);
  });

  test('a closed system keeps its phase over ten thousand periods', async () => {
    const { time, populations } = await run(
      spinBoson({
        system: { spin_boson: { bias: 0, tunneling: 1 } },
        baths: [],
        time: { end: 31_000, output_step: 3100 },
      }),
    );
    expect(
      distance(
        populations.map(([first]) => first),
        time.map((t) => Math.cos(t) ** 2),
      ),
    ).toBeLessThan(1e-7);
  });

  test('a negative imaginary energy is loss', async () => {
    const { time, populations } = await run(
      spinBoson({ system: { hamiltonian: { re: [[5]], im: [[-0.25]] } }, baths: [] }),
    );
    expect(
      distance(
        populations.flat(),
        time.map((t) => Math.exp(-t / 2)),
      ),
    ).toBeLessThan(1e-8);
  });
});

describe('invariances', () => {
  test('12,400 cm⁻¹ on the diagonal changes nothing', async () => {
    const { job } = readCase('dynamics-fmo-300k');
    const lowered = job.system.hamiltonian.map((row, i) => row.map((value, j) => (i === j ? value - 12_400 : value)));
    expect(rhoDistance(await run(job), await run({ ...job, system: { hamiltonian: lowered } }))).toBeLessThan(1e-10);
  });

  test.each([1e12, 1e-12])('energies times %d, and times divided by it, change nothing', async (factor) => {
    const scaled = spinBoson({
      temperature: factor,
      system: { spin_boson: { bias: 0.5 * factor, tunneling: factor } },
      baths: [drudeBath('sigma_z', 0.2 * factor, 1.5 * factor, { method: 'pade', terms: 1, terminator: true })],
      time: { end: 4 / factor, output_step: 0.5 / factor },
    });
    expect(rhoDistance(await run(scaled), await run(spinBoson()))).toBeLessThan(1e-8);
  });

  test('random models keep their trace, and agree with RK4', async () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const model = fc.tuple(
      between(-2, 2),
      between(0, 0.5),
      between(0.2, 8),
      between(0.5, 5),
      fc.nat(3),
      fc.nat(6),
      fc.constantFrom('sigma_x', 'sigma_z', 'sites'),
    );
    const property = fc.asyncProperty(
      model,
      async ([bias, reorganization, cutoff, temperature, terms, depth, coupling]) => {
        const baths = [
          drudeBath(coupling, reorganization, cutoff, { method: 'pade', terms: terms % 3, terminator: true }),
        ];
        const job = spinBoson({
          temperature,
          system: { spin_boson: { bias, tunneling: 1 } },
          baths,
          hierarchy: { depth },
          time: { end: 1, output_step: 0.25 },
        });
        const [faber, rungeKutta] = [await run(job), await run({ ...job, time: { ...job.time, step: 1e-3 } })];
        expect(
          distance(
            faber.populations.map(([a, b]) => a + b),
            [1, 1, 1, 1, 1],
          ),
        ).toBeLessThan(1e-10);
        expect(rhoDistance(faber, rungeKutta)).toBeLessThan(1e-8);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 25 });
  });
});

describe('time', () => {
  test('end: 0 gives the initial state', async () => {
    const { time, populations } = await run(spinBoson({ time: { end: 0, output_step: 1 } }));
    expect([time, populations]).toEqual([[0], [[1, 0]]]);
  });

  test.each([undefined, 0.01])('the last point is end, with step %s', async (step) => {
    const uneven = await run(spinBoson({ time: { end: 1.25, output_step: 0.5, step } }));
    const even = await run(spinBoson({ time: { end: 1.25, output_step: 0.25 } }));
    expect(uneven.time).toEqual([0, 0.5, 1, 1.25]);
    expect(distance(uneven.populations.at(-1), even.populations.at(-1))).toBeLessThan(1e-8);
  });

  const pulse = {
    operator: [
      [0, 1],
      [1, 0],
    ],
    amplitude: 0.8,
    frequency: 2,
    center: 2,
    width: 1,
  };
  test.each([[[]], [[pulse]]])('RK4 converges at fourth order', async (drive) => {
    const at = (step) =>
      run(
        spinBoson({
          system: { spin_boson: { bias: 0.5, tunneling: 1 }, drive },
          time: { end: 4, output_step: 0.5, step },
        }),
      );
    const exact = await at(0.001);
    expect(rhoDistance(await at(undefined), exact)).toBeLessThan(1e-7);
    expect(Math.log2(rhoDistance(await at(0.025), exact) / rhoDistance(await at(0.0125), exact))).toBeCloseTo(4, 0);
  });

  test('any function of time can drive the system', async () => {
    // A field along σ_x alone turns the spin by its area.
    const job = spinBoson({ system: { spin_boson: { bias: 0, tunneling: 0 } }, baths: [] });
    const { time, populations } = await run(job, { drives: [{ operator: pulse.operator, field: (t) => t * t }] });
    expect(
      distance(
        populations.map(([first]) => first),
        time.map((t) => Math.cos(t ** 3 / 3) ** 2),
      ),
    ).toBeLessThan(1e-7);
  });
});

describe('failure', () => {
  test('too long a step stops with the time and the remedy', async () => {
    const error = await run(spinBoson({ time: { end: 40, output_step: 0.5, step: 0.5 } })).catch((caught) => caught);
    expect(error).toBeInstanceOf(DivergenceError);
    expect(error.message).toMatch(/diverged near t = \d.*time\.step/);
  });

  test.each([undefined, 1e-6])('an unstable truncation stops, with filter %s', async (filter) => {
    const baths = [drudeBath('sigma_z', 5, 2, { method: 'matsubara', terms: 0 })];
    const job = spinBoson({
      temperature: 0.35,
      baths,
      hierarchy: { depth: 4, filter },
      time: { end: 200, output_step: 1 },
    });
    await expect(run(job)).rejects.toThrow(/diverged near t = .*hierarchy\.depth/);
  });

  test('a hierarchy beyond the memory is refused with both figures', async () => {
    const error = await run(
      { ...readCase('dynamics-fmo-300k').job, hierarchy: { depth: 30 }, budget: { memory_gb: 4 } },
      { backend: 'cpu' },
    ).catch((caught) => caught);
    expect(error).toBeInstanceOf(TooLargeError);
    expect(error.message).toMatch(/10,295,472 ADOs need [\d.]+ GB, more than the [\d.]+ GB/);
  });

  test('a stopped run keeps what it had computed', async () => {
    const job = spinBoson({ time: { end: 400, output_step: 1 } });
    const stop = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.3 && stop.abort();
    const error = await run(job, { signal: stop.signal, onProgress }).catch((caught) => caught);
    expect(error).toBeInstanceOf(StoppedError);
    const { populations } = error.partial;
    expect(populations.length).toBeGreaterThan(100);
    expect(populations).toEqual((await run(job)).populations.slice(0, populations.length));
  });
});

describe('smaller hierarchies', () => {
  const { job } = readCase('dynamics-fmo-77k');
  const short = { ...job, time: { end: 300, output_step: 50 } };

  test.each([{ weights: [1, 2] }, { caps: [5, 1] }, { max_excited_baths: 3 }, { importance: 1e-4 }, { filter: 1e-5 }])(
    '%o stays close to the full tree',
    async (thinning) => {
      const [full, thin] = [
        await run({ ...short, hierarchy: { depth: 5 } }),
        await run({ ...short, hierarchy: { depth: 5, ...thinning } }),
      ];
      expect(thin.run.ados).toBeLessThan((2 / 3) * full.run.ados);
      expect(rhoDistance(full, thin)).toBeLessThan(2e-3);
    },
  );

  test('a filter follows its live set, however large the tree, and its error falls with the threshold', async () => {
    const { job: dephasingJob, exact } = dephasing(8, 200);
    const errors = [];
    for (const filter of [1e-4, 1e-7]) {
      const result = await run({ ...dephasingJob, hierarchy: { depth: 200, filter } });
      expect(result.run.ados).toBeLessThan(10_000);
      errors.push(rhoDistance(result, exact));
    }
    expect(errors[0]).toBeLessThan(1e-4);
    expect(errors[1]).toBeLessThan(1e-7);
  });

  test('the live set shrinks again', async () => {
    const { job: decaying } = dephasing(2, 100, { reorganization: 0.3 });
    const hierarchy = await createHierarchy({
      ...decaying,
      initial: {
        density: [
          [0, 1],
          [1, 0],
        ],
      },
      hierarchy: { depth: 100, filter: 1e-4 },
    });
    await hierarchy.step(1);
    const early = hierarchy.size;
    await hierarchy.step(12);
    expect(hierarchy.size).toBeLessThan(early / 2);
    await hierarchy.dispose();
  });
});

describe('the library', () => {
  test('a stepped hierarchy follows the run, and shows its ADOs', async () => {
    const job = spinBoson({
      system: {
        spin_boson: { bias: 0.5, tunneling: 1 },
        drive: [
          {
            operator: [
              [1, 0],
              [0, -1],
            ],
            amplitude: 1,
            frequency: 2,
          },
        ],
      },
    });
    const hierarchy = await createHierarchy(job);
    await hierarchy.step(1.5);
    await hierarchy.step(2.5);
    expect(distance(hierarchy.ado(0).re, (await run(job)).rho.re.at(-1))).toBeLessThan(1e-7);
    expect([hierarchy.time, hierarchy.size, hierarchy.quanta(20)]).toEqual([4, 21, [5, 0]]);
    expect(() => hierarchy.ado(21)).toThrow(/0 to 20/);
    await hierarchy.dispose();
  });

  test('a large run shows its curves within a step, each point once', async () => {
    const job = { ...readCase('dynamics-fmo-300k').job, hierarchy: { depth: 11 }, time: { end: 100, output_step: 5 } };
    const reports = [];
    const { time, populations } = await run(job, { backend: 'cpu', onProgress: (progress) => reports.push(progress) });
    expect(reports.filter(({ curves }) => curves.time.length > 0).length).toBeGreaterThan(4);
    expect(reports.flatMap(({ curves }) => curves.time)).toEqual(time);
    expect(
      distance(
        reports.flatMap(({ curves }) => curves.values),
        populations,
      ),
    ).toBeLessThan(1e-3);
    expect(reports.map(({ fraction }) => fraction)).toEqual(
      reports.map(({ fraction }) => fraction).sort((a, b) => a - b),
    );
  });

  test('two runs at once give the numbers of each alone', async () => {
    const jobs = ['dynamics-fmo-300k', 'dynamics-fmo-77k'].map((name) => readCase(name).job);
    const together = await Promise.all(jobs.map((job) => run(job)));
    for (const [k, job] of jobs.entries()) expect(together[k].rho).toEqual((await run(job)).rho);
  });
});
