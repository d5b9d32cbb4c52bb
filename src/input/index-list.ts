// A Hermitian matrix as rows of `i j value`.
import { InputError, TooLargeError } from '../errors.js';
import { labelOf } from './headings.js';
import { LIMITS } from './limits.js';
import type { Table } from './table.js';
import { grouped, shown } from './wording.js';

const INDEX_LABELS = [/^(i|m|row|site.?(1|i))$/i, /^(j|n|col(umn)?|site.?(2|j))$/i];
const VALUE_LABEL = /^([vjht](_?(ij|mn))?$|val|coupl|energ|hop)/i;

/** The table with the columns labelled i and j first, if it has them. */
export function byListLabels(table: Table): Table | undefined {
  const { labels = [] } = table;
  const indices = INDEX_LABELS.map((pattern) => labels.findIndex((label) => pattern.test(label)));
  const others = [...labels.keys()].filter((column) => !indices.includes(column));
  if (indices.includes(-1) || others.some((column) => /^site.?\d/i.test(labels[column]))) return undefined;
  const order = [...indices, ...others];
  const ordered = (part: number[][]) => part.map((row) => order.map((column) => row[column]));
  const list = {
    ...table,
    re: ordered(table.re),
    im: table.im && ordered(table.im),
    labels: order.map((column) => labels[column]),
  };
  return looksLikeList(list) ? list : undefined;
}

/** Three columns, or four with an imaginary part, of which two count sites. */
export function looksLikeList({ re }: Table): boolean {
  const isIndex = (value: number) => Number.isInteger(value) && value >= 0;
  return [3, 4].includes(re[0].length) && re.every(([i, j]) => isIndex(i) && isIndex(j));
}

/** An element that is not listed is the conjugate of its mirror image, or else 0. `numbers` are the sites' own. */
export function fromList(table: Table, name: string): { table: Table; numbers: number[] } {
  const first = /MatrixMarket/i.test(table.heading) ? 1 : 0;
  const rows = table.re.slice(first);
  const [real, imaginary] = valueColumns(table, name);
  const numbers = [...new Set(rows.flatMap((row) => row.slice(0, 2)))].sort((a, b) => a - b);
  checkNumbers(numbers, rows, name);
  const places = new Map(numbers.map((number, site) => [number, site]));
  const [re, im] = [0, 1].map(() => numbers.map(() => numbers.map(() => 0)));
  const listed = new Set<number>();
  rows.forEach((values, row) => {
    const [from, to] = values;
    const [i = 0, j = 0] = [places.get(from), places.get(to)];
    if (listed.has(i * numbers.length + j)) {
      throw new InputError(
        `${name}:${table.lines[row + first]}`,
        `the element ${from}, ${to} is listed twice`,
        'Keep one of them',
      );
    }
    listed.add(i * numbers.length + j);
    [re[i][j], im[i][j]] = [values[real], imaginary ? values[imaginary] : (table.im?.[row + first][real] ?? 0)];
    if (!listed.has(j * numbers.length + i)) [re[j][i], im[j][i]] = [re[i][j], 0 - im[i][j]];
  });
  const lines = numbers.map(() => table.lines[0]);
  return { table: { re, im, heading: table.heading, titles: table.heading, lines }, numbers };
}

/** The columns of the real and imaginary parts. A labelled fourth column may be something else, such as a distance. */
function valueColumns({ re, labels }: Table, name: string): number[] {
  if (re[0].length === 3) return [2];
  if (!labels) return [2, 3];
  const labelled = (pattern: RegExp) => [2, 3].filter((column) => pattern.test(labels[column]));
  const [imaginary] = labelled(/(?<![a-z])[Ii]m(ag|(?![a-z]))|IM|[a-z]Im/);
  if (imaginary) return [5 - imaginary, imaginary];
  const values = [2, 3].filter((column) => VALUE_LABEL.test(labelOf(labels[column]).quantity));
  if (values.length === 1) return values;
  const problem = `the columns are ambiguous: the element may be ${shown(labels[2])} or ${shown(labels[3])}`;
  throw new InputError(name, problem, 'Keep one of them, or label them Re and Im');
}

function checkNumbers(numbers: number[], rows: number[][], name: string): void {
  if (numbers.length > LIMITS.sites) {
    const problem = `the list has ${grouped(numbers.length)} sites, and the limit is ${grouped(LIMITS.sites)}`;
    throw new TooLargeError(name, problem, 'Use a smaller system');
  }
  const last = numbers[numbers.length - 1];
  if (rows.length > 2 && rows[0].join() === [last, last, rows.length - 1].join()) {
    const problem = 'the first row is ambiguous: it may be an element, or give the size and the number of rows';
    throw new InputError(name, problem, 'Remove it if it is the size, or else move it down');
  }
  const withEnergy = new Set(rows.filter(([i, j]) => i === j).map(([i]) => i));
  // Pigment numbers may have gaps, but then each has an energy. Counted sites must all appear.
  const start = numbers[0] < 100 ? Math.min(numbers[0], 1) : numbers[0];
  const gap = numbers.findIndex((number, site) => number !== start + site);
  if (gap < 0 || withEnergy.size === numbers.length) return;
  const problem = `as a list of i, j and value it never names site ${start + gap}, which may have energy 0 or not exist`;
  throw new InputError(name, problem, 'List the diagonal element of every site');
}
