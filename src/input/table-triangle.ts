// A matrix of which only one triangle is written, so that each row is one longer or one shorter than the last.
import { InputError } from '../errors.js';
import type { Scalar } from './numbers.js';
import { checkDecimalMarks, type MarksSeen } from './table-faults.js';
import { numbersSites } from './table-layout.js';
import type { Line } from './table-lines.js';
import { type Row, rowOf, SEPARATORS, type Separator } from './table-rows.js';

export interface Triangle {
  triangle: 'upper' | 'lower';
  /** Square, with zeros in the other triangle. */
  rows: Scalar[][];
  rowLabels: string[];
  body: Line[];
}

/** The last lines tell at little cost that most tables are no triangles. */
const LINES_TRIED = 6;

export function triangleIn(lines: Line[], name: string): Triangle | undefined {
  for (const separator of SEPARATORS) {
    const lengths = rowsIn(lines.slice(-LINES_TRIED), separator).map(({ row }) => row.numbers.length);
    if (lengths.length < 2 || Math.abs(lengths[lengths.length - 1] - lengths[lengths.length - 2]) !== 1) continue;
    const found = triangleOf(rowsIn(lines, separator), lines, separator, name);
    if (found) return found;
  }
  return undefined;
}

function rowsIn(lines: Line[], separator: Separator): { line: Line; row: Row }[] {
  const all = lines.map((line) => ({ line, row: rowOf(line.content, separator) }));
  return all.filter(({ row }) => row.numbers.length > 0 && row.stray === undefined);
}

function triangleOf(
  all: { line: Line; row: Row }[],
  lines: Line[],
  separator: Separator,
  name: string,
): Triangle | undefined {
  const lengths = all.map(({ row }) => row.numbers.length);
  const step = lengths[all.length - 1] - lengths[all.length - 2];
  let first = all.length - 1;
  while (first > 0 && lengths[first] - lengths[first - 1] === step) first--;
  const isTitle = (k: number) =>
    all[k].row.isLabelled && !all[all.length - 1].row.isLabelled && /\p{L}/u.test(all[k].row.cells.join(''));
  while (first < all.length - 1 && isTitle(first)) first++;
  const found = all.slice(first);
  const size = found.length;
  const shortest = Math.min(lengths[first], lengths[all.length - 1]);
  const isNumbered = shortest === 2 && numbersSites(found.map(({ row }) => row.numbers[0].re));
  const start = lines.indexOf(found[0].line);
  const isUnbroken = found.every(({ line }, k) => lines[start + k] === line);
  const labelCount = ({ cells, labelCells }: Row) =>
    cells.slice(0, labelCells).filter((cell) => /\p{L}/u.test(cell)).length;
  if (found.some(({ row }) => labelCount(row) !== labelCount(found[0].row))) return undefined;
  const isHeading = ({ row }: { row: Row }) => {
    const values = row.numbers.map(({ re }) => re);
    return (
      row.isLabelled ||
      row.note !== undefined ||
      values.every((value) => value === size) ||
      (values.length === size && numbersSites(values))
    );
  };
  if (size < 2 || !(shortest === 1 || isNumbered) || !isUnbroken || !all.slice(0, first).every(isHeading))
    return undefined;
  // A damaged first row must not pass for a heading.
  if ((lines[start - 1]?.content.match(/\d\.\d/g)?.length ?? 0) >= size) return undefined;
  const values = found.map(({ row }) => row.numbers.slice(isNumbered ? 1 : 0));
  const where = `${name}:${found[size - 1].line.number}`;
  if (size === 2 && step < 0 && values[1][0].re === values[0][1].re) {
    const problem = 'the last row is ambiguous: it may end one triangle of the matrix, or have lost a number';
    throw new InputError(where, problem, 'Fill in both triangles');
  }
  const marks: MarksSeen = new Map();
  for (const { line, row } of found) for (const [mark, cell] of row.marks) marks.set(mark, { cell, line: line.number });
  checkDecimalMarks(marks, separator, name);
  const padding = (length: number) => Array.from({ length: size - length }, () => ({ re: 0, im: 0 }));
  return {
    triangle: step > 0 ? 'lower' : 'upper',
    rows: values.map((row) => (step > 0 ? [...row, ...padding(row.length)] : [...padding(row.length), ...row])),
    rowLabels: found.map(({ row }) => [labelIn(row), isNumbered ? row.numbers[0].re : ''].join(' ').trim()),
    body: found.map(({ line }) => line),
  };
}

/** The text before a row's numbers. */
export function labelIn({ cells, labelCells }: Row): string {
  return cells
    .slice(0, labelCells)
    .filter((cell) => /[\p{L}\d]/u.test(cell))
    .join(' ');
}
