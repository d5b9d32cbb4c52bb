import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { viewOf } from '../../src/library/catalogue.js';
import { readResult } from '../../src/library/saved-result.js';
import { run } from '../../src/node/index.js';
import { chosenFigures } from '../../src/output/choice.js';
import { sweptAxes } from '../../src/output/ensemble/swept.js';
import { toJson } from '../../src/output/json.js';
import { toNpz } from '../../src/output/npz.js';
import { drawSheet } from '../../src/output/svg/sheet.js';
import { bulkRange } from '../../src/solvers/maps/figures.js';
import { workspace } from '../support/cli.js';
import { spinBoson } from '../support/jobs.js';
import { TASK_JOBS } from '../support/task-jobs.js';

const RELEASED = resolve('test/fixtures/format-1/results');
const opened = (name) => readResult(readFileSync(`${RELEASED}/${name}`), name);
const figuresIn = async (result) => (await viewOf(result)).figures(result);

describe('a saved result', () => {
  it.each(readdirSync(RELEASED).filter((name) => name.endsWith('.npz')))(
    'of the release draws alike from %s and from JSON',
    async (name) => {
      const figures = await figuresIn(await opened(name));
      expect(figures.length).toBeGreaterThan(0);
      expect(figures).toEqual(await figuresIn(await opened(name.replace('.npz', '.json'))));
    },
  );

  it.each([
    ['unequal times', spinBoson({ sweep: { 'time.end': [1, 2], temperature: [1, 2] } })],
    [
      'unequal sites',
      spinBoson({
        system: { ring: { sites: 3, hopping: 1 } },
        baths: [],
        hierarchy: undefined,
        sweep: { 'system.ring.sites': [3, 4] },
      }),
    ],
    [
      'observables',
      spinBoson({
        task: { type: 'dynamics', observables: { z: 'sigma_z' } },
        disorder: { samples: 2, couplings: 0.1 },
      }),
    ],
    ['2D spectra', { ...TASK_JOBS['2d-spectrum'], sweep: { 'task.frequencies.points': [4, 5] } }],
  ])('with %s comes back whole from NPZ', async (_, job) => {
    const result = await run(job, { threads: 1 });
    expect(await readResult(toNpz(result), 'a.npz')).toEqual(JSON.parse(toJson(result)));
  });

  it('that is damaged is refused by name, or else opens', async () => {
    const whole = ['sweep.json', 'rates.npz'].map((name) => readFileSync(`${RELEASED}/${name}`));
    const damaged = fc.asyncProperty(
      fc.constantFrom(...whole),
      fc.nat(),
      fc.nat(255),
      fc.boolean(),
      async (file, place, byte, isCut) => {
        const bytes = Uint8Array.from(file).fill(byte, place % file.length, (place % file.length) + 1);
        const failure = await readResult(isCut ? bytes.subarray(0, place % file.length) : bytes, 'saved').then(
          () => 'saved',
          (error) => error.where,
        );
        expect(failure).toMatch(/^saved/);
      },
    );
    await fc.assert(damaged, { seed: 1, numRuns: 60 });
    const text = (value) => readResult(new TextEncoder().encode(JSON.stringify(value)), 'a.json');
    await expect(text(spinBoson())).rejects.toThrow(/this is a job, and not its result/);
    await expect(text({ ...(await opened('dynamics.json')), populations: 3 })).rejects.toThrow(
      /incomplete or has been changed/,
    );
    await expect(text({ ...(await opened('dynamics.json')), format: 99 })).rejects.toThrow(/format 99/);
  });
});

describe('webheom plot', () => {
  it('writes a column of 85 mm as SVG, PDF and PNG', () => {
    const { webheom, path } = workspace();
    const choice = [
      '--panels',
      'populations',
      '--curves',
      'site 2',
      '--x-range',
      ':2',
      '--width',
      'single',
      '--dpi',
      '254',
    ];
    const { status, stderr } = webheom(
      'plot',
      `${RELEASED}/dynamics.npz`,
      ...choice,
      ...['a.svg', 'a.pdf', 'a.png'].flatMap((name) => ['-o', name]),
    );
    expect([status, stderr]).toEqual([0, '']);
    const svg = readFileSync(path('a.svg'), 'utf8');
    expect(svg).toMatch(/width="85mm".*site 2/s);
    expect(svg).not.toMatch(/site 1|Spectral density/);
    expect(readFileSync(path('a.pdf'), 'latin1')).toMatch(/^%PDF.*MediaBox \[0 0 240\.94.*FontFile2/s);
    expect(readFileSync(path('a.png')).readUInt32BE(16)).toBe(850);
  });

  it('refuses a shard, a bad width, and an output that would replace its input', () => {
    const { webheom, path } = workspace();
    writeFileSync(path('r.svg'), readFileSync(`${RELEASED}/dynamics.json`));
    expect(webheom('plot', `${RELEASED}/../shard-1.json`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/webheom merge/),
    });
    expect(webheom('plot', 'r.svg', '--width', '85').stderr).toMatch(/--width: received "85"/);
    expect(webheom('plot', 'r.svg', '-o', 'r.svg').stderr).toMatch(/also an input/);
  });

  it('blames a full disk under standard output on the disk', () => {
    const { path, write } = workspace();
    write('job.json', spinBoson());
    const output = openSync(path('out.json'), 'w');
    const limited = ['-c', 'trap "" XFSZ; ulimit -f 1; exec "$@"', 'sh', process.execPath, 'dist/cli.cjs'];
    const options = { stdio: ['ignore', output, 'pipe'], encoding: 'utf8', env: { ...process.env, TMPDIR: path('') } };
    const { status, stderr } = spawnSync('sh', [...limited, 'run', path('job.json'), '--out', '-'], options);
    closeSync(output);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/Cannot write to standard output: the file would pass the size limit/),
    ]);
    expect(stderr).not.toMatch(/fault in webheom/);
  });
});

