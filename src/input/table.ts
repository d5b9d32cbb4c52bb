import { InputError, TooLargeError } from '../errors.js';
import { rowsOf } from '../math/complex-matrix.js';
import type { NumberArray } from './array.js';
import { decodeText } from './decode.js';
import { LIMITS } from './limits.js';
import { isNpy, readNpy } from './npy.js';
import { type Line, linesOf } from './table-lines.js';
import { cellsOf, type Mark, type Row, rowOf, SEPARATORS, type Separator } from './table-rows.js';
import { grouped, shown } from './wording.js';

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
const SPARE_LINES = 1000;
const SAMPLE = { lines: 200, characters: 200_000 };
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

/** 0, 1, 2, … or 1, 2, 3, … */
export function isNumbering(values: number[]): boolean {
  return (values[0] === 0 || values[0] === 1) && values.every((value, k) => value === values[0] + k);
}

function checkSize(rows: number, columns: number, name: string, mostRows: number): void {
  if (rows <= mostRows && rows * columns <= LIMITS.tableCells) return;
  const limit = rows > mostRows ? `${grouped(mostRows)} rows` : `${grouped(LIMITS.tableCells)} cells`;
  const problem = `the table has ${grouped(rows)} rows of ${grouped(columns)}, and the limit is ${limit}`;
  throw new TooLargeError(name, problem, 'Give a smaller table');
}

function textTable(text: string, name: string, mostRows: number): Table {
  // Blank rows that are full of separators count as lines.
  const all = linesOf(text, name, mostRows + Math.max(SPARE_LINES, mostRows / 2));
  const lines = all.filter(({ content }) => content !== '');
  const { separator, typical } = dialectOf(lines, name);
  const read = (line: Line) => rowOf(line.content, separator);
  const first = lines.findIndex((line) => !isHeading(read(line), typical));
  const last = lines.findLastIndex((line) => !isFootnote(read(line), typical));
  checkSize(last - first - 1, typical.numbers.length, name, mostRows);
  const body = lines.slice(first + numericHeadings(lines.slice(first, last + 1), read), last + 1);
  checkSize(body.length, typical.numbers.length, name, mostRows);

  const table: Table = { re: [], heading: '', lines: body.map(({ number }) => number) };
  const marks = new Map<Mark, { cell: string; line: number }>();
  for (const line of body) {
    const row = read(line);
    if (row.stray !== undefined || row.layout !== typical.layout) {
      throw faultIn(row, typical, `${name}:${line.number}`, isTriangle(body, read));
    }
    if (!table.im && row.numbers.some(({ im }) => im !== 0)) table.im = table.re.map((values) => values.map(() => 0));
    table.re.push(row.numbers.map(({ re }) => re));
    table.im?.push(row.numbers.map(({ im }) => im));
    for (const [mark, cell] of row.marks) if (!marks.has(mark)) marks.set(mark, { cell, line: line.number });
  }
  checkDecimalMarks(marks, separator, name);
  const above = all.slice(0, all.indexOf(body[0])).map((line) => line.text);
  return withLabels({ ...table, heading: above.join('\n') }, above.slice(-SAMPLE.lines), typical, separator);
}

/** The separator under which most lines are alike rows of numbers, and one such row. */
function dialectOf(lines: Line[], name: string): { separator: Separator; typical: Row } {
  const sample = sampleOf(lines);
  let best: { separator: Separator; typical: Row; score: number } | undefined;
  for (const separator of SEPARATORS) {
    const scores = new Map<string, number>();
    for (const { content } of sample) {
      const row = rowOf(content, separator);
      if (row.numbers.length === 0 || row.stray !== undefined) continue;
      // A lone number is a row under any separator. Between equals, a row with no label wins over a title with numbers.
      const weight = (row.numbers.length > 1 ? 1 : 1e-3) * (row.layout.includes('label') ? 1 - 1e-6 : 1);
      const score = (scores.get(row.layout) ?? 0) + weight;
      scores.set(row.layout, score);
      const isLater =
        best?.separator === separator && score === best.score && row.numbers.length >= best.typical.numbers.length;
      if (!best || score > best.score * (best.separator === separator ? 1 : 1 + 1e-5) || isLater)
        best = { separator, typical: row, score };
    }
  }
  if (best) return best;
  const line = sample.find(({ content }) => /^\W{0,9}\d/.test(content)) ?? sample[0];
  if (!line) throw new InputError(name, 'the file holds no numbers: it is empty', 'Give rows of numbers');
  const remedy = 'Give plain numbers, separated by commas, semicolons, tabs or spaces';
  throw new InputError(
    `${name}:${line.number}`,
    `no line is a row of numbers; this one is ${shown(line.text)}`,
    remedy,
  );
}

/** Lines from all through the file, and not so many as to take long. */
function sampleOf(lines: Line[]): Line[] {
  const characters = lines.reduce((sum, { content }) => sum + content.length, 0);
  const stride = Math.ceil(
    Math.max(lines.length / SAMPLE.lines, Math.min(lines.length / 3, characters / SAMPLE.characters)),
  );
  return lines.filter((_, k) => (lines.length - 1 - k) % stride === 0);
}

