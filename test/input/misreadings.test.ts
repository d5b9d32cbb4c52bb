// Files that could pass for something else. Each is read rightly, or refused.
import { expect, it } from 'vitest';
import {
  readDensityFile,
  readFieldFile,
  readListFile,
  readMatrixFile,
  readModesFile,
  readVectorsFile,
} from '../../src/input/data-files.js';
import { viewOf } from '../../src/library/catalogue.js';
import { run } from '../../src/node/index.js';
import { csvLines } from '../../src/output/csv.js';
import { toNpz } from '../../src/output/npz.js';
import { parseMapFile } from '../../src/tasks/gme/map-file.js';
import { readMeasured } from '../../src/tasks/transport/back-mapping/measured.js';

const MEV = 8.065543937349;
const THZ = 33.356409519815;
const units = { energy: 'cm-1', time: 'fs' };
const reading = (text) => ({ name: text[0] === '{' ? 'f.json' : 'f', into: units, role: 'energy', note() {} });
const reader =
  (read, ...more) =>
  (text) =>
    read(Buffer.from(text), reading(text), ...more);
const [density, modes, matrix, field] = [readDensityFile, readModesFile, readMatrixFile, readFieldFile].map((read) =>
  reader(read),
);
const [list, dipoles] = [reader(readListFile, true), reader(readVectorsFile, 'dipoles')];

it.each(['n/a', '#N/A', '-', '?', 'None', '*****', '124l0', 'l2410', '~12410', 'about 12410', '12410*', '12410 cm-1'])(
  'a list that starts with %s is refused',
  (cell) => {
    expect(() => list(`${cell}\n12530\n12210`)).toThrow(/f:1: .* is not a number/);
    expect(() => list(`name;E\nA;${cell}\nB;12530\nC;12210`)).toThrow(/f:2: .* is not a number/);
  },
);

it.each(['E', 'B850', '77 K', '2 sites', 'Site energies'])('%s is a title over a list', (title) =>
  expect(list(`${title}\n60\n20`)).toEqual([60, 20]),
);

it.each([
  '1 meV\n2 meV',
  'A,1,meV\nB,2,meV',
  '1\n2\n# all in meV',
  'site,E_meV\n2,2\n1,1',
  '# in meV\n,0\n0,1\n1,2',
  '{"units": {"E": "meV"}, "E": [1, 2]}',
])('the energies of %j are 1 and 2 meV', (text) =>
  expect(list(text)).toEqual([MEV, 2 * MEV].map((e) => expect.closeTo(e, 9))),
);

it.each([
  ['omega_kJmol,J_kJmol', 3 * 83.593472289, 83.593472289],
  ['# energy unit: meV\n# time unit: fs', 3 * MEV, MEV],
  ['omega,J(w)/w (dimensionless)', 3, 3],
  ['omega,J divided by omega', 3, 3],
  ['# originally in eV, now cm-1', 3, 1],
  ['# originally in eV, now meV', 3 * MEV, MEV],
  ['omega,J_w_over_w2', 3, 9],
])('a density is read under %j', (heading, ...last) =>
  expect(density(`${heading}\n1,2\n2,3\n3,1`).at(-1)).toEqual(last.map((value) => expect.closeTo(value, 6))),
);

it('a footnote on one value leaves the unit alone', () =>
  expect(list('1\n2\n# shifted by 4 meV in the paper')).toEqual([1, 2]));

it('each vector of an archive has its own unit', () => {
  const archive = toNpz({ freqs: [1, 2, 3], sd: [4, 5, 6], freq_unit: 'THz', sd_unit: 'meV' });
  expect(density(archive).at(-1)).toEqual([expect.closeTo(3 * THZ, 6), expect.closeTo(6 * MEV, 9)]);
});

it.each([
  [list, '1 meV\n2 eV', /ends in the unit/],
  [list, '1\n2\nn/a', /f:3: "n\/a"/],
  [list, 'site,wavelength\n1,800\n2,810', /"nm"/],
  [density, 'omega,J x 1000\n1,2\n2,3\n3,1', /x 1000/],
  [density, 'omega,site1,site2\n1,2,5\n2,3,1\n3,1,2', /"site1".*"site2"/],
  [modes, 'omega,IR intensity\n100,2\n200,3', /Huang–Rhys factors are needed/],
  [modes, 'omega,S*omega\n100,2\n200,3', /another function of S/],
  [modes, '0.1 100\n0.2 250', /Huang–Rhys factor, or an energy/],
  [density, 'omega,J_norm\n1,2\n2,3\n3,1', /another function of J/],
  [dipoles, 'mu theta phi\n1 20 30\n4 50 60', /no labels tell/],
  [field, 't,f\nabout 0,0\n1,1\n2,0', /f:2: "about 0"/],
  [field, 't,amplitude,phase\n0,0,0\n1,1,1', /phase/],
  [matrix, '0 14 17\n14 12410 -88\n17 -88 12530', /may number the sites/],
  [matrix, 'i j V J\n1 2 5 1\n1 3 5 1\n2 3 5 1', /"V" or "J"/],
])('a doubtful file is refused: %#', (read, text, message) => expect(() => read(text)).toThrow(message));

