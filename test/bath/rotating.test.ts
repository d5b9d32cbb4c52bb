import { describe, expect, it } from 'vitest';
import { run } from '../../src/node/index.js';
import { distance, rhoDistance } from '../support/jobs.js';

const solve = (job) => run({ units: 'natural', task: 'dynamics', ...job }, { threads: 1 });
const OHMIC = { type: 'ohmic', reorganization: 0.06, cutoff: 1.5 };
const ohmicAt = (omega) => Math.PI * 0.04 * omega * Math.exp(-omega / 1.5);

/**
 * An oscillator of frequency 1 beside a bath of 500 modes is linear: a(t) = u a + Σ v_k b_k, with amplitudes that obey a
 * Schrödinger equation. Returns u and Σ |v_k|² n_k at each whole time.
 */
function oscillatorAmong(densityAt, temperature, end) {
  const omegas = Array.from({ length: 500 }, (_, k) => (k + 0.5) * 0.03);
  const g = omegas.map((omega) => Math.sqrt((densityAt(omega) * 0.03) / Math.PI));
  const applyH = (y) => [
    g.reduce((sum, gk, k) => sum + gk * y[k + 1], y[0]),
    ...g.map((gk, k) => gk * y[0] + omegas[k] * y[k + 1]),
  ];
  let [re, im] = [
    [1, ...g.map(() => 0)],
    [0, ...g.map(() => 0)],
  ];
  const samples = [];
  for (let step = 0; step <= 10 * end; step++) {
    const occupation = omegas.reduce(
      (sum, omega, k) => sum + (re[k + 1] ** 2 + im[k + 1] ** 2) / Math.expm1(omega / temperature),
      0,
    );
    if (step % 10 === 0) samples.push({ re: re[0], im: im[0], occupation });
    for (let order = 1, term = [re, im]; order <= 12; order++) {
      term = [applyH(term[1]).map((x) => (0.1 * x) / order), applyH(term[0]).map((x) => (-0.1 * x) / order)];
      [re, im] = [re.map((x, k) => x + term[0][k]), im.map((x, k) => x + term[1][k])];
    }
  }
  return samples;
}

describe('a rotating-wave bath', () => {
  const table = Array.from({ length: 151 }, (_, k) => [k / 10, ohmicAt(k / 10)]);
  it.each([
    ['a formula', OHMIC],
    ['a table', { type: 'table', points: table }],
  ])('above zero temperature warms and damps an oscillator exactly, given as %s', async (_, spectral_density) => {
    const { observables, run: summary } = await solve({
      temperature: 0.6,
      system: { hamiltonian: { number: 5 } },
      baths: [{ coupling: 'destroy', rotating_wave: true, spectral_density }],
      initial: { state: [2, 1, 0, 0, 0] },
      tolerance: 3e-3,
      time: { end: 4, output_step: 1 },
      task: { type: 'dynamics', observables: { a: 'destroy', n: 'number' } },
    });
    const exact = oscillatorAmong(ohmicAt, 0.6, 4);
    expect(summary.converged).toBe(true);
    expect(exact[4].occupation).toBeGreaterThan(0.1);
    expect(
      distance(
        observables.n.re,
        exact.map(({ re, im, occupation }) => 0.2 * (re ** 2 + im ** 2) + occupation),
      ),
    ).toBeLessThan(3e-3);
    expect(
      distance(
        observables.a.im,
        exact.map(({ im }) => 0.4 * im),
      ),
    ).toBeLessThan(3e-3);
  });

  it('given by one exponent is a damped cavity, whatever the phase of the coupling', async () => {
    const time = { end: 8, output_step: 2 };
    const cavity = await solve({
      system: {
        hamiltonian: {
          sum: [
            { coefficient: 0.5, tensor: ['sigma_z', { identity: 3 }] },
            { coefficient: 1.2, tensor: [{ identity: 2 }, 'number'] },
            { coefficient: 0.3, tensor: ['sigma_plus', 'destroy'], plus_adjoint: true },
          ],
        },
      },
      lindblad: [{ operator: { tensor: [{ identity: 2 }, 'destroy'] }, rate: 0.4 }],
      initial: {
        state: {
          tensor: [
            [1, 1],
            [1, 0, 0],
          ],
        },
      },
      time,
      task: { type: 'dynamics', observables: { lower: { tensor: ['sigma_minus', 'identity'] } } },
    });
    for (const coupling of [
      'sigma_minus',
      [
        [0, 0],
        ['0.6+0.8i', 0],
      ],
    ]) {
      const { rho } = await solve({
        system: { spin_boson: { bias: 0.5, tunneling: 0 } },
        baths: [{ coupling, rotating_wave: true, exponents: { amplitudes: [0.09], rates: ['0.2+1.2i'] } }],
        hierarchy: { depth: 2 },
        initial: { state: [1, 1] },
        time,
      });
      for (const part of ['re', 'im'])
        expect(
          distance(
            rho[part].map((matrix) => matrix[0][1]),
            cavity.observables.lower[part],
          ),
        ).toBeLessThan(1e-7);
    }
  });

  it('carries away the heat that an ordinary bath brings', async () => {
    const {
      heat_currents: [hot, cold],
    } = await solve({
      system: { spin_boson: { bias: 0.5, tunneling: 0.2 } },
      baths: [
        {
          coupling: 'sigma_x',
          temperature: 2,
          spectral_density: { type: 'drude', reorganization: 0.02, cutoff: 2 },
          expansion: { method: 'pade', terms: 1, terminator: true },
        },
        {
          coupling: 'sigma_minus',
          temperature: 0.5,
          rotating_wave: true,
          spectral_density: OHMIC,
          expansion: { method: 'fit', terms: 4 },
        },
      ],
      hierarchy: { depth: 4 },
      task: 'steady-state',
    });
    expect(Math.abs(hot)).toBeGreaterThan(1e-3);
    expect(Math.abs(hot + cold)).toBeLessThan(1e-6);
  });

  it('is named as the remedy for a coupling that is not Hermitian, and is refused where it cannot serve', async () => {
    const job = {
      temperature: 1,
      system: { spin_boson: { bias: 1, tunneling: 0 } },
      initial: { site: 1 },
      time: { end: 1 },
    };
    const bath = { coupling: 'sigma_minus', spectral_density: OHMIC };
    await expect(solve({ ...job, baths: [bath] })).rejects.toThrow(/add rotating_wave: true/);
    const baths = [{ ...bath, rotating_wave: true }];
    await expect(solve({ ...job, baths, task: 'redfield' })).rejects.toThrow(
      /baths.0.rotating_wave: the task redfield/,
    );
    await expect(solve({ ...job, baths, initial: { site: 1, bath: 'relaxed' } })).rejects.toThrow(
      /cannot start relaxed/,
    );
    const first = await solve({ ...job, baths });
    expect(rhoDistance(await solve(JSON.parse(JSON.stringify(first.job))), first)).toBeLessThan(1e-12);
  });
});
