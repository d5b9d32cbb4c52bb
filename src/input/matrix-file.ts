// Square matrices from files.
import { InputError, TooLargeError } from '../errors.js';
import { byListLabels, fromList, looksLikeList } from './index-list.js';
import { LIMITS } from './limits.js';
import { inOrderOfRows, type Layout, siteLabelsOf, unframed } from './matrix-frame.js';
import { anyTable, ENERGIES, factorFrom, type Reading, titleUnit } from './reading.js';
import { averageInPlace, loneTriangle, mirrorInPlace, type Parts, roundingOf } from './symmetry.js';
import { finished, type Table } from './table.js';
import { grouped } from './wording.js';

export interface MatrixReading extends Reading {
  layout?: Layout;
  /** An energy is converted to the job's unit. It and a `symmetric` matrix may be given by one triangle or as a list. */
  role: 'energy' | 'symmetric' | 'hermitian' | 'any';
}

export interface MatrixFile {
  matrix: number[][] | Parts;
  labels?: string[];
}

export function readMatrixFile(bytes: Uint8Array, reading: MatrixReading): MatrixFile {
  const { name, role } = reading;
  const options = {
    mostRows: LIMITS.tableRows,
    mostColumns: LIMITS.sites + 1,
    isMatrix: true,
    usualName: role === 'energy' ? /^(h|ham[a-z]*)(_.*)?$/i : undefined,
  };
  const { table, numbers } = squareOf(anyTable(bytes, reading, options), reading);
  const parts = partsOf(table);
  const triangle = table.triangle ?? (role === 'energy' || role === 'symmetric' ? loneTriangle(parts) : undefined);
  if (triangle) {
    mirrorInPlace(parts, triangle);
    reading.note(
      `it holds the ${triangle} triangle of ${table.re.length} sites, and the other is filled in by symmetry`,
    );
  }
  const isComplex = finished({ ...table, ...parts }, name).im !== undefined;
  const rounding = role === 'any' ? 0 : roundingOf(parts);
  if (rounding) {
    averageInPlace(parts);
    reading.note(
      `pairs that differ in the last printed digit, by up to ${Number(rounding.toPrecision(2))}, are averaged`,
    );
  }
  const stated = Array.isArray(reading.units) ? reading.units[0] : reading.units;
  const factor = factorFrom(
    role === 'energy' ? (stated ?? titleUnit(table.heading, ENERGIES, reading)) : undefined,
    ENERGIES,
    reading,
  );
  const converted = (part: number[][]) => part.map((row) => row.map((value) => value * factor));
  const matrix = isComplex ? { re: converted(parts.re), im: converted(parts.im) } : converted(parts.re);
  return { matrix, labels: siteLabelsOf(table, numbers) };
}

function partsOf({ re, im }: Table): Parts {
  return { re, im: im ?? re.map((row) => row.map(() => 0)) };
}

/** The table as a square matrix, and the numbers that it gives its sites. */
function squareOf(given: Table, reading: MatrixReading): { table: Table; numbers?: number[] } {
  const { name, layout, role } = reading;
  const labelledList = byListLabels(given);
  const asList = () => {
    const list = fromList(labelledList ?? given, name);
    reading.note(`it is read as a list of i, j and value, for ${list.numbers.length} sites`);
    return list;
  };
  const mayBeList =
    (role === 'energy' || role === 'symmetric') && !given.triangle && looksLikeList(labelledList ?? given);
  if (layout === 'list') {
    if (mayBeList) return asList();
    throw new InputError(name, 'it is no list of a Hermitian matrix', 'Give rows of i, j and value, or remove layout');
  }
  if (mayBeList && !layout && labelledList) return asList();
  const framed = unframed(inOrderOfRows(given), name, layout);
  const { re } = framed.table;
  const isSquare = re.length === re[0].length;
  if (mayBeList && !layout && !(isSquare && roundingOf(partsOf(framed.table)) !== undefined)) {
    if (!isSquare && re.length > 4) return asList();
    if (isValidList(given, name)) {
      if (!isSquare || !loneTriangle(partsOf(framed.table))) return asList();
      const problem = 'the table is ambiguous: it may be one triangle of a matrix, or a list of i, j and value';
      throw new InputError(name, problem, 'Give layout: matrix or layout: list beside file in the job');
    }
  }
  if (!isSquare) throw notSquare(given, name);
  if (re.length > LIMITS.sites) {
    throw new TooLargeError(
      name,
      `the matrix has ${grouped(re.length)} rows, and the limit is ${grouped(LIMITS.sites)}`,
      'Use a smaller system',
    );
  }
  if (framed.numbers)
    reading.note(
      `the numbers ${framed.numbers.slice(0, 3).join(', ')}${re.length > 3 ? ', …' : ''} are read as labels of ${re.length} sites`,
    );
  return framed;
}

function isValidList(table: Table, name: string): boolean {
  try {
    const { table: listed, numbers } = fromList(table, name);
    // Few rows of small whole numbers are more likely a damaged matrix, unless they give a diagonal.
    const hasDiagonal = table.re.some(([i, j]) => i === j) || numbers[0] === 1;
    return hasDiagonal && roundingOf(partsOf(listed)) !== undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function notSquare({ re }: Table, name: string): InputError {
  const [rows, columns] = [re.length, re[0].length];
  const remedy =
    columns === 2 * rows
      ? 'Write each complex number in one cell, as 1+2i, and use no decimal commas between commas'
      : 'Give as many columns as rows';
  return new InputError(name, `the matrix has ${rows} rows of ${columns}, and is not square`, remedy);
}
