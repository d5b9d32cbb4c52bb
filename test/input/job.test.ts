import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError, TooLargeError } from '../../src/errors.js';
import { parseJobText } from '../../src/input/job-text.js';
import { buildModel, hamiltonianOf, outputTimes } from '../../src/job/model.js';
import { entriesOf, rowsOf } from '../../src/math/complex-matrix.js';
import { run } from '../../src/node/index.js';
import { distance, prepareWith } from '../support/jobs.js';
import { DIMER_YAML } from './samples.js';

const HBAR = 5308.837458876;
const H = '[[100, 80], [80, 0]]';
const DRUDE = '{ type: drude, reorganization: 35, cutoff: 106 }';
const FILES = {
  'h.csv': ';1;2\r\n1;100,0;80\r\n2;80;0\r\n',
  'half.txt': '100 80\n70 0',
  'j.dat': '-2 -1\n0 0\n1 3\n2 1',
  'large.txt': '0 '.repeat(1200).concat('\n').repeat(1200),
};
const readFile = async (name) => Buffer.from(FILES[name] ?? expect.unreachable('no such file'));
const edited = (from, to) => {
  expect(DIMER_YAML).toContain(from);
  return DIMER_YAML.replace(from, to);
};
const prepared = async (text) => prepareWith((await parseJobText(text, 'job.yaml')).value, readFile);
const modelOf = async (from, to) => buildModel(await prepared(edited(from, to)));

describe('a job means the same with', () => {
  it.each([
    ['cm-1', 'cm^-1'],
    ['cm-1', '1/cm'],
    ['cm-1', 'cm⁻¹'],
    ['time: fs', 'Time: FS'],
    ['drude', 'Drude'],
    ['pade', 'Padé'],
    ['reorganization', 'reorganisation'],
    ['output_step', 'Output-Step'],
    ['1e-3', '1E-3'],
    ['1e-3', '"0.001"'],
    ['1e-3', '1.0D-03'],
    ['1e-3', '1e\u22123'],
    ['1e-3', '0,001'],
    ['tolerance: 1e-3', 'lindblad:'],
    ['tolerance: 1e-3', '$schema: job.schema.json'],
    ['true', 'yes'],
    ['{ type: dynamics }', 'dynamics'],
    ['  hamiltonian', '\u00a0\u00a0hamiltonian'],
    [H, '[\n    [100, &v 80],\n    [*v, 0],\n  ]'],
    [H, '{ file: h.csv }'],
    [DRUDE, '{ <<: { type: drude, cutoff: 1 }, reorganization: 35, cutoff: 106 }'],
  ])('%j written as %j', async (from, to) => {
    expect(await prepared(edited(from, to))).toEqual(await prepared(DIMER_YAML));
  });

  it('JSON, and after being prepared again', async () => {
    const job = await prepared(edited(DRUDE, '[{ type: table, file: j.dat }]'));
    expect(job.baths[0].spectral_density).toEqual([
      {
        type: 'table',
        points: [
          [0, 0],
          [1, 3],
          [2, 1],
        ],
      },
    ]);
    expect(await prepared(JSON.stringify(job))).toEqual(job);
    const titled = { ...job, title: 'a // b' };
    expect(await prepared(`// A comment\n${JSON.stringify(titled)} // another`)).toEqual(titled);
  });
});

