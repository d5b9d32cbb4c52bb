// Damages good files at random and gives them to every parser, which must answer or throw an InputError.

import { readdirSync, readFileSync } from 'node:fs';
import { InputError } from '../../src/errors.js';
import { readArrays } from '../../src/input/arrays.js';
import {
  readDensityFile,
  readFieldFile,
  readListFile,
  readMatrixFile,
  readModesFile,
  readVectorsFile,
} from '../../src/input/data-files.js';
import { decodeText } from '../../src/input/decode.js';
import { parseJobText } from '../../src/input/job-text.js';
import { readTable } from '../../src/input/table.js';
import { Random } from '../../src/math/random.js';
import { prepareWith } from '../support/jobs.js';
import { DIMER_YAML } from './samples.js';

const TABLES = [
  '# H\nsite,A,B\nA,100,-87.7\nB,-87.7,0\n',
  '0 0\r\n0,5 1,5\r\n1 2,25\r\n2 0,5\r\n',
  ' (1.0D+00,0.0)  (2.0,-0.5)\n (2.0,0.5) (0.0,-4.0)\n',
  '1.0 + 0.0im\t2.0 - 0.5im\n2.0 + 0.5im\t0.0 - 4.0im',
  '3\n"1";"2,5";3\n2,5;5;6\n3;6;9\nA note',
  ',0,1\n0,[1.+0.j,2]\n1,2,4',
];
const FRAGMENTS = [
  ...'\n\r\t ,;:#%!"\'()[]{}+-.*&|<>?\\eDij019\0−\u00a0\ufeffé😀',
  ...[
    '1e999',
    '1e-999',
    'NaN',
    'null',
    '9999999999',
    '- ',
    ': ',
    '<<: ',
    '&a ',
    '*a',
    '!!binary ',
    '---\n',
    '__proto__',
  ],
];
const VALUES = [
  null,
  true,
  0,
  -1,
  0.5,
  1e-300,
  1e300,
  1e9,
  Number.NaN,
  '',
  'sites',
  '1+2i',
  [],
  {},
  [[]],
  [[1]],
  [1, 2],
  { file: 'h' },
];

const READING = { name: 'file', into: { energy: 'eV', time: 'fs' }, note() {} };

const filesIn = (folder, ending) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .map((name) => readFileSync(`${folder}/${name}`));

function damagedBytes(original, pick) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + pick(4); edits > 0; edits--) {
    const at = pick(bytes.length + 1);
    const [head, tail] = [bytes.subarray(0, at), bytes.subarray(at)];
    const fragment = FRAGMENTS[pick(FRAGMENTS.length)];
    const ways = [
      () => [head, Buffer.from(fragment), tail],
      () => [head, Buffer.from(fragment), tail.subarray(Buffer.byteLength(fragment))],
      () => [head, Buffer.of(pick(256)), tail.subarray(1)],
      () => [head, tail.subarray(1 + pick(12))],
      () => [head, tail.subarray(0, pick(40)), tail],
      () => (pick(4) ? [bytes] : [head]),
      () => [head, Buffer.from(fragment.repeat(pick(20) ? 3 : 3000)), tail],
    ];
    bytes = Buffer.concat(ways[pick(ways.length)]());
  }
  return bytes;
}

function damagedValue(value, pick) {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || pick(6) === 0) return VALUES[pick(VALUES.length)];
  const key = keys[pick(keys.length)];
  const copy = structuredClone(value);
  if (pick(8) === 0) delete copy[key];
  else copy[key] = damagedValue(value[key], pick);
  return copy;
}

/** Each takes `pick(n)`, a random whole number below n, and gives an input and the call that parses it. */
function parsers() {
  const jobs = filesIn('test/cases', '.json').map((bytes) => JSON.parse(bytes).job);
  const prepare = (job) => prepareWith(job, async () => Buffer.from(TABLES[0]));
  const readJob = async (bytes) => {
    const text = await parseJobText(decodeText(bytes, 'job'), 'job');
    await prepare(text.value).catch(async (error) => {
      if (error instanceof InputError) await text.lineOf(error.where);
      throw error;
    });
  };
  const from = (samples, parse, damage = damagedBytes) => ({ samples, parse, damage });
  const tables = [...TABLES, Buffer.from(`\ufeff${TABLES[0]}`, 'utf16le')];
  return {
    'YAML job': from([DIMER_YAML, ...filesIn('examples', '.yaml')], readJob),
    'JSON job': from(
      jobs.map((job) => JSON.stringify(job)),
      readJob,
    ),
    'job object': from(jobs, prepare, damagedValue),
    table: from(tables, (bytes) => checkTable(readTable(bytes, 't'))),
    matrix: from(tables, (bytes) => readMatrixFile(bytes, { ...READING, role: 'energy' })),
    density: from(tables, (bytes) => readDensityFile(bytes, READING)),
    modes: from(tables, (bytes) => readModesFile(bytes, READING)),
    field: from(tables, (bytes) => readFieldFile(bytes, READING)),
    list: from(tables, (bytes) => readListFile(bytes, READING, true)),
    vectors: from(tables, (bytes) => readVectorsFile(bytes, READING, 'dipoles')),
    NPY: from(filesIn('test/fixtures/arrays', '.npy'), (bytes) => readArrays(bytes, 'a.npy')),
    NPZ: from(filesIn('test/fixtures/arrays', '.npz'), (bytes) => readArrays(bytes, 'a.npz')),
    'JSON arrays': from(['{"time": [0, 1], "map": {"re": [[1, 0], [0, 1]], "im": [[0, null], [0, 0]]}}'], (bytes) =>
      readArrays(bytes, 'a.json'),
    ),
  };
}

function checkTable({ re, im = re, lines }) {
  const isSound = (row) => row.length > 0 && row.length === re[0].length && row.every(Number.isFinite);
  if (re.length === 0 || lines.length !== re.length || im.length !== re.length || ![...re, ...im].every(isSound)) {
    throw new Error('the table is not a grid of finite numbers');
  }
}

/** Tries `inputs` on each parser. Run from the project's root. */
export async function fuzz(inputs, seed) {
  const reports = [];
  for (const [parser, { samples, parse, damage }] of Object.entries(parsers())) {
    const random = new Random(seed);
    const pick = (count) => Math.floor(random.uniform() * count);
    const report = { parser, accepted: 0, refused: 0, slowestMs: 0, crashes: [] };
    for (let k = 0; k < inputs; k++) {
      const input = damage(samples[pick(samples.length)], pick);
      const began = process.cpuUsage();
      try {
        await parse(input);
        report.accepted++;
      } catch (error) {
        if (error instanceof InputError && error.message.length < 1000) report.refused++;
        else report.crashes.push(`${error}: ${JSON.stringify(Buffer.isBuffer(input) ? input.toString() : input)}`);
      }
      report.slowestMs = Math.max(report.slowestMs, Math.round(process.cpuUsage(began).user / 1000));
    }
    reports.push(report);
  }
  return reports;
}
