import { expect, test } from 'vitest';
import { filledDensity } from '../../src/bath/leads/exponents.js';
import { fitFermi } from '../../src/bath/leads/fermi-fit.js';
import {
  bandError,
  lorentzianExponents,
  matsubaraFermiPoles,
  padeFermiPoles,
} from '../../src/bath/leads/lorentzian.js';
import { run } from '../../src/node/index.js';
import { distance, rhoDistance } from '../support/jobs.js';
import { anderson, lead } from './jobs.js';

const errorWith = (band, poles, matsubara = false) =>
  bandError(band, lorentzianExponents(band, poles, matsubara), 4, 0.01);

test.each([2, Math.PI / 2, (1.05 * 3 * Math.PI) / 2, padeFermiPoles(0.5, 8)[5].rate])(
  'a band of width %f is expanded, on a pole too',
  (width) => {
    const band = { strength: 0.7, width, temperature: 0.5 };
    expect(errorWith(band, padeFermiPoles(0.5, 8))).toBeLessThan(1e-12);
    expect(errorWith(band, fitFermi(0.5, { range: 4, resolution: 0.1 }, 8).poles)).toBeLessThan(1e-7);
    const [few, many] = [40, 80].map((terms) => errorWith(band, matsubaraFermiPoles(0.5, terms), true));
    expect(Math.log2(few / many)).toBeCloseTo(3, 1);
  },
);

test('at low temperature, 8 fitted poles beat 30 of Padé', () => {
  const band = { strength: 1, width: 10, temperature: 0.001 };
  const { poles } = fitFermi(0.001, { range: 4, resolution: 0.01 }, 8);
  expect(errorWith(band, poles)).toBeLessThan(errorWith(band, padeFermiPoles(0.001, 30)) / 10);
  // The filled and the empty states make up the band, however poor the poles.
  const exponents = lorentzianExponents(band, poles.slice(0, 2));
  expect(filledDensity(exponents, 'plus', 3) + filledDensity(exponents, 'minus', 3)).toBeCloseTo(1 / 1.09, 12);
});

test('linked exponents give the hierarchy of the same exponents given one by one', async () => {
  const [strength, temperature, potential] = [0.4, 0.6, 0.7];
  const rates = [1, 3].map((odd) => odd * Math.PI * temperature);
  const width = 1.06 * rates[1];
  const imaginary = rates.map((rate) => (-temperature * strength * width ** 2) / (width ** 2 - rate ** 2));
  const own = (strength * width) / 4;
  const amplitudes = { re: [own, 0, 0], im: [-own * Math.tan(width / temperature / 2), ...imaginary] };
  const terms = (sign) => ({
    amplitudes,
    rates: { re: [width, ...rates], im: [0, 1, 2].map(() => -sign * potential) },
  });
  const [linked, given] = await Promise.all(
    [
      lead(strength, width, potential, { expansion: { method: 'matsubara', terms: 2 } }),
      { coupling: 'orbitals', exponents: { plus: terms(1), minus: terms(-1) } },
    ].map((only) =>
      run(
        anderson({
          leads: [only],
          hierarchy: { depth: 3 },
          initial: { occupied: [2] },
          time: { end: 3, output_step: 1 },
          task: { type: 'dynamics' },
        }),
      ),
    ),
  );
  expect(rhoDistance(linked, given)).toBeLessThan(1e-8);
  expect(distance(linked.lead_currents, given.lead_currents)).toBeLessThan(1e-8);
});

test('a pinned fit is completed in the resolved job, and a poor expansion is named', async () => {
  const fitted = await run(anderson({ leads: [lead(0.4, 3, 0, { expansion: { method: 'fit' } })] }));
  expect(fitted.job.leads[0].expansion).toMatchObject({ method: 'fit', terms: 3, range: 2.9, resolution: 0.1 });
  expect((await run(fitted.job)).rho).toEqual(fitted.rho);
  const stored = structuredClone(fitted.job);
  stored.leads[0].expansion.fitted.poles[0][1] *= 1.01;
  expect(rhoDistance(await run(stored), fitted)).toBeGreaterThan(1e-4);
  const [stale, fresh] = await Promise.all([stored, fitted.job].map((job) => run({ ...job, temperature: 0.7 })));
  expect(stale.rho).toEqual(fresh.rho);
  const cold = await run(anderson({ temperature: 0.02 }));
  expect(cold.warnings.join()).toMatch(/expansion of leads\.0 misses the Fermi function/);
});
