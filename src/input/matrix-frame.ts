// The site numbers and names that may stand around a matrix.
import { InputError } from '../errors.js';
import { labelOf } from './headings.js';
import { LIMITS } from './limits.js';
import type { Table } from './table.js';
import { arePigmentNumbers, isNumbering, numbersSites } from './table-layout.js';

export type Layout = 'matrix' | 'labelled' | 'list';

/** The table without a first row or column that numbers the sites, and those numbers. */
export function unframed(table: Table, name: string, layout?: Layout): { table: Table; numbers?: number[] } {
  const { re } = table;
  const [rows, columns] = [re.length, re[0].length];
  const [firstRow, firstColumn] = [re[0], re.map((row) => row[0])];
  const without = (top: number, left: number, numbers: number[]) => {
    const inner = (part: number[][]) => part.slice(top).map((row) => row.slice(left));
    const [lines, labels, rowLabels] = [table.lines.slice(top), table.labels?.slice(left), table.rowLabels?.slice(top)];
    return { table: { ...table, re: inner(re), im: table.im && inner(table.im), lines, labels, rowLabels }, numbers };
  };
  if (layout === 'matrix' || Math.min(rows, columns) < 2) return { table };
  if (rows === columns)
    return layout === 'labelled' || hasFrame(re, name) ? without(1, 1, firstRow.slice(1)) : { table };
  // A symmetric corner is rather that of a matrix that has lost its last row or column.
  const mayBeNumbered = re[0][1] !== re[1][0] || table.heading !== '';
  const isEdge = (edge: number[]) => layout === 'labelled' || (mayBeNumbered && numbersSites(edge));
  if (rows === columns + 1 && isEdge(firstRow)) return without(1, 0, firstRow);
  return columns === rows + 1 && isEdge(firstColumn) ? without(0, 1, firstColumn) : { table };
}

/** Whether the first row and column of a square table are site numbers around a corner. They could also be couplings. */
function hasFrame(re: number[][], name: string): boolean {
  const [corner, ...edge] = re[0];
  if (edge.length < 2 || edge.some((value, k) => !Number.isInteger(value) || value !== re[k + 1][0])) return false;
  const hasCorner = corner === 0 || Number.isNaN(corner);
  if (hasCorner && arePigmentNumbers(edge)) return true;
  const areConsecutive = edge.length > 2 && edge.every((value, k) => value === edge[0] + k) && edge[0] >= 0;
  const areClose = new Set(edge).size === edge.length && Math.min(...edge) > Math.max(300, Math.max(...edge) - 30);
  if (!arePigmentNumbers(edge) && !(hasCorner && (areConsecutive || areClose || standApart(edge, re)))) return false;
  throw new InputError(
    name,
    `the first row and column are ambiguous: ${edge.slice(0, 3).join(', ')}, … may number the sites, or be couplings of a further site`,
    'Give layout: labelled or layout: matrix beside file in the job',
  );
}

/** Rising numbers on quite another scale than the site energies, which couplings of a further site would hardly be. */
function standApart(edge: number[], re: number[][]): boolean {
  if (edge.some((value, k) => value <= (edge[k - 1] ?? 0))) return false;
  const energies = edge.map((_, k) => Math.abs(re[k + 1][k + 1]));
  const areFarAbove = energies.every((energy) => energy > 20 * edge[edge.length - 1]);
  return areFarAbove || energies.every((energy) => !Number.isInteger(energy) && energy < edge[0] / 5);
}

/** The names of the sites, unless they say no more than 1, 2, 3, … */
export function siteLabelsOf({ re, labels, rowLabels }: Table, numbers?: number[]): string[] | undefined {
  // Any title with as many words as there are columns would pass for their labels.
  const areNames = labels?.every(
    (label) => /\d|^\p{Lu}{1,2}$|^(donor|acceptor|bridge)/iu.test(label) && !labelOf(label).unit,
  );
  const candidates = [rowLabels, areNames ? labels : undefined, numbers?.map(String)];
  return candidates.find((names) => {
    if (names?.length !== re.length || new Set(names).size < re.length) return false;
    const counts = names.map((label) =>
      Number(/^(?:site|v|var|x|col|column|row|state)?[ _]?(\d+)[:)]?$/i.exec(label)?.[1]),
    );
    return (
      !isNumbering(counts) && names.every((label) => /[\p{L}\d]/u.test(label) && label.length <= LIMITS.labelCharacters)
    );
  });
}

/** Columns that bear the names of the rows in another order are put in theirs. */
export function inOrderOfRows(table: Table): Table {
  const { re, im, labels = [], rowLabels = [] } = table;
  const order = rowLabels.map((label) => labels.indexOf(label));
  if (order.length !== re[0].length || order.includes(-1) || new Set(order).size < order.length) return table;
  const ordered = (part: number[][]) => part.map((row) => order.map((column) => row[column]));
  return { ...table, re: ordered(re), im: im && ordered(im), labels: rowLabels };
}
