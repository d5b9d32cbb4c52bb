// Matrices and spectral densities from files of any supported format.

import { checkedPoints } from '../bath/densities/table-points.js';
import { InputError } from '../errors.js';
import { isArrayFile, readArrays } from './arrays.js';
import { LIMITS } from './limits.js';
import { finished, readTable, type Table, type TableOptions, tableOf } from './table.js';
import { isNumbering } from './table-layout.js';
import { shortened, shown } from './wording.js';

const ENERGY_UNITS = {
  'cm-1': /\bcm\s?(?:\^|\*\*)?[({]?[-⁻][1¹]|\b1\/cm\b|\bwavenumbers?\b/i,
  meV: /\bmeV\b/,
  eV: /\beV\b/,
  THz: /\bTHz\b/,
  hartree: /\bhartrees?\b/i,
};

const FREQUENCY_LABEL = /^(freq|omega|wavenumber|ω|w\b)/i;

/** A square matrix, without the row and column numbers that may frame it. `energyUnit` is the one it must be in. */
export function readMatrixFile(
  bytes: Uint8Array,
  name: string,
  energyUnit?: string,
): number[][] | { re: number[][]; im: number[][] } {
  const table = anyTable(bytes, name, { mostRows: LIMITS.sites + 1 }, energyUnit);
  const [rows, columns] = [table.re.length, table.re[0].length];
  // A symmetric corner is rather that of a matrix that has lost its last row or column.
  const mayBeNumbered = Math.min(rows, columns) > 1 && (table.re[0][1] !== table.re[1][0] || table.heading !== '');
  const top = mayBeNumbered && rows === columns + 1 && isNumbering(table.re[0]) ? 1 : 0;
  const left = mayBeNumbered && columns === rows + 1 && isNumbering(table.re.map((row) => row[0])) ? 1 : 0;
  if (rows - top !== columns - left) {
    const remedy =
      columns === 2 * rows
        ? 'Write each complex number in one cell, as 1+2i, and use no decimal commas between commas'
        : 'Give as many columns as rows';
    throw new InputError(name, `the matrix has ${rows} rows of ${columns}, and is not square`, remedy);
  }
  // Three rows may well hold 0, 1, 2 by chance.
  const isFramed = [table.re[0], table.re.map((row) => row[0])].every((edge) => edge[0] === 0 && isNumbering(edge));
  if (rows === columns && rows > 3 && isFramed) {
    throw new InputError(
      name,
      'the first row and column are both 0, 1, 2, …, so they may number the sites',
      'Remove them if they do, or else write the matrix in the job',
    );
  }
  const inner = (part: number[][]) => part.slice(top).map((row) => row.slice(left));
  const [re, im] = [inner(table.re), table.im && inner(table.im)];
  return im ? { re, im } : re;
}

/** One row or one column of real numbers. */
export function readListFile(bytes: Uint8Array, name: string, energyUnit?: string): number[] {
  const { re, im } = anyTable(bytes, name, { mostRows: LIMITS.listEntries }, energyUnit);
  if (!im && (re.length === 1 || re[0].length === 1)) return re.flat();
  throw new InputError(name, `it has ${re.length} rows of ${re[0].length}`, 'Give one column of real numbers');
}

/** The points [ω, J] of a spectral density, from the first two columns. */
export function readDensityFile(bytes: Uint8Array, name: string, energyUnit?: string): [number, number][] {
  const table = anyTable(bytes, name, { mostRows: LIMITS.densityPoints, finiteColumns: 2 }, energyUnit);
  const { re, im, lines, labels } = table;
  const columns = re[0].length;
  const refusal = (problem: string, remedy: string) => new InputError(`${name}:${lines[0]}`, problem, remedy);
  if (columns < 2) throw refusal('the table has one column', 'Give two, ω and J');
  if (labels && !FREQUENCY_LABEL.test(labels[0]) && FREQUENCY_LABEL.test(labels[1])) {
    throw refusal(
      `the labels put the frequency, ${shown(labels[1])}, second`,
      'Make ω the first column and J the second',
    );
  }
  if (re.length <= 3 && columns > 4) {
    throw refusal(`the table has ${re.length} rows of ${columns}`, 'Give ω and J as columns, not as rows');
  }
  if (im?.some((row) => row[0] !== 0 || row[1] !== 0)) throw refusal('the table is complex', 'Give real ω and J');
  if (columns >= 4 && re.every((row) => row.every(Number.isInteger))) {
    throw refusal(
      `the ${columns} columns of whole numbers look like decimal commas between commas`,
      'Separate the cells by semicolons, or keep only the columns ω and J',
    );
  }
  const secondRises = re.every((row, k) => k === 0 || row[1] > re[k - 1][1]);
  if (columns > 2 && secondRises && isNumbering(re.map((row) => row[0]))) {
    throw refusal('the first column is ambiguous: it may be ω or number the rows', 'Keep only the columns ω and J');
  }
  return checkedPoints(
    re.map(([frequency, density]) => [frequency, density]),
    (row) => `${name}:${lines[row]}`,
  );
}

function anyTable(
  bytes: Uint8Array,
  name: string,
  options: TableOptions & { mostRows: number },
  energyUnit?: string,
): Table {
  if (!isArrayFile(bytes, name)) return checkedUnit(readTable(bytes, name, options), name, energyUnit);
  const arrays = [...readArrays(bytes, name)];
  const tables = arrays.length === 1 ? arrays : arrays.filter(([, { shape }]) => shape.length === 2);
  if (tables.length !== 1) {
    const found = tables.length === 0 ? 'none' : shortened(tables.map(([key]) => key).join(', '));
    throw new InputError(
      name,
      `one regular array of numbers in rows and columns is needed, and the file has ${found}`,
      'Save that array alone',
    );
  }
  return finished(tableOf(tables[0][1], name, options.mostRows), name, options.finiteColumns);
}

/** Numbers are never converted, so a heading that names only other units than the job's is an error. */
function checkedUnit(table: Table, name: string, energyUnit?: string): Table {
  const named = unitsNamedIn(table.heading);
  if (energyUnit === undefined || named.length === 0 || named.includes(energyUnit)) return table;
  const remedy = 'Convert the numbers or change units.energy; if they agree already, correct the heading';
  throw new InputError(name, `the heading says ${named[0]}, but the job's energies are in ${energyUnit}`, remedy);
}

/** The energy units that a title or label mentions. */
export function unitsNamedIn(text: string): string[] {
  return Object.entries(ENERGY_UNITS).flatMap(([unit, spelling]) => (spelling.test(text) ? unit : []));
}
