import { InputError, TooLargeError } from '../errors.js';
import { rowsOf } from '../math/complex-matrix.js';
import type { NumberArray } from './array.js';
import { decodeText } from './decode.js';
import { LIMITS } from './limits.js';
import { isNpy, readNpy } from './npy.js';
import { checkDecimalMarks, faultIn, type MarksSeen } from './table-faults.js';
import { bodyOf, type Dialect, dialectOf, isNumbering } from './table-layout.js';
import { linesOf } from './table-lines.js';
import { cellsOf, rowOf, SEPARATORS } from './table-rows.js';
import { grouped } from './wording.js';

/** Rows of equal length, of finite numbers. */
export interface Table {
  re: number[][];
  /** Left out when every number is real. */
  im?: number[][];
  /** One for each column, from the row or comment above the numbers. */
  labels?: string[];
  /** Every title, label and comment above the numbers. */
  heading: string;
  /** The line of each row, from 1; in an NPY file, its row. */
  lines: number[];
}

export interface TableOptions {
  mostRows?: number;
  /** Only so many leading columns must be finite: the rest may hold NaN. */
  finiteColumns?: number;
}

/** Room for titles and comments, beyond the limit on rows. */
const SPARE_LINES = 2000;
/** How far above the numbers their labels may stand. */
const LABEL_LINES = 5;
const INDEX_LABEL = /^(|#|index|idx|row|id|no\.?|nr\.?|unnamed: 0)$/i;

/** A table of real or complex numbers, from text as people and programs save it, or from NPY. */
export function readTable(bytes: Uint8Array, name: string, options: TableOptions = {}): Table {
  const { mostRows = LIMITS.tableRows, finiteColumns } = options;
  const table = isNpy(bytes)
    ? tableOf(readNpy(bytes, name), name, mostRows)
    : textTable(decodeText(bytes, name), name, mostRows);
  return finished(table, name, finiteColumns);
}

/** An array of two axes as a table. */
export function tableOf(array: NumberArray, name: string, mostRows: number): Table {
  if (array.shape.length !== 2 || array.re.length === 0) {
    throw new InputError(name, `the array has the shape (${array.shape.join(', ')})`, 'Save one of rows and columns');
  }
  checkSize(array.shape[0], array.shape[1], name, mostRows);
  const re = rowsOf(array.re, array.shape[1]);
  return { re, im: array.im && rowsOf(array.im, array.shape[1]), heading: '', lines: re.map((_, row) => row + 1) };
}

/** The table checked to be finite, and real if it can be. */
export function finished(table: Table, name: string, finiteColumns = Infinity): Table {
  const { re, im } = table;
  const isFaulty = (value: number, column: number) => column < finiteColumns && !Number.isFinite(value);
  for (const part of im ? [re, im] : [re]) {
    const row = part.findIndex((values) => values.some(isFaulty));
    if (row < 0) continue;
    const column = part[row].findIndex(isFaulty);
    const problem = `column ${column + 1} holds ${part[row][column]}`;
    throw new InputError(`${name}:${table.lines[row]}`, problem, 'Give a finite number');
  }
  return { ...table, im: im?.some((values) => values.some((value) => value !== 0)) ? im : undefined };
}

function checkSize(rows: number, columns: number, name: string, mostRows: number): void {
  if (rows <= mostRows && rows * columns <= LIMITS.tableCells) return;
  const limit = rows > mostRows ? `${grouped(mostRows)} rows` : `${grouped(LIMITS.tableCells)} cells`;
  const problem = `the table has ${grouped(rows)} rows of ${grouped(columns)}, and the limit is ${limit}`;
  throw new TooLargeError(name, problem, 'Give a smaller table');
}

function textTable(text: string, name: string, mostRows: number): Table {
  const all = linesOf(text, name, mostRows + SPARE_LINES);
  const lines = all.filter(({ content }) => content !== '');
  const dialect = dialectOf(lines, name);
  const { separator, typical } = dialect;
  const body = bodyOf(lines, dialect);
  checkSize(body.length, typical.numbers.length, name, mostRows);

  const table: Table = { re: [], heading: '', lines: body.map(({ number }) => number) };
  const marks: MarksSeen = new Map();
  for (const line of body) {
    const row = rowOf(line.content, separator);
    if (row.stray !== undefined || row.layout !== typical.layout) {
      throw faultIn(row, body, dialect, `${name}:${line.number}`);
    }
    if (!table.im && row.numbers.some(({ im }) => im !== 0)) table.im = table.re.map((values) => values.map(() => 0));
    table.re.push(row.numbers.map(({ re }) => re));
    table.im?.push(row.numbers.map(({ im }) => im));
    for (const [mark, cell] of row.marks) if (!marks.has(mark)) marks.set(mark, { cell, line: line.number });
  }
  checkDecimalMarks(marks, separator, name);
  const above = all.slice(0, all.indexOf(body[0])).map((line) => line.text);
  return withLabels({ ...table, heading: above.join('\n') }, above.slice(-LABEL_LINES), dialect);
}

/** Adds the column labels, from the nearest line above that has one for each, and drops a column of row numbers. */
function withLabels(table: Table, above: string[], { separator, typical }: Dialect): Table {
  const columns = table.re[0].length;
  const width = typical.labelCells + columns;
  for (const [distance, line] of above.toReversed().entries()) {
    const splits = [separator, ...SEPARATORS].map((each) => cellsOf(line, each));
    // The line just above may go on to name columns of remarks.
    const mayRunOn = distance === 0 && (separator !== ' ' || typical.note !== undefined);
    if (mayRunOn && splits[0].length > width) splits.unshift(splits[0].slice(0, width));
    // "E (meV)  J (meV)" is two labels.
    splits.push(line.trim().split(/\s{2,}/), line.trim().split(/(?<=\S)\s+(?![([\s])/));
    for (const cells of splits) while (cells.length > columns && cells.at(-1) === '') cells.pop();
    const labels = splits.find(({ length }) => length === columns || length === width)?.slice(-columns);
    // R leaves the corner out, and quotes the rest.
    const lacksCorner = line.startsWith('"') && splits[0].length === columns - 1;
    if (!labels && !lacksCorner) continue;
    const named = lacksCorner ? ['', ...splits[0]] : (labels as string[]);
    const isNumbered = columns > 1 && INDEX_LABEL.test(named[0]) && isNumbering(table.re.map((row) => row[0]));
    if (!isNumbered) return { ...table, labels };
    const rest = (rows: number[][]) => rows.map((row) => row.slice(1));
    return { ...table, re: rest(table.re), im: table.im && rest(table.im), labels: named.slice(1) };
  }
  return table;
}
