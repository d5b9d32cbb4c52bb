import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { viewOf } from '../../src/library/catalogue.js';
import { outer, rowsOf } from '../../src/math/complex-matrix.js';
import { latticeHamiltonian } from '../../src/model/lattice.js';
import { run } from '../../src/node/index.js';
import { workspace } from '../support/cli.js';
import { distance, drudeBath, readCase } from '../support/jobs.js';

const { job: RING, expect: expected } = readCase('transport-ring3');
const RING_DIFFUSION = expected.find(({ path }) => path === 'diffusion').value;
const solve = (changes, task = {}) =>
  run({ ...RING, ...changes, task: { type: 'transport', ...task } }, { backend: 'cpu', threads: 1 });
const ringMatrix = (sites, hopping) =>
  rowsOf(latticeHamiltonian({ shape: [sites], periodic: true, hopping }).re, sites);

/** Haken and Strobl's model: C(t) = 2v²a² exp(−Γt). */
function dephasedRing(sites, rate, end) {
  return {
    units: 'natural',
    temperature: 2,
    system: { ring: { sites, hopping: 0.5, spacing: 3 } },
    baths: [],
    lindblad: Array.from({ length: sites }, (_, site) => ({ operator: rowsOf(outer(sites, site).re, sites), rate })),
    hierarchy: undefined,
    time: { end, output_step: end / 10 },
  };
}

