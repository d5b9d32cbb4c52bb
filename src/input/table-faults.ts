import { InputError } from '../errors.js';
import type { Dialect } from './table-layout.js';
import type { Line } from './table-lines.js';
import { type Mark, type Row, rowOf, type Separator } from './table-rows.js';
import { shown } from './wording.js';

/** Why a row of `body` is not like the typical one. */
export function faultIn(row: Row, body: Line[], { separator, typical }: Dialect, where: string): InputError {
  if (row.stray === undefined && isTriangle(body, separator)) {
    return new InputError(where, 'the rows are ragged: only one triangle is filled in', 'Fill in both triangles');
  }
  const [found, wanted] = [row.numbers.length, typical.numbers.length];
  const extraLabel = row.cells.slice(typical.labelCells, row.labelCells).find((cell) => cell !== '');
  const stray = row.stray ?? extraLabel ?? row.note ?? (found === 0 ? row.cells[0] : undefined);
  if (stray) {
    const isElided = /\.\.\.|…/.test(stray);
    const remedy = isElided ? 'Save the whole array, not its printed summary' : 'Correct it, or start a comment with #';
    return new InputError(where, `${shown(stray)} is not a number`, remedy);
  }
  if (found === wanted) {
    const problem = 'the cells of this row are not in the same columns as those of the others';
    return new InputError(where, problem, 'Give every row the same labels and empty cells');
  }
  const problem = `the rows are ragged: this one has ${found} ${found === 1 ? 'number' : 'numbers'}, and others have ${wanted}`;
  return new InputError(where, problem, 'Give every row the same columns, with no cell left empty');
}

/** Each row is one longer than the last, or each is one shorter, as far as a corner. */
function isTriangle(body: Line[], separator: Separator): boolean {
  const lengthOf = ({ content }: Line) => rowOf(content, separator).numbers.length;
  const [first, last] = [lengthOf(body[0]), lengthOf(body[body.length - 1])];
  const step = Math.sign(last - first);
  const reachesCorner = Math.min(first, last) <= (body.length > 2 ? 2 : 1);
  return step !== 0 && reachesCorner && body.every((line, k) => lengthOf(line) === first + step * k);
}

/** The first cell to show each decimal mark. */
export type MarksSeen = Map<Mark, { cell: string; line: number }>;

export function checkDecimalMarks(marks: MarksSeen, separator: Separator, name: string): void {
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
