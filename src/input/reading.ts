// What the readers of data files share: a table from any format, its columns, and their units.
import { InputError } from '../errors.js';
import { FEMTOSECONDS_PER, type UnitNames, WAVENUMBERS_PER } from '../model/units.js';
import { headingOfUnits, isArrayFile, labelOfArray, type NumberArray, readArrays, unitEntriesIn } from './arrays.js';
import { labelOf, requireUnit, unitInTitles } from './headings.js';
import { readTable, type Table, type TableOptions, tableOf } from './table.js';
import type { Dimension } from './unit-names.js';
import { alternatives, shortened, shown } from './wording.js';

/** One file, and what the job says of it. */
export interface Reading {
  name: string;
  /** The job's units, into which energies and times are converted. */
  into: UnitNames;
  /** The file's unit, or that of each column that is read. It overrides the heading. */
  units?: string | string[];
  /** By number from 1, or by label. */
  columns?: (number | string)[];
  /** The name of an array in an NPZ or JSON file. */
  array?: string;
  /** The system's names for its sites, which the rows of a list may bear in another order. */
  siteLabels?: string[];
  /** Tells the user what was done to the numbers. */
  note(text: string): void;
}

/** The table of a file in any format; it may hold NaN. Vectors of one length in an archive are its columns. Among
 * several arrays, the one with the `usualName` is chosen, or sets that length. */
export function anyTable(
  bytes: Uint8Array,
  { name, array }: Reading,
  options: TableOptions & { mostRows: number; usualName?: RegExp },
): Table {
  if (!isArrayFile(bytes, name)) {
    if (array === undefined) return readTable(bytes, name, { ...options, finiteColumns: 0 });
    throw new InputError(name, `a text file has no array ${shown(array)}`, 'Remove array from the job');
  }
  const all = [...readArrays(bytes, name)];
  const arrays = array === undefined ? all : all.filter(([key]) => key === array);
  const units = unitEntriesIn(bytes, name);
  const heading = headingOfUnits(units);
  const usual = arrays.filter(([key, { re }]) => options.usualName?.test(key) && re.length > 1);
  const preferred = usual.length > 0 ? usual : arrays;
  const tables = preferred.filter(([, { shape }]) => shape.length === 2);
  const longest = Math.max(1, ...preferred.map(([, { shape }]) => (shape.length === 1 ? shape[0] : 0)));
  const vectors = arrays.filter(([, { shape }]) => shape.length === 1 && shape[0] === longest);
  if (!options.isMatrix && vectors.length > tables.length) {
    const table = tableOf(sideBySide(vectors.map(([, vector]) => vector)), name, options);
    return { ...table, labels: vectors.map(([key]) => labelOfArray(key, units)), heading, titles: heading };
  }
  const [chosen, other] = arrays.length === 1 ? arrays : tables;
  if (chosen && !other) {
    const titles = `${chosen[0]}\n${heading}`.replace(/^array\n$/, '');
    return { ...tableOf(chosen[1], name, options), heading: titles, titles };
  }
  const found = shortened(all.map(([key]) => key).join(', ')) || 'none';
  const wanted = array === undefined ? 'one regular array of numbers in rows and columns' : `the array ${shown(array)}`;
  throw new InputError(
    name,
    `${wanted} is needed, and the file has ${found}`,
    'Save that array alone, or name it as array in the job',
  );
}

function sideBySide(vectors: NumberArray[]): NumberArray {
  const [rows, columns] = [vectors[0].re.length, vectors.length];
  const woven = (part: 're' | 'im') =>
    Float64Array.from({ length: rows * columns }, (_, k) => vectors[k % columns][part]?.[Math.floor(k / columns)] ?? 0);
  return { shape: [rows, columns], re: woven('re'), im: vectors.some(({ im }) => im) ? woven('im') : undefined };
}

/** How a message names a column, counted from 0. */
export function columnName({ labels, skippedColumns = 0 }: Table, column: number): string {
  return `column ${column + 1 + skippedColumns}${labels?.[column] ? ` (${shown(labels[column])})` : ''}`;
}

