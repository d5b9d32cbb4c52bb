import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  readDensityFile,
  readFieldFile,
  readListFile,
  readMatrixFile,
  readModesFile,
  readVectorsFile,
} from '../../src/input/data-files.js';
import { toNpz } from '../../src/output/npz.js';

const EV = 8065.543937349;
const HARTREE = 219474.6313632;

const read = (reader, content, keys = {}, ...more) => {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return reader(
    bytes,
    { name: 'f', into: { energy: 'cm-1', time: 'fs' }, role: 'energy', note() {}, ...keys },
    ...more,
  );
};
const lines = (rows, separator = ' ') => rows.map((row) => row.join(separator)).join('\n');
const near = (value) => (Array.isArray(value) ? value.map(near) : expect.closeTo(value, 6));

describe('a spectral density', () => {
  const J = [
    [10, 3],
    [25, 8],
    [60, 2],
    [90, 0.5],
    [150, 0.1],
  ];
  const table = (row, separator) =>
    lines(
      J.map(([w, j]) => row(w, j)),
      separator,
    );
  const inUnits = (first, second = first, separator) => table((w, j) => [w / first, j / second], separator);

  it.each([
    ['# omega (a.u.)  J (a.u.)', HARTREE],
    ['omega/Eh J/Eh', HARTREE],
    ['omega_eV J_eV', EV],
    ['omega_eV J', EV],
    ['omegaMeV JeV', EV / 1000, EV],
    ['omega_cm J_cm', 1],
    ['# Site energies in water', 1],
    ['w[meV] J(w)[cm^-1]', EV / 1000, 1],
    ['# Frequency (eV) Spectral density (meV)', EV, EV / 1000],
    ['# omega / eV J / cm-1', EV, 1],
    ['# omega eV J meV', EV, EV / 1000],
    ['# omega in eV, J in meV', EV, EV / 1000],
    ['# Both in eV', EV],
    ['# units: hartree\n# omega J', HARTREE],
    ['# Spectral density (eV)', EV],
    ['# column 1: frequency (THz)\n# column 2: J (K)', 33.356409519815, 0.6950348],
    ['@ xaxis label "w (eV)"\n@ yaxis label "J (cm\\S-1\\N)"\n@ type xy', EV, 1],
    ['omega J\neV meV', EV, EV / 1000],
    ['$\\omega$ (cm$^{-1}$)  $J(\\omega)$ (eV)', 1, EV],
    ['omega (rad/ps)  J (kJ/mol)', 5.308837458876, 83.593472289],
    ['ħω (kcal mol⁻¹)  J (Ry)', 349.755088057, HARTREE / 2],
    ['wavenumber J(300K)', 1],
    ['# Drude, lambda = 35 cm-1, T = 300 K, tau = 100 fs', 1],
    ['# Au particle, from Ha et al.\n# omega J (fit)', 1],
    ['Spectral density FMO', 1],
    ['Exciton coupling', 1],
    ['omega J_s', 1],
    ['# Converted from eV to cm-1', 1],
  ])('is converted under the heading %j', (heading, ...sizes) => {
    expect(read(readDensityFile, `${heading}\n${inUnits(...sizes)}`)).toEqual(near(J));
  });

  it.each([
    ['J,omega', (w, j) => [j, w]],
    ['omega,J/omega', (w, j) => [w, j / w]],
    ['w (eV),J(w)/w', (w, j) => [w / EV, j / w]],
    ['w (eV),J(w)/w^2 (1/meV)', (w, j) => [w / EV, (j / w ** 2) * (EV / 1000)]],
    ['w,J/w²', (w, j) => [w, j / w ** 2]],
    ['w,J/w,J', (w, j) => [w, j / w, j]],
    ['w,J_err,J_fit,J', (w, j) => [w, 0.1, j + 1, j]],
    ['E (eV),J (eV),freq (cm-1),J (cm-1)', (w, j) => [w / EV, j / EV, w, j]],
  ])('is found among the columns %s', (labels, row) => {
    expect(read(readDensityFile, `${labels}\n${table(row, ',')}`)).toEqual(near(J));
  });

  it('is read as the job says, whatever the heading', () => {
    const text = `a (furlong),b,c\n${table((w, j) => [j / w, 7, w / EV], ',')}`;
    for (const columns of [
      [3, 1],
      ['C', 'a'],
    ]) {
      expect(read(readDensityFile, text, { columns, units: 'eV', quantity: 'J/omega' })).toEqual(near(J));
    }
  });

  it('is read from two vectors of an archive, or from two rows', () => {
    const [w, j] = [0, 1].map((column) => J.map((row) => row[column]));
    const inEv = (values) => values.map((value) => value / EV);
    expect(read(readDensityFile, toNpz({ J: j, omega_eV: inEv(w), J_units: 'cm-1', t: [...w, ...w] }))).toEqual(
      near(J),
    );
    expect(read(readDensityFile, JSON.stringify({ units: 'eV', J: inEv(j), x: inEv(w) }), { name: 'f.json' })).toEqual(
      near(J),
    );
    expect(read(readDensityFile, lines([w, j]))).toEqual(J);
  });

  it.each([
    ['omega (furlong) J', /"furlong" seems to be a unit/],
    ['# omega in furlongs, J in furlongs', /"furlongs" seems to be a unit/],
    ['omega/furlong J', /"furlong" seems to be a unit/],
    ['omega (nm) J', /"nm" seems to be a unit/],
    ['omega_zJ J', /"zJ" seems to be a unit/],
    ['# units: furlong', /"furlong" seems to be a unit/],
    ['omega (eV) J (eV^2)', /"eV\^2"/],
    ['omega (10^3 cm-1)  J', /"10\^3 cm-1"/],
    ['omega (eV) J (arb. units)', /"arb. units"/],
    ['omega (cm-1) J (a.u.)', /atomic units or arbitrary units/],
    ['omega (1/ps) J', /radians or cycles/],
    ['# Drude, lambda = 4 meV', /meV or the job's cm-1/],
    ['omega S', /type: modes/],
    ['# A list of Huang-Rhys factors', /may be J or/],
    ['omega J/pi', /another function of J/],
    ['omega w^2*J', /another function of J/],
  ])('is refused under the heading %j', (heading, message) => {
    expect(() => read(readDensityFile, `${heading}\n${inUnits(1)}`)).toThrow(message);
  });

  it.each([
    [`w J1 J2\n${table((w, j) => [w, j, 2 * j])}`, /column 2 \("J1"\) or column 3 \("J2"\)/],
    [table((w, j) => [w, w / EV, j]), /column 2 or column 3/],
    [table((w, j) => [w, j - 1]), /cannot be negative/],
  ])('is refused where it has two readings, or more than noise below zero: %#', (text, message) => {
    expect(() => read(readDensityFile, text)).toThrow(message);
  });
});

describe('a Hamiltonian', () => {
  const H = [
    [210, -70, 8],
    [-70, 120, 35],
    [8, 35, 0],
  ];
  const PIGMENTS = ['601', '602', '603'];
  const numbered = (separator) =>
    lines(
      H.map((row, k) => [601 + k, ...row]),
      separator,
    );

  it.each([
    [`601 602 603\n${numbered()}`, PIGMENTS],
    [`0 601 602 603\n${numbered()}`, PIGMENTS],
    [`,601,602,603\n${numbered(',')}`, PIGMENTS],
    [`Chl 601 602 603\n${numbered()}`, PIGMENTS],
    [`601 602 603\n${lines(H)}`, PIGMENTS],
    [numbered(), PIGMENTS],
    [lines(H.map((row, k) => [`a${601 + k}`, ...row])), ['a601', 'a602', 'a603']],
    [`The Hamiltonian matrix\n${lines(H)}`],
    ['210 -70 8\n120 35\n0'],
    ['H,C,B,A\nA,8,-70,210\nB,35,120,-70\nC,0,35,8\nTotal,43,85,148', ['A', 'B', 'C']],
    ['value,j,i\n210,1,1\n-70,2,1\n8,3,1\n120,2,2\n35,3,2'],
    ['3\n210\n-70 120\n8 35 0'],
    ['210,-70,8\n,120,35\n,,0'],
    ['210 -70 8\n- 120 35\n- - 0'],
    ['210 nan nan\n-70 120 nan\n8 35 0'],
    ['601 602 603\n601 210\n602 -70 120\n603 8 35 0', PIGMENTS],
    ['0 601 602 603\n601 210 -70 8\n602 0 120 35\n603 0 0 0', PIGMENTS],
    ['i j H\n0 0 210\n1 0 -70\n2 0 8\n1 1 120\n2 1 35'],
    ['601,601,210\n601,602,-70\n601,603,8\n602,602,120\n602,603,35', PIGMENTS],
    ['%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 210\n2 1 -70\n3 1 8\n2 2 120\n3 2 35'],
    ['210 -70.0000001 8\n-70 120 35\n8 35 0'],
    [`# H in eV\n${lines(H.map((row) => row.map((value) => value / EV)))}`],
  ])('is read from %j', (text, labels) => expect(read(readMatrixFile, text)).toEqual({ matrix: near(H), labels }));

  it('of a dimer is told from its list of three rows', () => {
    expect(read(readMatrixFile, '1 1 100\n1 2 80\n2 2 0').matrix).toEqual([
      [100, 80],
      [80, 0],
    ]);
    expect(read(readMatrixFile, '0 1 1\n1 0 1\n1 1 0').matrix).toHaveLength(3);
  });

  it('is averaged over a difference in the last digit, and no more', () => {
    expect(read(readMatrixFile, '0 -87.7\n-87.8 5').matrix[0][1]).toBeCloseTo(-87.75, 10);
    expect(read(readMatrixFile, '0 -87.7\n-87.9 5').matrix[0][1]).toBe(-87.7);
  });

  it.each([
    ['n/a,-70.5,8.5\n,120.5,35.5\n,,0.5', /f:\d/],
    ['1 1 5\n0 1 2\n0 0 3', /one triangle of a matrix, or a list/],
    ['1 1 5\n1 2 2\n2 2 3\n1 2 4\n3 3 1\n2 3 1', /listed twice/],
    ['1 1 5\n1 2 2\n2 2 3\n2 4 4\n1 4 1', /never names site 3/],
    ['0 11 12 13\n11 5 1 1\n12 1 5 1\n13 1 1 5', /may number the sites, or be couplings/],
    [`# site energies in eV, couplings in cm-1\n${lines(H)}`, /eV or cm-1/],
  ])('is refused: %j', (text, message) => expect(() => read(readMatrixFile, text)).toThrow(message));

  it('is the same in every layout', () => {
    const element = fc.integer({ min: 1, max: 4000 }).map((value) => value / 10 - 200.05);
    const matrices = fc
      .integer({ min: 2, max: 7 })
      .chain((n) =>
        fc
          .array(element, { minLength: n * n, maxLength: n * n })
          .map((values) =>
            Array.from({ length: n }, (_, i) =>
              Array.from({ length: n }, (_, j) => values[Math.min(i, j) * n + Math.max(i, j)]),
            ),
          ),
      );
    const layouts = [
      (rows) => rows,
      (rows) => rows.map((row, i) => row.slice(0, i + 1)),
      (rows) => rows.map((row, i) => row.map((value, j) => (j < i ? 0 : value))),
      (rows) => rows.flatMap((row, i) => row.map((value, j) => [i + 1, j + 1, value]).slice(i)),
      (rows) => rows.flatMap((row, i) => row.map((value, j) => [i, j, value])),
      (rows) => [[0, ...rows.map((_, k) => 371 + k)], ...rows.map((row, k) => [371 + k, ...row])],
    ];
    fc.assert(
      fc.property(
        matrices,
        fc.constantFrom(...layouts),
        fc.constantFrom(' ', ',', '\t', ';'),
        (rows, layout, separator) => {
          expect(read(readMatrixFile, lines(layout(rows), separator)).matrix).toEqual(rows);
        },
      ),
      { seed: 17, numRuns: 300 },
    );
  });

  it('alone is mirrored: a jump operator keeps its empty triangle', () => {
    expect(read(readMatrixFile, '0 0\n1 0', { role: 'any' }).matrix).toEqual([
      [0, 0],
      [1, 0],
    ]);
  });
});

it.each([
  '60 0.2\n150 0.1',
  'mode,S,freq (cm-1),gamma\n1,0.2,60,5\n2,0.1,150,5',
  `omega_eV lambda_cm-1\n${60 / EV} 12\n${150 / EV} 15`,
])('modes are read from %j', (text) =>
  expect(read(readModesFile, text)).toEqual(
    near([
      [60, 0.2],
      [150, 0.1],
    ]),
  ),
);

it('a field is converted in both columns, and keeps its jumps', () => {
  expect(read(readFieldFile, 'field (eV),t (ps)\n0,0.5\n1,0.5\n1,2')).toEqual(
    near([
      [500, 0],
      [500, EV],
      [2000, EV],
    ]),
  );
  expect(() => read(readFieldFile, 't (fs),E (V/m)\n0,1\n1,2')).toThrow(/"V\/m"/);
});

it.each([
  '1\n2\n4',
  '1, 2, 4',
  '601 1\n602 2\n603 4',
  `site,dipole,E (eV)\n1,7,${1 / EV}\n2,7,${2 / EV}\n3,7,${4 / EV}`,
])('site energies are read from %j', (text) => expect(read(readListFile, text, {}, true)).toEqual(near([1, 2, 4])));

it('dipoles and centres are told apart by their labels', () => {
  const text = 'site x y z mu_z mu_y mu_x\nA 1 2 3 6 5 4\nB 0 0 0 0 0 1';
  expect(read(readVectorsFile, text, {}, 'dipoles')).toEqual([
    [4, 5, 6],
    [1, 0, 0],
  ]);
  expect(read(readVectorsFile, text, {}, 'places')[0]).toEqual([1, 2, 3]);
  expect(() => read(readVectorsFile, '1 2 3 6 5 4\n0 0 0 0 0 1', {}, 'dipoles')).toThrow(/no labels tell/);
});
