import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { readDensityFile, readMatrixFile } from '../../src/input/data-files.js';
import { readTable } from '../../src/input/table.js';

const bytesOf = (text) => (typeof text === 'string' ? new TextEncoder().encode(text) : text);
const reading = (name, energy) => ({ name, into: energy ? { energy, time: 'fs' } : 'natural', note() {} });
const matrix = (text, unit) => readMatrixFile(bytesOf(text), { ...reading('h.txt', unit), role: 'energy' }).matrix;
const density = (text, unit) => readDensityFile(bytesOf(text), reading('j.txt', unit));

const H = [
  [12410, -87.7, 5.5],
  [-87.7, 120.5, 100],
  [5.5, 100, 0],
];
const CLEAN = '12410 -87.7 5.5\n-87.7 120.5 100\n5.5 100 0\n';
const cells = (separator, text = CLEAN) => text.replaceAll(' ', separator);
const commas = CLEAN.replaceAll('.', ',');
const rows = (edit, text = CLEAN) => text.trimEnd().split('\n').map(edit).join('\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a matrix reads the same when saved with', () => {
  it.each(
    Object.entries({
      spaces: CLEAN,
      commas: cells(','),
      'commas and spaces': cells(', '),
      tabs: cells('\t'),
      'tabs for alignment': '12410\t-87.7\t\t5.5\n-87.7\t120.5\t100\n\t5.5\t\t100\t0',
      semicolons: cells(';'),
      'decimal commas and semicolons': cells(';', commas),
      'decimal commas and tabs': cells('\t', commas),
      'decimal commas and spaces': commas,
      'quoted decimal commas': rows((row) => `"${cells('","', row)}"`, commas),
      'grouped thousands': cells(';', commas).replace('12410', '12.410,0'),
      'thousands grouped by a thin space': cells('\t').replace('12410', '12\u202f410'),
      'a byte-order mark': `\ufeff${cells(',')}`,
      'UTF-16': utf16(`\ufeff${cells('\t')}`),
      'UTF-16, big-endian': utf16(`\ufeff${CLEAN}`).swap16(),
      'UTF-16 with no mark': utf16(CLEAN),
      'Windows-1252 with its en dash': Buffer.from(`\xc9nergies \xb5\n${CLEAN.replaceAll('-', '\x96')}`, 'latin1'),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'doubled CR': CLEAN.replaceAll('\n', '\r\r\n'),
      comments: `# 1 2 3\n% b\n! c\n// d\n${rows((row) => `${row} # 4, 5`)}\n# end`,
      'blank rows': `\n,,\n${cells(',').replaceAll('\n', '\n\n , ,\n')}`,
      'a title': `FMO, 3 sites (2006)\n\n${cells(',')}`,
      'a title that starts with a number': `3 site model\n${CLEAN}`,
      'a title that starts with a number, over commas': `3 sites, in cm-1\n${cells(',')}`,
      'a title that ends in a number': `Table 1\n${CLEAN}`,
      'a footnote': `${CLEAN}\nFrom Adolphs and Renger, 2006, table 4`,
      'its size first': `3\n${CLEAN}`,
      'both sizes first': `3 3\n${CLEAN}`,
      'column labels': `A,B,C\n${cells(',')}`,
      'row labels': rows((row, k) => `BChl${k} ${row}`),
      'labels on the right': rows((row, k) => `${row} BChl${k}`),
      remarks: cells(',').replace('100\n', '100,refitted\n'),
      'row labels under a numbered title': `Table 1\n${rows((row, k) => `BChl${k} ${row}`)}`,
      'both labels': `,A,B,C\n${rows((row, k) => `site ${k + 1},${row}`, cells(','))}`,
      'labels with spaces between spaces': `  Site 1 Site 2 Site 3\n${rows((row, k) => `Site ${k + 1} ${row}`)}`,
      'the index of pandas': `,0,1,2\n${rows((row, k) => `${k},${row}`, cells(','))}`,
      'numbered columns': `0,1,2\n${cells(',')}`,
      'numbered rows': rows((row, k) => `${k + 1} ${row}`),
      'numbers under a corner label': `site;1;2;3\n${rows((row, k) => `${k + 1};${row}`, cells(';'))}`,
      'numbers with no corner': `  1 2 3\n${rows((row, k) => `${k + 1} ${row}`)}`,
      'numbered columns and labelled rows': `site,1,2,3\n${rows((row, k) => `S${k},${row}`, cells(','))}`,
      'the labels of R': `"V1" "V2" "V3"\n${rows((row, k) => `"${k + 1}" ${row}`)}`,
      'trailing separators': rows((row) => `${row},,`, cells(',')),
      'an empty first column': rows((row) => `;${row}`, cells(';')),
      'a Markdown frame': `| A | B | C |\n|---|---|---|\n${rows((row) => `| ${cells(' | ', row)} |`)}`,
      'Fortran exponents': CLEAN.replace('12410', '1.241D+04').replace('120.5', '0.1205d3'),
      'Fortran fields run together': CLEAN.replace('12410 -87.7', '0.1241E+05-0.8770E+02'),
      'the Unicode minus': CLEAN.replaceAll('-', '\u2212'),
      'a minus that stands apart': CLEAN.replaceAll('-', '\u2212 '),
      'no-break spaces': cells('\u00a0'),
      'the brackets of NumPy': `[${rows((row) => `[${row}]`)}]`,
      'the brackets of MATLAB': `[${rows((row) => `${row};`)}]`,
      'the hint for Excel': `sep=;\n${cells(';')}`,
    }),
  )('%s', (_, text) => expect(matrix(text)).toEqual(H));

  it('one element', () => expect(matrix('5\n')).toEqual([[5]]));
});

