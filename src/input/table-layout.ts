// How a text table is separated, and which of its lines are its rows.
import { InputError } from '../errors.js';
import type { Line } from './table-lines.js';
import { type Row, rowOf, SEPARATORS, type Separator } from './table-rows.js';
import { isDamagedRow } from './table-slips.js';
import { shown } from './wording.js';

const SAMPLE = { lines: 200, characters: 200_000 };
/** A lone number is a row under any separator, so it says little. */
const LONE_NUMBER_WEIGHT = 1e-3;

export interface Dialect {
  separator: Separator;
  /** A row like most of the others. */
  typical: Row;
}

/** The separator under which the most lines are rows of one layout. */
export function dialectOf(lines: Line[], name: string): Dialect {
  const sample = sampleOf(lines);
  const candidates = SEPARATORS.flatMap((separator) => commonestRow(sample, separator) ?? []);
  const most = Math.max(...candidates.map(({ score }) => score));
  const best = candidates.find(({ score }) => score === most);
  if (best) return best;
  const line = sample.at(-1);
  if (!line) throw new InputError(name, 'the file is empty of numbers', 'Give rows of numbers');
  const [{ stray }] = SEPARATORS.map((separator) => rowOf(line.content, separator)).sort(
    (a, b) => b.numbers.length - a.numbers.length,
  );
  throw new InputError(
    `${name}:${line.number}`,
    `no line is a row of numbers: ${shown(stray ?? line.text)} is not a number`,
    'Give plain numbers, separated by commas, semicolons, tabs or spaces',
  );
}

function commonestRow(sample: Line[], separator: Separator): (Dialect & { score: number }) | undefined {
  const groups = new Map<string, Dialect & { score: number }>();
  for (const { content } of sample) {
    const row = rowOf(content, separator);
    if (row.numbers.length === 0 || row.stray !== undefined) continue;
    const group = groups.get(row.layout) ?? { separator, typical: row, score: 0 };
    group.score += row.numbers.length > 1 ? 1 : LONE_NUMBER_WEIGHT;
    groups.set(row.layout, group);
  }
  // Between equals, a row of bare numbers wins over a title that holds some, and a long row over a short one.
  return [...groups.values()].sort(
    (a, b) =>
      b.score - a.score ||
      Number(a.typical.isLabelled) - Number(b.typical.isLabelled) ||
      b.typical.numbers.length - a.typical.numbers.length,
  )[0];
}

/** Lines from all through the file, and not so many as to take long. */
function sampleOf(lines: Line[]): Line[] {
  const characters = lines.reduce((sum, { content }) => sum + content.length, 0);
  const stride = Math.ceil(
    Math.max(lines.length / SAMPLE.lines, Math.min(lines.length / 3, characters / SAMPLE.characters)),
  );
  return lines.filter((_, k) => (lines.length - 1 - k) % stride === 0);
}

/** The lines between the headings and the footnotes. Whatever could be a row with a slip in it stays, to be refused. */
export function bodyOf(lines: Line[], { separator, typical }: Dialect): Line[] {
  const read = (line: Line) => rowOf(line.content, separator);
  const first = lines.findIndex((line) => !isHeading(read(line), typical, separator));
  const last = lines.findLastIndex((line) => !isFootnote(read(line), typical));
  if (first >= last) return [lines[first]];
  const [top, next, bottom] = [first, first + 1, last].map((k) => read(lines[k]));
  const isFramed = top.stray === undefined && top.layout !== next.layout && next.layout === bottom.layout;
  const isSkipped = isFramed && (givesSize(top, next, last - first) || numbersColumns(top, next, last - first));
  return lines.slice(isSkipped ? first + 1 : first, last + 1);
}

function isHeading(row: Row, typical: Row, separator: Separator): boolean {
  if (row.stray !== undefined || row.numbers.length === 0) return !isDamagedRow(row, typical);
  if (row.layout === typical.layout) return false;
  // Such as "300 K" or "7 site model".
  const isPhrase = row.note !== undefined && separator === ' ' && /^[1-9]\d*$/.test(row.cells[0]);
  if (!row.isLabelled) return isPhrase && row.numbers.length < typical.numbers.length && !isDamagedRow(row, typical);
  if (row.numbers.length > 1 && numbersSites(row.numbers.map(({ re }) => re))) return true;
  return (row.numbers.length === 1 || !typical.isLabelled) && !isDamagedRow(row, typical);
}

function isFootnote(row: Row, typical: Row): boolean {
  if (row.numbers.length === 0) return row.isLabelled && !isDamagedRow(row, typical);
  if (row.isLabelled && /^(total|sum|mean|average)\b/i.test(row.cells[0])) return true;
  const isProse = row.stray !== undefined || (!typical.isLabelled && row.numbers.length === 1);
  return row.isLabelled && isProse && !isDamagedRow(row, typical);
}

/** Fortran programs put the number of rows, and perhaps of columns, on the first line. */
function givesSize({ numbers, isLabelled }: Row, next: Row, rows: number): boolean {
  const size = [rows, next.numbers.length];
  return !isLabelled && numbers.length < next.numbers.length && numbers.every(({ re }, k) => re === size[k]);
}

function numbersColumns(top: Row, next: Row, rows: number): boolean {
  const values = top.numbers.map(({ re }) => re);
  const isOverLabelledRows = next.isLabelled && values.length === next.numbers.length;
  const isOverNumberedRows = values.length === next.numbers.length - 1 && next.numbers[0].re === values[0];
  const leavesCorner = top.labelCells > 0 || values.length === rows;
  // pandas writes ",0" over a single column.
  const isSeveral = values.length > 1 || (top.labelCells > 0 && !top.isLabelled && values[0] === 0);
  return isSeveral && numbersSites(values) && leavesCorner && (isOverLabelledRows || isOverNumberedRows);
}

/** 0, 1, 2, … or 1, 2, 3, … */
export function isNumbering(values: number[]): boolean {
  return (values[0] === 0 || values[0] === 1) && values.every((value, k) => value === values[0] + k);
}

/** Numbers such as 601, 602, 603, 610: whole, distinct, of three digits or four, and mostly consecutive. */
export function arePigmentNumbers(values: number[]): boolean {
  if (values.length < 2 || !values.every((value) => Number.isInteger(value) && value > 100 && value < 10_000))
    return false;
  const gaps = values
    .toSorted((a, b) => a - b)
    .map((value, k, sorted) => value - sorted[k - 1])
    .slice(1);
  return !gaps.includes(0) && 2 * gaps.filter((gap) => gap === 1).length >= gaps.length;
}

export function numbersSites(values: number[]): boolean {
  return isNumbering(values) || arePigmentNumbers(values);
}