/** A title or a row of labels; not a first row of numbers with a slip in it. */
function isHeading(row: Row, typical: Row): boolean {
  if (row.stray === undefined && row.layout === typical.layout) return false;
  if (row.numbers.length === 0) return !isGarbled(row, typical);
  const labels = row.cells.slice(0, row.labelCells).filter((cell) => cell !== '');
  if (row.stray === undefined && labels.length === 0) return false;
  if (isNumbering(row.numbers.map(({ re }) => re)) && row.stray === undefined && row.numbers.length > 1) return true;
  if (row.stray === undefined && typical.layout.includes('label'))
    return row.numbers.length === 1 && typical.numbers.length > 3;
  return !isGarbled(row, typical);
}

function isFootnote(row: Row, typical: Row): boolean {
  if (row.numbers.length === 0) return !isGarbled(row, typical) && row.stray === undefined;
  return row.labelCells > 0 && row.stray !== undefined && !isGarbled(row, typical);
}

/** As many cells as a row has, most of which are all but numbers. */
function isGarbled(row: Row, typical: Row): boolean {
  const nearNumbers = row.cells.filter(
    (cell) => /^\(?[-+]?\.?\d|^\w\.\d|^\*+$|^#|^n\/?an?$/i.test(cell) && !/^\d+\//.test(cell),
  );
  return (
    row.cells.length === typical.cells.length && row.numbers.length > 0 && nearNumbers.length > row.cells.length / 2
  );
}

/** How many leading lines of numbers are not rows: the table's size, as Fortran programs give it, or numbered columns. */
function numericHeadings(lines: Line[], read: (line: Line) => Row): number {
  if (lines.length < 2) return 0;
  const [top, next] = [read(lines[0]), read(lines[1])];
  const values = top.numbers.map(({ re }) => re);
  if (top.stray !== undefined || top.layout === next.layout || values.length === 0) return 0;
  const size = [lines.length - 1, next.numbers.length];
  const isRegular = next.layout === read(lines[lines.length - 1]).layout;
  if (
    isRegular &&
    values.length <= 2 &&
    values.length < next.numbers.length &&
    values.every((value, k) => value === size[k])
  )
    return 1;
  const hasRowLabels = next.layout.includes('label') && values.length === next.numbers.length;
  const hasRowNumbers = values.length === next.numbers.length - 1 && next.numbers[0].re === values[0];
  const isAboveAll = top.labelCells > 0 || values.length === lines.length - 1;
  return isNumbering(values) && isAboveAll && (hasRowLabels || hasRowNumbers) ? 1 : 0;
}

function isTriangle(body: Line[], read: (line: Line) => Row): boolean {
  const lengthOf = (line: Line) => read(line).numbers.length;
  return (
    body.length > 1 &&
    (body.every((line, k) => lengthOf(line) === k + 1) || body.every((line, k) => lengthOf(line) === body.length - k))
  );
}

function faultIn(row: Row, typical: Row, where: string, isTriangular: boolean): InputError {
  if (isTriangular) {
    return new InputError(where, 'the rows are ragged: only one triangle is filled in', 'Fill in both triangles');
  }
  const label = row.cells.slice(0, row.labelCells).find((cell) => cell !== '');
  const stray = row.stray ?? (typical.layout.includes('label') && row.numbers.length > 0 ? undefined : label);
  if (stray !== undefined) {
    const remedy = /\.\.\.|…/.test(stray)
      ? 'Save the whole array, not its printed summary'
      : 'Correct it, or start a comment with #';
    return new InputError(where, `${shown(stray)} is not a number`, remedy);
  }
  const [found, wanted] = [row.numbers.length, typical.numbers.length];
  if (found === wanted) {
    const problem = 'the cells of this row are not in the same columns as those of the others';
    return new InputError(where, problem, 'Give every row the same labels and empty cells');
  }
  const problem = `the rows are ragged: this one has ${found} ${found === 1 ? 'number' : 'numbers'}, and others have ${wanted}`;
  return new InputError(where, problem, 'Give every row the same columns, with no cell left empty');
}

function checkDecimalMarks(marks: Map<Mark, { cell: string; line: number }>, separator: Separator, name: string): void {
  const [point, comma] = [marks.get('.') ?? marks.get('.?'), marks.get(',') ?? marks.get(',?')];
  const remedy = 'Use one decimal mark throughout, and no thousands separators';
  if (point && comma) {
    const problem = `${shown(comma.cell)} has a comma but ${shown(point.cell)} on line ${point.line} has a point, so the decimal mark is ambiguous`;
    throw new InputError(`${name}:${comma.line}`, problem, remedy);
  }
  // Semicolons are what the countries that write decimal commas separate cells with.
  if (comma && !marks.has(',') && separator !== ';') {
    const problem = `${shown(comma.cell)} is ambiguous: its comma may be a decimal mark or group thousands`;
    throw new InputError(`${name}:${comma.line}`, problem, 'Write decimals with a point, and no thousands separators');
  }
}

/** Adds the column labels, from the nearest line above that has one for each, and drops a column of row numbers. */
function withLabels(table: Table, above: string[], typical: Row, separator: Separator): Table {
  const columns = table.re[0].length;
  for (const line of above.toReversed()) {
    const splits = [separator, ...SEPARATORS].map((each) => cellsOf(line, each));
    // "E (meV)  J (meV)" is two labels.
    splits.push(line.trim().split(/\s{2,}/), line.trim().split(/\s+(?![([\s])/));
    for (const cells of splits) while (cells.length > columns && cells.at(-1) === '') cells.pop();
    const labels = splits
      .find(({ length }) => length === columns || length === columns + typical.labelCells)
      ?.slice(-columns);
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