describe('an error names the key, its line and the cause', () => {
  it.each([
    ['temperature', 'temprature', 'temprature', 2, /Did you mean temperature\?/],
    ['cutoff', 'gamma', 'baths.0.spectral_density.gamma', 7, /Did you mean cutoff\?/],
    ['hierarchy: { depth: 3 }', 'depth: 3', 'depth', 9, /belongs under hierarchy/],
    ['drude', 'drued', 'baths.0.spectral_density.type', 7, /Did you mean drude\?/],
    ['cutoff: 106', 'cutoff: -1', 'baths.0.spectral_density.cutoff', 7, /got -1. Give a number above 0/],
    ['cutoff: 106', 'cutoff: 1, correlation_time: 2', 'baths.0.spectral_density', 7, /together/],
    ['300', '300 K', 'temperature', 2, /without naming them/],
    ['300', '1,000', 'temperature', 2, /may group thousands \(1000\) or be a decimal mark/],
    ['temperature: 300', '', 'temperature', undefined, /missing/],
    ['tolerance: 1e-3', 'Temperature: 4', 'temperature', 2, /twice/],
    ['output_step', 'step', 'time.step', 12, /between outputs, write output_step/],
    ['site: 1', 'site: 0', 'initial.site', 11, /count from 1/],
    ['site: 1', 'site: 3', 'initial.site', 11, /from 1 to 2/],
    ['sites', '[[1]]', 'baths.0.coupling', 6, /1 × 1, but the Hamiltonian is 2 × 2/],
    ['sites', '[[0, 1], [-1, 0]]', 'baths.0.coupling', 6, /not Hermitian/],
    ['sites', '[[1, 0], [0, -1i]]', 'baths.0.coupling', 6, /must be Hermitian/],
    [H, '[[100, 80], [81, 0]]', 'system.hamiltonian', 4, /\(1, 2\) is 80 but element \(2, 1\) is 81/],
    [H, '[[100, 8i], [8i, 0]]', 'system.hamiltonian', 4, /not Hermitian/],
    [H, '[[100, 80], [80, 4i]]', 'system.hamiltonian', 4, /gain/],
    [H, '[[100, 80], [80]]', 'system.hamiltonian', 4, /one triangle/],
    [H, '\n    - [100, 80]\n    - [80, x]', 'system.hamiltonian.1.1', 6, /got "x"/],
    [H, '{ file: half.txt }', 'system.hamiltonian.file', 4, /half.txt: the matrix is not Hermitian/],
    [H, '{ file: absent.txt }', 'system.hamiltonian.file', 4, /absent.txt: the file cannot be read/],
    [H, `${H}\n  preset: fmo`, 'system', 3, /hamiltonian and preset/],
  ])('%j written as %j', async (from, to, where, line, message) => {
    const text = await parseJobText(edited(from, to), 'job.yaml');
    const error = await prepareWith(text.value, readFile).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ where, message: expect.stringMatching(message) });
    expect(await text.lineOf(where)).toBe(line);
  });

  it.each([
    ['a: 1\n\tb: 2', /job.yaml:2: .*Indent with spaces/],
    ['{"a": 1,\n"a": 2}', /job.yaml:2: the key "a" is given twice/],
    ['a: { b: 1,5 }', /decimals with a point/],
    ['a: 1\n---\na: 2', /job.yaml:2: a second document/],
    ['a: !!python/object:os.getcwd []', /without tags/],
    ['a: &a [*a]', /no anchor/],
    [' \n', /empty/],
  ])('in the text %j', (text, message) => expect(parseJobText(text, 'job.yaml')).rejects.toThrow(message));

  it('in JSON too', async () => {
    expect(await (await parseJobText('{\n\t"a": {\n\t\t"b": 1\n\t}\n}', 'job.json')).lineOf('a.b')).toBe(3);
  });
});

describe('a job is too large with', () => {
  const laughs = Array.from({ length: 12 }, (_, k) => `a${k + 1}: &a${k + 1} [${`*a${k}, `.repeat(9)}]`).join('\n');
  it.each([
    ['deep brackets', `a: ${'['.repeat(50_000)}`, /nesting/],
    ['deep JSON', '{"a":'.repeat(50_000), /nesting/],
    ['deep indentation', `${'- '.repeat(50_000)}1`, /nesting/],
    ['aliases that multiply', `a0: &a0 1\n${laughs}`, /aliases expand/],
    ['many aliases', `a: &a 1\nb: [${'*a, '.repeat(2000)}]`, /more aliases/],
    ['long YAML', `a: [${'1, '.repeat(500_000)}]`, /limit for YAML/],
    ['many rows', DIMER_YAML.replace(H, `[${'[0], '.repeat(1001)}]`), /system.hamiltonian: .*1,000 sites/],
    ['a large matrix file', DIMER_YAML.replace(H, '{ file: large.txt }'), /system.hamiltonian.file: .*limit/],
    ['many outputs', DIMER_YAML.replace('end: 100', 'end: 1e15'), /time.output_step/],
    ['many steps', DIMER_YAML.replace('end: 100', 'end: 100, step: 1e-20'), /time.step/],
    ['a number that would overflow', DIMER_YAML.replace('[[100', '[[1e308'), /system.hamiltonian.0.0/],
  ])('%s', async (_, text, message) => {
    const error = await prepared(text).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TooLargeError);
    expect(error.message).toMatch(message);
  });

  it('a large result', async () => {
    const text = DIMER_YAML.replace(`hamiltonian: ${H}`, 'ring: { sites: 100, hopping: 1 }');
    const error = await run(await prepared(text.replace('end: 100', 'end: 1e6'))).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TooLargeError);
    expect(error.message).toMatch(/elements/);
  });
});