describe('the Green–Kubo route', () => {
  test('gives the exact D and Drude conductivity of a dephased ring, from a fifth of its decay time', async () => {
    const result = await solve({ ...dephasedRing(5, 0.1, 2), temperature: 1e9 }, { frequencies: { to: 1, points: 5 } });
    expect(
      distance(
        result.current.re,
        result.time.map((time) => 4.5 * Math.exp(-0.1 * time)),
      ),
    ).toBeLessThan(1e-7);
    expect(result.diffusion_from).toBe('kernel');
    expect(result.diffusion / 45).toBeCloseTo(1, 6);
    expect(result.mobility / 45e-9).toBeCloseTo(1, 6);
    expect(result.mori.settling_time).toBeCloseTo(10 * Math.log(100), 2);
    expect(result.fits.drude.rate).toBeCloseTo(0.1, 3);
    const drude = (numerator) => result.frequency.map((x) => (4.5e-9 * numerator(x)) / (0.01 + x * x));
    expect(
      distance(
        result.conductivity.re,
        drude(() => 0.1),
      ),
    ).toBeLessThan(45e-14);
    expect(
      distance(
        result.conductivity.im,
        drude((x) => x),
      ),
    ).toBeLessThan(45e-14);
    expect(result.warnings).toEqual([]);
  });

  test('does not depend on the units, the output step or the use of symmetry', async () => {
    const meV = 1 / 8.065543937349;
    const [plain, converted, unsymmetric] = [
      await solve({}),
      await solve({
        units: { energy: 'meV', time: 'ps' },
        system: { ring: { sites: 3, hopping: 50 * meV, spacing: 5 } },
        baths: [drudeBath('sites', 50 * meV, 100 * meV, RING.baths[0].expansion)],
        time: { end: 0.8, output_step: 0.4 },
      }),
      await solve({
        system: { hamiltonian: ringMatrix(3, 50).with(0, [1e-9, 50, 50]), positions: [10, 0, 5], period: 15 },
      }),
    ];
    for (const { diffusion, mobility, current, conductivity, kubo } of [converted, unsymmetric]) {
      expect(diffusion / plain.diffusion).toBeCloseTo(1, 6);
      expect(mobility / plain.mobility).toBeCloseTo(1, 6);
      expect(current.re[0] / plain.current.re[0]).toBeCloseTo(1, 6);
      expect(kubo.current[0] / plain.kubo.current[0]).toBeCloseTo(1, 5);
      expect(conductivity.re[0] / mobility).toBeCloseTo(1, 5);
    }
    expect(converted.mori.lifetime * 1000).toBeCloseTo(plain.mori.lifetime, 2);
  });

  test('extends a short run by its kernel, and says how far off that may be', async () => {
    const short = await solve({ time: { end: 120, output_step: 10 } }, { extend_to: 800, augmented: true });
    expect(short.diffusion_from).toBe('kernel');
    const error = Math.abs(short.diffusion - RING_DIFFUSION);
    expect(error).toBeLessThan(short.diffusion_error);
    expect(error).toBeLessThan(Math.abs(short.running_diffusion.at(-1) - RING_DIFFUSION));
    expect(short.warnings.join()).toMatch(/not decayed/);
    expect(short.extended.time).toHaveLength(81);
    expect(short.extended.diffusion / RING_DIFFUSION).toBeCloseTo(1, 1);
    expect(short.augmented.diffusion.at(-1) / RING_DIFFUSION).toBeCloseTo(1, 1);
    expect(short.augmented.depends_on_expansion).toBe(true);
  });

  // Through the command line, because Dawn can crash in a test runner's workers.
  test.each(['transport-ring3', 'transport-ring4'])('holds %s on WebGPU', (name) => {
    const { job, expect: values } = readCase(name);
    const { write, read, webheom } = workspace();
    write('job.json', job);
    expect(webheom('run', 'job.json', '--out', 'result.json', '--backend', 'webgpu').status).toBe(0);
    const { diffusion, run: summary } = read('result.json');
    expect(summary.precision).toBe('single');
    expect(Math.abs(diffusion / values.find(({ path }) => path === 'diffusion').value - 1)).toBeLessThan(1e-4);
  });

  test('gives no D for a ballistic ring', async () => {
    const result = await solve({ baths: [], hierarchy: undefined });
    expect([result.diffusion, result.mobility, result.run.converged]).toEqual([null, null, false]);
    expect(result.warnings.join()).toMatch(/not unique.*not decayed/);
  });

  test('finds that the current of an open chain integrates to zero', async () => {
    const hamiltonian = [
      [0, 50, 0],
      [50, 30, 60],
      [0, 60, -20],
    ];
    const result = await solve({ system: { hamiltonian, positions: [0, 5, 9] }, time: { end: 2000 } });
    expect([result.diffusion, result.diffusion_from]).toEqual([0, 'confinement']);
    expect(Math.abs(result.running_diffusion.at(-1))).toBeLessThan(1e-4 * Math.max(...result.running_diffusion));
    expect(result.warnings.join()).toMatch(/has ends/);
  });

  test('keeps the persistent current of a ring with a flux out of D', async () => {
    const hamiltonian = {
      re: ringMatrix(3, 40),
      im: [
        [0, 30, -30],
        [-30, 0, 30],
        [30, -30, 0],
      ],
    };
    const result = await solve({ system: { hamiltonian, positions: [0, 5, 10], period: 15 } });
    expect(Math.abs(result.equilibrium.current)).toBeGreaterThan(1e-4);
    expect(result.current.re.at(-1) / result.equilibrium.current ** 2).toBeCloseTo(1, 2);
    expect(result.diffusion / RING_DIFFUSION).toBeCloseTo(1, 0);
  });

  test('has no mobility without one temperature above zero', async () => {
    const cold = await solve({ ...dephasedRing(3, 1, 20), temperature: 0 });
    const mixed = await solve({
      baths: [RING.baths[0], { ...RING.baths[0], temperature: 400 }],
      hierarchy: { depth: 2 },
    });
    for (const result of [cold, mixed]) {
      expect(result.diffusion).toBeGreaterThan(0);
      expect([result.mobility, result.conductivity]).toEqual([null, undefined]);
      expect(result.warnings.join()).toMatch(/no mobility/);
      expect((await viewOf(result)).figures(result)).toHaveLength(3);
    }
  });

  test('averages over the disorder of a ring', async () => {
    const result = await solve({ hierarchy: { depth: 2 }, disorder: { samples: 2, seed: 1, site_energies: 40 } });
    expect(result.standard_error.diffusion).toBeGreaterThan(0);
    expect(result.conductivity.re[0] / result.mobility).toBeCloseTo(1, 4);
    expect((await viewOf(result)).table(result).map(({ name }) => name)).toContain('conductivity_re');
    expect((await viewOf(result)).figures(result).length).toBeGreaterThan(2);
  });

  test('reproduces the Drude–Smith fit of Bhattacharyya et al. (2024), Fig. 4', async () => {
    const { fits } = await solve({
      system: { ring: { sites: 6, hopping: 50, spacing: 5 } },
      baths: [drudeBath('sites', 50, 50, { method: 'matsubara', terms: 0, terminator: true })],
      hierarchy: { depth: 12, max_excited_baths: 3 },
    });
    expect(fits.drude_smith.c).toBeCloseTo(-0.58, 2);
    expect(Math.abs(fits.drude_smith.rate - 0.0161)).toBeLessThan(1e-4);
    expect(fits.damped_cosines.residual).toBeLessThan(fits.drude_smith.residual);
  });

  test.each([
    ['system.ring.spacing', { system: { ring: { sites: 3, hopping: 50 } } }],
    ['system.positions', { system: { hamiltonian: ringMatrix(3, 50) } }],
    [
      'system.period',
      {
        system: {
          hamiltonian: [
            [0, 1],
            [1, 0],
          ],
          positions: [0, 5],
          period: 10,
        },
      },
    ],
    ['system', { system: { ring: { sites: 3, hopping: 0, spacing: 5 } } }],
    [
      'system.hamiltonian',
      {
        system: {
          hamiltonian: {
            re: [
              [0, 1],
              [1, 0],
            ],
            im: [
              [-1, 0],
              [0, 0],
            ],
          },
          positions: [0, 5],
        },
      },
    ],
    ['time', { time: undefined }],
    ['time.end', { time: { end: 0 } }],
    ['task.frequencies.from', {}, { frequencies: { from: -1 } }],
    ['task.window', {}, { window: [5, 2] }],
  ])('names %s when that is at fault', async (where, changes, task = {}) => {
    const error = await solve(changes, task).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.where).toBe(where);
  });
});