it.each([
  'i,j,R (A),V\n1,1,0,5\n1,2,11,-2\n2,2,0,7',
  'i j Im Re\n1 1 0 5\n1 2 0 -2\n2 2 0 7',
  'H = [5 -2;\n-2 7];',
  'B,A,site\n-2,5,A\n7,-2,B',
  'array([[5., -2.],\n  [-2., 7.]])',
])('a Hamiltonian is read from %j', (text) => expect(matrix(text).matrix.flat()).toEqual([5, -2, -2, 7]));

it('rows of x, y and z are turned into columns', () =>
  expect(dipoles('x 1 4 7\ny 2 5 8\nz 3 6 9').flat()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]));

it.each([
  ['f.csv', Buffer.from('# time in ps\n0 1\n1 0.5')],
  ['f.npz', toNpz({ time_ps: [0, 1], map: [[[1]], [[0.5]]] })],
  ['f.npz', toNpz({ time: [0, 1], time_unit: 'ps', map: [[[1]], [[0.5]]] })],
])('the times of a map are converted: %#', (file, bytes) =>
  expect(parseMapFile(bytes, { file }, reading('')).times).toEqual([0, 1000]),
);

const conductivity = (heading) =>
  readMeasured({
    spec: { back_mapping: { file: 'f' } },
    job: { units },
    readFile: async () => Buffer.from(`${heading}\n1,3,4\n2,3,4`),
  });

it.each(["f (THz),sigma'',sigma'", 'f_THz,ImSigma,ReSigma', 'f (THz),sigma_i,sigma_r'])(
  'σ is read under %j',
  async (heading) => {
    const { frequency, kernel, notes } = await conductivity(heading);
    // Re(1/σ) with σ = (4 + 3i)/4.
    expect([frequency[0], kernel[0]]).toEqual([expect.closeTo(THZ, 6), expect.closeTo(16 / 25, 12)]);
    expect(notes.join()).toMatch(/column 3.*column 2.*from THz to cm-1/);
  },
);

it.each(['f (THz),Re eps,Im eps', 'f (THz),sigma,error', 'f (THz),Re (S/cm),Im (S/m)', '# pumped at 3.1 eV'])(
  'σ is refused under %j',
  (heading) => expect(conductivity(heading)).rejects.toThrow(/no real or imaginary part|one unit|does not say/),
);

it('the conversion of σ’s frequencies is noted in the result', async () => {
  const rows = Array.from({ length: 20 }, (_, k) => `${k + 1},${1 / (1 + k)},1`);
  const job = {
    units,
    temperature: 300,
    system: { ring: { sites: 8, hopping: 50 } },
    task: { type: 'transport', back_mapping: { file: 'f' } },
  };
  const result = await run(job, { threads: 1, readFile: async () => Buffer.from(`f (THz),Re,Im\n${rows.join('\n')}`) });
  expect(result.job.notes).toEqual(['f: ω converted from THz to cm-1.']);
});

const DIMER = {
  units,
  temperature: 300,
  system: { hamiltonian: { file: 'h' } },
  baths: [
    {
      coupling: 'sites',
      spectral_density: { type: 'drude', reorganization: 35, cutoff: 106 },
      reorganizations: { file: 'l' },
      expansion: { method: 'high-temperature' },
    },
  ],
  hierarchy: { depth: 1 },
  initial: { site: 1 },
  time: { end: 10 },
};
const FILES = { h: 'a602 100 80\nb608 80 0', l: 'b608 20\na602 35' };
const options = { threads: 1, readFile: async (name) => Buffer.from(FILES[name]) };

it.each(['dynamics', 'steady-state', 'redfield'])(
  'site labels order a list, and name the columns of %s',
  async (task) => {
    const result = await run({ ...DIMER, task }, options);
    expect(result.job.baths[0].reorganizations).toEqual([35, 20]);
    expect(csvLines(result, await viewOf(result)).next().value).toMatch(/population_a602,population_b608/);
  },
);

it('a sweep of a λ that reorganizations replace is refused', async () => {
  const sweep = { 'baths.0.spectral_density.reorganization': [10, 20] };
  await expect(run({ ...DIMER, task: 'dynamics', sweep }, options)).rejects.toThrow(/changes nothing/);
});
