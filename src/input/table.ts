import { InputError, TooLargeError } from '../errors.js';
import { rowsOf } from '../math/complex-matrix.js';
import type { NumberArray } from './array.js';
import { codePageError, decodeText } from './decode.js';
import { labelOf } from './headings.js';
import { LIMITS } from './limits.js';
import { isNpy, readNpy } from './npy.js';
import { checkDecimalMarks, faultIn, type MarksSeen } from './table-faults.js';
import { labelsAbove } from './table-labels.js';
import { bodyOf, type Dialect, dialectOf, isNumbering } from './table-layout.js';
import { type Line, linesOf } from './table-lines.js';
import { unitAfterRows, unitFootnotes } from './table-remarks.js';
import { rowOf } from './table-rows.js';
import { labelIn, type Triangle, triangleIn } from './table-triangle.js';
import { grouped } from './wording.js';

/** Rows of equal length, of finite numbers. */
export interface Table {
  re: number[][];
  /** Left out when every number is real. */
  im?: number[][];
  /** One for each column, from the row or comment above the numbers. */
  labels?: string[];
  /** Every title, label and comment above the numbers, and any unit given below or beside them. */
  heading: string;
  /** The same without the lines of `labels`. */
  titles: string;
  /** The text before the numbers of each row. */
  rowLabels?: string[];
  /** 1 when a first column of row numbers has been dropped. */
  skippedColumns?: number;
  /** Set when only this triangle was written. The other holds zeros. */
  triangle?: 'upper' | 'lower';
  /** The line of each row, from 1; in an NPY file, its row. */
  lines: number[];
}

export interface TableOptions {
  mostRows?: number;
  mostColumns?: number;
  /** Takes one triangle of a square, and no vectors. */
  isMatrix?: boolean;
  /** Only so many leading columns must be finite: the rest may hold NaN. */
  finiteColumns?: number;
}