describe('complex numbers', () => {
  it.each(
    Object.entries({
      NumPy: ' (1.0e+00+0.0e+00j)  (2.0e+00-5.0e-01j)\n (2.0e+00+5.0e-01j)  (0.0e+00-4.0e+00j)',
      'older NumPy': '(1+0j),(2+-0.5j)\n(2+0.5j),(0+-4j)',
      'NumPy’s print': '[[1.+0.j  2.-0.5j]\n [2. +0.5j 0. -4.j ]]',
      Python: '1 (2-0.5j)\n(2+0.5j) -4j',
      Julia: '1.0+0.0im   2.0-0.5im\n2.0+0.5im    0.0-4.0im',
      'Julia’s writedlm': '1.0 + 0.0im\t2.0 - 0.5im\n2.0 + 0.5im\t0.0 - 4.0im',
      'MATLAB’s writematrix': '1+0i,2-0.5i\n2+0.5i,0-4i',
      'MATLAB’s display': '   1.0000 + 0.0000i   2.0000 - 0.5000i\n   2.0000 + 0.5000i   0.0000 - 4.0000i',
      Fortran: ' (1.0,0.0)  ( 2.0D+00, -5.0D-01)\n (2.0,0.5) (0,-4)',
      'Fortran with commas': '(1.0,0.0),(2.0,-0.5)\n(2.0,0.5),(0.0,-4.0)',
      'decimal commas': '1;2-0,5i\n2+0,5i;-4i',
    }),
  )('as %s writes them', (_, text) => {
    expect(matrix(text)).toEqual({
      re: [
        [1, 2],
        [2, 0],
      ],
      im: [
        [0, -0.5],
        [0.5, -4],
      ],
    });
  });

  it('keeps a real and an imaginary entry apart', () => {
    expect(matrix('0 -1i\n1i 0')).toEqual({
      re: [
        [0, 0],
        [0, 0],
      ],
      im: [
        [0, -1],
        [1, 0],
      ],
    });
  });
});

describe('a matrix is refused, with the cause', () => {
  it.each([
    ['1 2 3\n4 5\n6 7 8', /h.txt:2: the rows are ragged/],
    ['1,2\n3,4,5\n6,7,8', /h.txt:1: the rows are ragged/],
    ['1,2,3\n4,,5\n6,7,8', /h.txt:2: .*empty/],
    ['1;2;3\n4,5;6\n7;8;9', /h.txt:2: the rows are ragged/],
    ['1 2\n3 4 5\n6 7 8 9', /one triangle/],
    ['100 80\n80', /may end one triangle of the matrix, or have lost a number/],
    ['1 2 3\n4 5 6', /2 rows of 3/],
    ['0 1 0\n1 0 1', /2 rows of 3/],
    ['1 2 3\n4 5O 6\n7 8 9', /h.txt:2: "5O" is not a number/],
    ['1O 2 3\n4 5 6\n7 8 9', /h.txt:1: "1O" is not a number/],
    ['1 2 3\n4 5 6\nl7 8 9', /h.txt:3: "l7" is not a number/],
    ['1,2,3\n#N/A,5,6\n7,8,9', /h.txt:2: "#N\/A"/],
    ['1,(2)\n(2),1', /"\(2\)" is not a number/],
    ['A,1,2\nB,N/A,3\nC,4,5', /h.txt:2: "N\/A"/],
    ['1 2\n3 nan', /h.txt:2: column 2 holds NaN/],
    ['1 2\n3 1e999', /Infinity/],
    ['12,410\t-87.7\n-87.7\t12,530', /decimal mark is ambiguous/],
    ['12,410\t-88\n-88\t12,530', /ambiguous/],
    ['', /empty/],
    ['PK\x03\x04', /damaged/],
    ['1 2\n3 4\0\0', /not plain text/],
  ])('%j', (text, message) => {
    expect(() => matrix(text)).toThrow(message);
    expect(() => matrix(text)).toThrow(InputError);
  });
});