const x = Array.from({ length: 50 }, (_, k) => k / 10);
const curve = (label, valueAt, rest = {}) => ({ label, x, y: x.map(valueAt), ...rest });
const figureOf = (id, series, label = 'time') => ({
  id,
  title: id,
  x: { label, unit: '' },
  y: { label: id, unit: '' },
  series,
});

describe('a choice', () => {
  const waves = [curve('a', Math.sin), curve('b, c', Math.cos), curve('', Math.tanh, { colour: 1, style: 'dashed' })];
  const figures = [
    figureOf('first one', waves),
    figureOf('second', waves.slice(0, 1)),
    figureOf('third', [], 'frequency'),
  ];

  it('keeps the order of its panels, and the colours and companions of its curves', () => {
    const [third, first] = chosenFigures(figures, { panels: ['3,first-one'], curves: ['b, c'] });
    expect([third.id, first.series.map(({ colour }) => colour)]).toEqual(['third', [1, 1]]);
  });

  it('gives a range to the panels of one quantity, or to the one that it names', () => {
    const chosen = chosenFigures(figures, { xRange: ['-1:', 'third=2:3'] });
    expect(chosen.map((figure) => figure.x.range)).toEqual([
      [-1, Infinity],
      [-1, Infinity],
      [2, 3],
    ]);
  });

  it.each([
    [{ panels: ['4'] }, /--panels: "4" is not among the 3 panels/],
    [{ curves: ['1-3'] }, /--curves: "1-3" is not among the 2 curves/],
    [{ yRange: ['3:1'] }, /--y-range: "3:1" is no range/],
    [{ yRange: ['0:1'], yScale: ['log'] }, /logarithmic/],
    [{ colourRange: ['0:1'] }, /fits no panel/],
  ])('%j is refused', (choice, message) => expect(() => chosenFigures(figures, choice)).toThrow(message));
});

it('a covered curve has symbols, in the figure and in its legend, and a visible one has none', () => {
  const symbolsIn = (series) => drawSheet([figureOf('f', series)]).match(/fill="#ffffff" stroke="#\w+"/g) ?? [];
  expect(symbolsIn([curve('a', Math.sin), curve('b', Math.cos)])).toEqual([]);
  expect(symbolsIn([curve('a', Math.sin), curve('b', Math.sin)])).toEqual(
    Array(2).fill('fill="#ffffff" stroke="#0072b2"'),
  );
});

it('a generator leaves its axes at a pole, and not at a peak', () => {
  const peak = (t) => 1 + 30 * Math.exp(-50 * (t - 1) ** 2);
  expect(bulkRange([curve('R', peak)], [])).toBeUndefined();
  const [low, high] = bulkRange([curve('R', (t) => peak(t) + 1 / (t - 3.001))], [3.001]);
  expect([low > -100, high > 30, high < 100]).toEqual([true, true, true]);
});

it.each([
  [{ 'disorder.site_energies': [40] }, ['site-energy disorder 40 cm⁻¹']],
  [{ 'task.markovian': [0], 'initial.site': [2] }, ['non-Markovian', 'start on BChl b']],
  [
    { 'baths.0.expansion.terminator': [0], 'system.hamiltonian.0.0': [1.5] },
    ['without terminator', 'energy of BChl a: 1.5 cm⁻¹'],
  ],
  [
    { 'baths.0.temperature': [77], 'baths.1.temperature': [4] },
    ['temperature of bath 1: 77 K', 'temperature of bath 2: 4 K'],
  ],
  [{ pulse_area: { keys: { 'system.drive.0.width': [30] }, values: [1] } }, ['pulse area 1']],
])('the sweep %j reads as words', (sweep, words) => {
  const { baths } = spinBoson();
  const system = { hamiltonian: [[1]], labels: ['BChl a', 'BChl b'], drive: [{ width: 1 }] };
  const job = {
    units: { energy: 'cm-1', time: 'fs' },
    system,
    baths: [...baths, ...baths],
    disorder: { samples: 2 },
    sweep,
  };
  const first = (spec) => (Array.isArray(spec) ? spec : spec.values)[0];
  expect(Object.entries(sweptAxes(job)).map(([name, { describe }]) => describe(first(sweep[name])))).toEqual(words);
});