/** Room for titles and comments, beyond the limit on rows. */
const SPARE_LINES = 2000;
const INDEX_LABEL = /^(|#|index|idx|row|id|no\.?|nr\.?|unnamed: 0)$/i;

/** A table of real or complex numbers, from text as people and programs save it, or from NPY. */
export function readTable(bytes: Uint8Array, name: string, options: TableOptions = {}): Table {
  const table = isNpy(bytes)
    ? tableOf(readNpy(bytes, name), name, options)
    : textTable(decodeText(bytes, name), name, options);
  return finished(table, name, options.finiteColumns);
}

/** An array of two axes as a table. */
export function tableOf(array: NumberArray, name: string, options: TableOptions): Table {
  if (array.shape.length !== 2 || array.re.length === 0) {
    throw new InputError(name, `the array has the shape (${array.shape.join(', ')})`, 'Save one of rows and columns');
  }
  checkSize(array.shape[0], array.shape[1], name, options);
  const re = rowsOf(array.re, array.shape[1]);
  return {
    re,
    im: array.im && rowsOf(array.im, array.shape[1]),
    heading: '',
    titles: '',
    lines: re.map((_, row) => row + 1),
  };
}

export function transposed({ re, im, heading, lines, rowLabels }: Table): Table {
  const turned = (part: number[][]) => part[0].map((_, column) => part.map((row) => row[column]));
  return {
    re: turned(re),
    im: im && turned(im),
    labels: rowLabels,
    heading,
    titles: heading,
    lines: re[0].map(() => lines[0]),
  };
}

/** The table checked to be finite, and real if it can be. */
export function finished<Given extends Pick<Table, 're' | 'im' | 'lines'>>(
  table: Given,
  name: string,
  finiteColumns = Infinity,
): Given & Pick<Table, 'im'> {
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

function checkSize(rows: number, columns: number, name: string, options: TableOptions): void {
  const { mostRows = LIMITS.tableRows, mostColumns = Infinity } = options;
  if (rows <= mostRows && columns <= mostColumns && rows * columns <= LIMITS.tableCells) return;
  const limit =
    rows > mostRows
      ? `${grouped(mostRows)} rows`
      : columns > mostColumns
        ? `${grouped(mostColumns)} columns`
        : `${grouped(LIMITS.tableCells)} cells`;
  const problem = `the table has ${grouped(rows)} rows of ${grouped(columns)}, and the limit is ${limit}`;
  throw new TooLargeError(name, problem, 'Give a smaller table');
}

function textTable(text: string, name: string, options: TableOptions): Table {
  const all = linesOf(text, name, (options.mostRows ?? LIMITS.tableRows) + SPARE_LINES);
  const lines = all.filter(({ content }) => content !== '');
  const triangle = options.isMatrix && lines.length <= LIMITS.sites + SPARE_LINES && triangleIn(lines, name);
  if (triangle) return triangleTable(triangle, all, name);
  const dialect = dialectOf(lines, name);
  const { separator, typical } = dialect;
  const body = bodyOf(lines, dialect);
  checkSize(body.length, typical.numbers.length, name, options);

  const table: Table = { re: [], heading: '', titles: '', lines: body.map(({ number }) => number) };
  if (typical.isLabelled) table.rowLabels = [];
  const marks: MarksSeen = new Map();
  const remarks: (string | undefined)[] = [];
  for (const line of body) {
    const row = rowOf(line.content, separator);
    if (row.stray !== undefined || row.layout !== typical.layout) {
      throw (
        codePageError(`${name}:${line.number}`, line.content) ?? faultIn(row, body, dialect, `${name}:${line.number}`)
      );
    }
    if (!table.im && row.numbers.some(({ im }) => im !== 0)) table.im = table.re.map((values) => values.map(() => 0));
    table.rowLabels?.push(labelIn(row));
    remarks.push(row.note);
    table.re.push(row.numbers.map(({ re }) => re));
    table.im?.push(row.numbers.map(({ im }) => im));
    for (const [mark, cell] of row.marks) if (!marks.has(mark)) marks.set(mark, { cell, line: line.number });
  }
  checkDecimalMarks(marks, separator, name);
  const above = all.slice(0, all.indexOf(body[0])).map((line) => line.text);
  const labelled = withLabels({ ...table, heading: above.join('\n') }, above, dialect);
  const units = [...unitAfterRows(remarks, body, name), ...unitFootnotes(all, body[body.length - 1])];
  const [heading, titles] = [labelled.heading, labelled.titles].map((text) => [text, ...units].join('\n'));
  // The rows' names may stand on their right.
  const names = new Set<string | undefined>(labelled.labels);
  if (remarks.every((remark) => names.has(remark))) labelled.rowLabels ??= remarks as string[];
  return { ...labelled, heading, titles };
}

function triangleTable({ triangle, rows, rowLabels, body }: Triangle, all: Line[], name: string): Table {
  const above = all.slice(0, all.indexOf(body[0]));
  const heading = [...above.map(({ text }) => text), ...unitFootnotes(all, body[body.length - 1])].join('\n');
  const names =
    above
      .at(-1)
      ?.content.split(/[\s,;|]+/)
      .filter((word) => /\d|^\p{Lu}$/u.test(word)) ?? [];
  if (names.length === rows.length + 1 && !/^0$/.test(names[0])) {
    const problem = `${names.length} sites are named, but the triangle has ${rows.length} rows, so it may lack its diagonal`;
    throw new InputError(name, problem, 'Give the diagonal too');
  }
  const [re, im] = (['re', 'im'] as const).map((part) => rows.map((row) => row.map((value) => value[part])));
  return {
    re,
    im,
    labels: names,
    heading,
    titles: heading,
    rowLabels,
    triangle,
    lines: body.map(({ number }) => number),
  };
}

/** Adds the column labels, from the nearest line above that has one for each, and drops a column of row numbers. */
function withLabels(table: Table, above: string[], dialect: Dialect): Table {
  const found = labelsAbove(above, table.re[0].length, dialect);
  // "originally in eV, now cm-1" is a sentence, and not a unit for each of two columns.
  const isSentence = found?.labels.some((label) => /^\s*(originally|formerly|previously|converted from) /i.test(label));
  if (!found || isSentence) return { ...table, titles: table.heading };
  const { labels, lines, lacksCorner } = found;
  // A title with as many words as there are columns passes for labels, so only lines with units are left out.
  const areRead = labels.some((label) => labelOf(label).unit !== undefined && labelOf(label).quantity.length > 0);
  const titles = above.filter((_, line) => !(areRead && lines.includes(line))).join('\n');
  const isNumbered = labels.length > 1 && INDEX_LABEL.test(labels[0]) && isNumbering(table.re.map((row) => row[0]));
  if (!isNumbered) return { ...table, titles, labels: lacksCorner ? undefined : labels };
  const rest = (rows: number[][]) => rows.map((row) => row.slice(1));
  return {
    ...table,
    re: rest(table.re),
    im: table.im && rest(table.im),
    titles,
    labels: labels.slice(1),
    skippedColumns: 1,
  };
}