/** The columns that the job names, counted from 0. */
export function statedColumns(table: Table, { name, columns }: Reading): number[] | undefined {
  const { labels = [], skippedColumns = 0 } = table;
  const width = table.re[0].length;
  const found = columns?.map((wanted) => {
    const matching = (nameOf: (label: string) => string) =>
      labels.flatMap((label, k) => (nameOf(label).toLowerCase() === String(wanted).toLowerCase() ? k : []));
    const exact = matching((label) => label);
    const [column = -1, twin] =
      typeof wanted === 'number'
        ? [wanted - 1 - skippedColumns]
        : exact.length > 0
          ? exact
          : matching((label) => labelOf(label).quantity);
    if (column >= 0 && column < width && twin === undefined) return column;
    const there =
      labels.length > 0
        ? `its labels are ${labels.slice(0, 12).map(shown).join(', ')}`
        : `it has ${width} unlabelled columns`;
    throw new InputError(
      name,
      `the job asks for the column ${shown(wanted)}, but ${there}`,
      'Name one column, or give its number from 1',
    );
  });
  if (!found || new Set(found).size === found.length) return found;
  throw new InputError(name, 'the job names one column twice', 'Give different columns');
}

/** The finite, real numbers of one column. */
export function columnOf(table: Table, column: number, { name }: Reading): number[] {
  return table.re.map((values, row) => {
    const isComplex = table.im !== undefined && table.im[row][column] !== 0;
    if (Number.isFinite(values[column]) && !isComplex) return values[column];
    const problem = `${columnName(table, column)} ${isComplex ? 'is complex' : `holds ${values[column]}`}`;
    throw new InputError(`${name}:${table.lines[row]}`, problem, 'Give a finite, real number');
  });
}

export function ambiguousColumns(table: Table, columns: number[], what: string, { name }: Reading): InputError {
  const readings = alternatives(columns.slice(0, 4).map((column) => columnName(table, column)));
  return new InputError(
    name,
    `the columns are ambiguous: ${what} may be ${readings}`,
    'Give columns beside file in the job',
  );
}

export interface Quantity {
  /** As a note calls it. */
  symbol: string;
  dimension: Dimension;
  /** Finds the phrase of a title that speaks of it. */
  subject?: RegExp;
}

export const ENERGIES: Quantity = { symbol: 'energies', dimension: 'energy' };

/** The unit that the job, or else the column's label, gives to the column that is read in the given `place`. */
export function ownUnit(table: Table, column: number, place: number, { units }: Reading): string | undefined {
  return (Array.isArray(units) ? units[place] : units) ?? labelOf(table.labels?.[column] ?? '').unit;
}

export function titleUnit(
  titles: string,
  { dimension, subject }: Quantity,
  { name, into }: Reading,
): string | undefined {
  const usual = into === 'natural' ? undefined : into[dimension];
  return unitInTitles(titles, dimension, { name, usual, subject });
}

/** What takes numbers in the unit `text` to the job's, with a note if that is not 1. */
export function factorFrom(text: string | undefined, { symbol, dimension }: Quantity, reading: Reading): number {
  const { name, into } = reading;
  if (text === undefined) return 1;
  if (into === 'natural') {
    if (reading.units) throw new InputError(name, 'units have no meaning in a job in natural units', 'Remove them');
    reading.note(`the heading gives ${symbol} in ${shortened(text)}, which is taken as the job's natural unit`);
    return 1;
  }
  const unit = requireUnit(text, dimension, name);
  const factor = unit.size / (dimension === 'energy' ? WAVENUMBERS_PER[into.energy] : FEMTOSECONDS_PER[into.time]);
  if (factor !== 1) reading.note(`${symbol} converted from ${unit.name} to ${into[dimension]}`);
  return factor;
}

/** Beside a column in another unit, "a.u." may as well mean arbitrary units. */
export function refuseArbitrary(
  unit: string | undefined,
  beside: string | undefined,
  symbol: string,
  reading: Reading,
): void {
  const isAtomic = (text: string) => /^(a\.? ?u\.?|atomic.*|hartrees?|e_?h|ha)$/i.test(text);
  if (reading.units || reading.into === 'natural' || !unit || !/^a\.? ?u\.?$/i.test(unit)) return;
  if (beside !== undefined && isAtomic(beside)) return;
  const problem = `the unit of ${symbol} is ambiguous: ${shown(unit)} may mean atomic units or arbitrary units`;
  throw new InputError(reading.name, problem, 'Give units beside file in the job, with hartree for atomic units');
}
