import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { Random } from '../../src/math/random.js';
import { run } from '../../src/node/index.js';
import { drudeBath } from '../support/jobs.js';

/** ω in THz, Re σ and Im σ at η/v = 6.46 and ω_c/v = 0.82. */
const ROWS = readFileSync(new URL('../../examples/data/polaron-conductivity.csv', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .slice(2)
  .map((line) => line.split(',').map(Number));
const WAVENUMBERS = 33.35640952;
const csv = (heading, rows = ROWS) => [heading, ...rows.map((row) => row.join(','))].join('\n');

function mapped(text, mapping = {}, { task = {}, files = {}, ...changes } = {}) {
  const job = {
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system: { ring: { sites: 6, hopping: 50 } },
    task: { type: 'transport', back_mapping: { file: 'sigma.csv', ...mapping }, ...task },
    ...changes,
  };
  return run(job, { threads: 1, readFile: async (name) => new TextEncoder().encode(files[name] ?? text) });
}

function expectParameters({ back_mapping }, eta, cutoff, within) {
  expect(back_mapping.verdict).toBe('inside');
  expect(Math.abs(back_mapping.eta_over_v / eta - 1)).toBeLessThan(within);
  expect(Math.abs(back_mapping.cutoff_over_v / cutoff - 1)).toBeLessThan(within);
}

test('a spectrum gives its parameters, however it is saved', async () => {
  const plain = await mapped(csv('f (THz),re,im'));
  expectParameters(plain, 6.46, 0.82, 0.03);
  expect(plain.warnings).toEqual([]);
  const rescaled = ROWS.map(([f, re, im]) => [f * WAVENUMBERS, 1e-7 * re, -1e-7 * im]);
  const result = {
    frequency: rescaled.map(([f]) => f),
    conductivity: { re: ROWS.map(([, re]) => re), im: ROWS.map(([, , im]) => im) },
  };
  const others = [
    await mapped(
      csv(
        'IM SIGMA,FREQUENCY_THZ,RE SIGMA',
        ROWS.map(([f, re, im]) => [im, f, re]),
      ),
    ),
    await mapped(csv('wavenumber (cm⁻¹),σ1,σ2', rescaled.toReversed())),
    await mapped(
      csv(
        '',
        ROWS.map(([f, re, im]) => [f, `${re}${im < 0 ? '' : '+'}${im}j`]),
      ),
      { frequency_unit: 'THz' },
    ),
    await mapped(JSON.stringify(result), { file: 'result.json', frequency_unit: 'cm-1' }),
    await mapped(
      csv('THz,re (1/Ω cm-1),im'),
      {},
      { units: { energy: 'meV', time: 'ps' }, system: { ring: { sites: 6, hopping: 6.19921 } } },
    ),
    await mapped(
      csv(
        '',
        rescaled.map(([f, re, im]) => [f / 25, re, im]),
      ),
      {},
      { units: 'natural', temperature: 8.34, system: { ring: { sites: 6, hopping: 2 } } },
    ),
  ];
  for (const other of others)
    expectParameters(other, plain.back_mapping.eta_over_v, plain.back_mapping.cutoff_over_v, 0.005);
});

test("a job's own spectrum is mapped back", async () => {
  const result = await mapped(
    '',
    { file: undefined },
    {
      system: { ring: { sites: 6, hopping: 50, spacing: 5 } },
      baths: [drudeBath('sites', 80, 75, { method: 'pade', terms: 2 })],
      hierarchy: { depth: 8, weights: [1, 5], max_excited_baths: 2 },
      time: { end: 350 },
    },
  );
  expectParameters(result, 3.2, 1.5, 0.1);
  expect(result.back_mapping.mean).toBeCloseTo(result.kubo.mean, 6);
});

test.each([
  [
    'outside',
    /outside the grid/,
    csv(
      'THz,re,im',
      ROWS.map(([f, re, im]) => [1.5 * f, re, im]),
    ),
  ],
  [
    'outside',
    /not positive/,
    csv(
      'THz,re,im',
      ROWS.map(([f, re, im]) => [f, -re, im]),
    ),
  ],
  ['undecided', /too narrow/, csv('THz,re,im', ROWS.slice(0, 8))],
])('data that are %s give no parameters', async (verdict, warning, text) => {
  const { back_mapping, warnings } = await mapped(text);
  expect([back_mapping.verdict, back_mapping.reorganization, back_mapping.cutoff]).toEqual([verdict, null, null]);
  expect(warnings.join()).toMatch(warning);
});

test('the error of the parameters covers noise in the data', async () => {
  const random = new Random(5);
  const noisy = (level) =>
    csv(
      'THz,re,im',
      ROWS.map(([f, re, im]) => [f, re + level * random.normal(), im + level * random.normal()]),
    );
  const { back_mapping } = await mapped(noisy(2e-5));
  expectParameters({ back_mapping }, 6.46, 0.82, 0.03 + 2 * back_mapping.relative_error.cutoff);
  expect(back_mapping.relative_error.cutoff).toBeGreaterThan(
    (await mapped(noisy(0))).back_mapping.relative_error.cutoff,
  );
  expect((await mapped(noisy(2e-3))).back_mapping.verdict).toBe('undecided');
});

test('a grid is computed for another ring, and read again from its result', async () => {
  const ring = {
    temperature: 600,
    tolerance: 0.1,
    system: { ring: { sites: 3, hopping: 20, spacing: 5 } },
    time: { end: 160 },
  };
  const own = await mapped(
    '',
    { file: undefined, grid: { reorganization: [20, 30], cutoff: [200, 300] } },
    {
      ...ring,
      baths: [drudeBath('sites', 25, 240, { method: 'pade', terms: 2 })],
    },
  );
  expectParameters(own, 2.5, 12, 0.1);
  const saved = JSON.stringify(own);
  const again = await mapped(saved, { file: 'own.json', frequency_unit: 'cm-1', grid: { file: 'own.json' } }, ring);
  expectParameters(again, 2.5, 12, 0.1);
});

test.each([
  ['task.back_mapping.frequency_unit', csv('f,re,im')],
  ['task.back_mapping.frequency_unit', csv('THz,re,im'), { frequency_unit: 'meV' }],
  ['task.back_mapping.frequency_unit', csv('ω (rad/ps),re,im'), { frequency_unit: 'THz' }],
  [
    'sigma.csv:2',
    csv(
      'THz,re',
      ROWS.map((row) => row.slice(0, 2)),
    ),
  ],
  [
    'sigma.csv',
    csv(
      'THz,re,im',
      ROWS.map((row) => row.with(2, 0)),
    ),
  ],
  ['sigma.csv:5', csv('THz,re,im', ROWS.with(3, ROWS[2]))],
  ['sigma.csv:5', csv('THz,re,im', ROWS.with(3, ROWS[1]))],
  ['sigma.csv', csv('THz,modulus,phase')],
  ['sigma.csv', csv('# THz conductivity\nfrequency (nm),re,im')],
  ['sigma.csv', csv('# THz conductivity\nomega (1/ps),re,im')],
  ['task.window', csv('THz,re,im', ROWS.slice(0, 4))],
  ['task.back_mapping.grid', csv('THz,re,im'), {}, { temperature: 77 }],
  ['grid.json', csv('THz,re,im'), { grid: { file: 'grid.json' } }, { files: { 'grid.json': '{"back_mapping": {}}' } }],
  ['task.back_mapping.file', '', { file: undefined }],
  ['task.back_mapping', csv('THz,re,im'), {}, { system: { preset: 'fmo' } }],
])('a fault is laid at %s (%#)', async (where, text, mapping = {}, changes = {}) => {
  const error = await mapped(text, mapping, changes).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.where).toBe(where);
});