describe('a spectral density', () => {
  const J = [
    [0, 0],
    [0.5, 1.5],
    [1, 2.25],
    [2, 0.5],
  ];
  it.each(
    Object.entries({
      'with labels': 'ω (cm⁻¹)  J (cm⁻¹)\n0 0\n.5 1.5\n1 2.25\n2 .5',
      'with labels that hold numbers': 'w 1/cm,J 300 K\n0,0\n.5,1.5\n1,2.25\n2,.5',
      'under a temperature': '300 K\n0 0\n.5 1.5\n1 2.25\n2 .5',
      'with negative frequencies and a third column': '-1 -2.25 0\n-.5 -1.5 0\n-0 0 nan\n.5 1.5 9\n1 2.25 9\n2 .5 9',
      descending: '2 .5\n1 2.25\n.5 1.5\n0 0',
      'with decimal commas between spaces': '0 0\n0,5 1,5\n1 2,25\n2 0,5',
      'with the index of pandas': ',w,J\n0,0,0\n1,.5,1.5\n2,1,2.25\n3,2,.5',
    }),
  )('is read %s', (_, text) => expect(density(text)).toEqual(J));

  it.each([
    ['0 0\n2 1\n1 1\n3 1', /j.txt:3: the frequencies are not sorted: 1 follows 2/],
    ['0 0\n1 1\n1 2\n3 1', /j.txt:3: the frequency 1 is repeated/],
    ['0 0\n1 1\n2 -1\n3 1', /j.txt:3: J is -1/],
    ['0 1\n1 1\n2 1', /j.txt:1: .*infinite/],
    ['-2 0.1\n-1 0.4\n1 1\n2 1\n3 1', /thermal spectrum/],
    ['1\n2\n3', /one column/],
    ['1,5,2,25\n2,5,3,75\n3,5,1,5', /decimal commas/],
    ['1 0.5 3\n2 1.5 4\n3 2.5 1', /ambiguous/],
    ['0.1 O.5\n1 1\n2 1\n3 1', /j.txt:1: "O.5"/],
    ['0.1,lost\n1,1\n2,1\n3,1', /j.txt:1: "lost"/],
    ['w,J\nabout 0.1,1\n1,1\n2,1', /j.txt:2/],
    ['value,omega\n0,0\n1,1\n2,4', /second/],
    ['35 166 fs\n1 1\n2 1\n3 1', /j.txt:1: "fs"/],
    ['0.1 N/A\n1 1\n2 1\n3 1', /j.txt:1: "N\/A"/],
    ['1 1\n2 1\n3 1\n4', /j.txt:4: the rows are ragged/],
    ['1 1\n2 1\nsecond table\n3 1', /j.txt:3/],
  ])('is refused: %j', (text, message) => expect(() => density(text)).toThrow(message));
});

it('takes column labels from a row or a comment', () => {
  for (const heading of ['f (THz),Re σ', '# f (THz)\tRe σ', 'A title\nf (THz)   Re σ']) {
    expect(readTable(bytesOf(`${heading}\n1,2\n3,4`), 't').labels).toEqual(['f (THz)', 'Re σ']);
  }
});

it('reads any doubles back to the last bit, in every dialect', () => {
  const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: -200, max: 200 }));
  const tables = fc.integer({ min: 2, max: 5 }).chain((n) =>
    fc.array(
      fc.array(
        number.map((x) => x + 0),
        { minLength: n, maxLength: n },
      ),
      { minLength: 1 },
    ),
  );
  const dialects = fc.constantFrom(',.', ' .', '\t.', ';.', ' ,', '\t,', ';,');
  fc.assert(
    fc.property(tables, dialects, fc.constantFrom('', 'A title\n', '# 1 2\n'), (table, [separator, mark], heading) => {
      const text = table.map((row) => row.map((x) => String(x).replace('.', mark)).join(separator)).join('\n');
      expect(readTable(bytesOf(heading + text), 't').re).toEqual(table);
    }),
    { seed: 9, numRuns: 500 },
  );
});

it('refuses a matrix whose first row and column may number the sites from a zero in the corner', () => {
  const read = matrix;
  expect(() => read('0 1 2 3\n1 200 -90 5\n2 -90 320 30\n3 5 30 0')).toThrow(/h.txt: .*may number the sites/);
  expect(read('0 1 2\n1 0 1\n2 1 0')).toHaveLength(3);
});

it.each([
  ['in some rows', 'time,C 21,C 12,Remarks\n0,1,2,first run\n1,3,4,\n', 'C 21'],
  ['in none', 'time;C 21;C 12;Remarks;Who\n0;1;2\n1;3;4\n', 'C 21'],
  ['between spaces', 'time C21 C12 Remarks\n0 1 2 good\n1 3 4 bad\n', 'C21'],
])('labels are kept beside a column of remarks %s', (_, text, second) => {
  const { labels, re } = readTable(bytesOf(text), 'c.csv');
  expect(labels).toEqual(['time', second, second.replace('21', '12')]);
  expect(re[1]).toEqual([1, 3, 4]);
});