describe('the model', () => {
  it('is the same physics in any units', async () => {
    const job = await prepared(DIMER_YAML);
    const meV = (wavenumbers) => wavenumbers * 0.12398419843;
    const converted = {
      ...job,
      units: { energy: 'meV', time: 'ps' },
      system: { hamiltonian: job.system.hamiltonian.map((row) => row.map(meV)) },
      baths: [
        {
          ...job.baths[0],
          spectral_density: { type: 'drude', reorganization: meV(35), correlation_time: HBAR / 106e3 },
        },
      ],
      time: { end: 0.1, output_step: 0.01 },
    };
    expect(distance((await run(converted)).populations, (await run(job)).populations)).toBeLessThan(1e-7);
  });

  it('loses population at 2 |Im H| / ħ', async () => {
    const { time, populations } = await run(await prepared(edited(H, '[[0-4.424im, 0], [0, 0]]')));
    expect(
      distance(
        populations,
        time.map((t) => [Math.exp((-8.848 * t) / HBAR), 0]),
      ),
    ).toBeLessThan(1e-7);
  });

  it('has the presets', () => {
    const rows = (system, units = 'natural') => {
      const { re, size } = hamiltonianOf({ system, units });
      return rowsOf(re, size);
    };
    expect(rows({ spin_boson: { bias: 1, tunneling: 2 } })).toEqual([
      [1, 2],
      [2, -1],
    ]);
    expect(rows({ ring: { sites: 2, hopping: 3 } })).toEqual([
      [0, 3],
      [3, 0],
    ]);
    expect(rows({ ring: { sites: 4, hopping: -3 } })[0]).toEqual([0, -3, 0, -3]);
    expect(rows({ preset: 'fmo' }, { energy: 'eV', time: 'fs' })[0][1]).toBeCloseTo(-87.7 * 1.239842e-4, 8);
  });

  it('couples each site to its own bath', async () => {
    const { baths } = await modelOf(`hamiltonian: ${H}`, 'ring: { sites: 100, hopping: 1 }');
    expect(baths[0].couplings.map(entriesOf)).toEqual(
      Array.from({ length: 100 }, (_, site) => [{ row: site, column: site, re: 1, im: 0 }]),
    );
  });

  it('counts excitons from the lowest, and refuses a degenerate one', async () => {
    const job = await prepared(edited('site: 1', 'exciton: 1').replace(H, '[[0, -1i], [1i, 0]]'));
    const { re, im } = buildModel(job).initial.density;
    expect(distance([...re, ...im], [0.5, 0, 0, 0.5, 0, 0.5, -0.5, 0])).toBeLessThan(1e-15);
    expect(() => buildModel({ ...job, system: { ring: { sites: 3, hopping: 1 } } })).toThrow(/degenerate/);
  });
});

describe('output times', () => {
  const times = (end, output_step) => outputTimes({ time: { end, output_step } });

  it('end at the end', () => {
    expect(times(0, 1)).toEqual([0]);
    expect(times(0)).toEqual([0]);
    expect(times(1, 5)).toEqual([0, 1]);
    expect(times(0.35, 0.1)).toEqual([0, 0.1, 0.2, 0.3, 0.35]);
    expect(times(7)).toHaveLength(101);
  });

  it('gain and lose no point to rounding, at any scale', () => {
    const numbers = [
      fc.integer({ min: 1, max: 500 }),
      fc.integer({ min: 1, max: 999 }),
      fc.integer({ min: -18, max: 15 }),
    ];
    fc.assert(
      fc.property(...numbers, (intervals, digits, power) => {
        expect(times(Number(`${intervals * digits}e${power}`), Number(`${digits}e${power}`))).toHaveLength(
          intervals + 1,
        );
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});