describe('the population route', () => {
  test('follows the exact spread of a dephased ring, past the cutoff too', async () => {
    const route = { starts: ['franck-condon'], cutoff: 2, extend_to: 6 };
    const { population_route } = await solve(dephasedRing(14, 8, 2), { population_route: route });
    const exact = population_route.time.map((time) => (9 / 8) * (time + Math.expm1(-8 * time) / 8));
    expect(distance(population_route.franck_condon.msd, exact)).toBeLessThan(1e-5);
    expect(population_route.franck_condon.diffusion / (4.5 / 8)).toBeCloseTo(1, 5);
  });

  test('agrees with the current on a Holstein ring, from both starts', async () => {
    const result = await solve(
      {
        system: { ring: { sites: 10, hopping: 25, spacing: 5 } },
        baths: [drudeBath('sites', 100, 150, { method: 'matsubara', terms: 0, terminator: true })],
        hierarchy: { depth: 6, max_excited_baths: 2 },
        time: { end: 300, output_step: 10 },
      },
      { population_route: {} },
    );
    const { franck_condon, relaxed } = result.population_route;
    for (const { mobility } of [franck_condon, relaxed])
      expect(Math.abs(mobility / result.mobility - 1)).toBeLessThan(0.03);
    expect(franck_condon.msd[10]).toBeGreaterThan(relaxed.msd[10]);
  });

  test('says that the ends of a chain lower its D', async () => {
    const sites = [...Array(12).keys()];
    const hamiltonian = sites.map((m) => sites.map((n) => (Math.abs(m - n) === 1 ? 0.5 : 0)));
    const chain = { ...dephasedRing(12, 100, 0.3), system: { hamiltonian, positions: sites } };
    const { population_route, warnings } = await solve(chain, { population_route: { starts: ['relaxed'] } });
    expect(population_route.relaxed.diffusion / (0.5 / 100)).toBeCloseTo(11 / 12, 2);
    expect(warnings.join()).toMatch(/below the bulk value/);
  });

  test('says when the ring is too small for a plateau', async () => {
    const result = await solve({}, { population_route: { starts: ['relaxed'], cutoff: 200 } });
    expect(result.population_route.relaxed.diffusion).toBeNull();
    expect(result.warnings.join()).toMatch(/too small/);
  });
});
