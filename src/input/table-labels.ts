// The labels of a text table's columns.
import { isRowOfUnits, labelsBetweenSpaces } from './headings.js';
import type { Dialect } from './table-layout.js';
import { cellsOf, SEPARATORS } from './table-rows.js';

/** How far above the numbers their labels may stand. */
const LABEL_LINES = 5;
const MOST_LABELLED_BY_WORDS = 40;

interface Labels {
  labels: string[];
  /** Which of the lines they were read from. */
  lines: number[];
  /** R leaves out the label of its row numbers, and quotes the rest. */
  lacksCorner?: boolean;
}

/** From the nearest line that has one for each column, or from lines such as "column 2: J (eV)". */
export function labelsAbove(above: string[], columns: number, dialect: Dialect): Labels | undefined {
  const numbered = above.map((line) => /^\s*col(?:umn|\.)?\s*(\d+)\s*[:=-]?\s*(.*)/i.exec(line));
  const lines = Array.from({ length: Math.min(columns, above.length) }, (_, k) =>
    numbered.findIndex((match) => Number(match?.[1]) === k + 1),
  );
  if (columns > 1 && lines.length === columns && !lines.includes(-1))
    return { labels: lines.map((line) => numbered[line]?.[2].trim() ?? ''), lines };
  for (let line = above.length - 1; line >= Math.max(0, above.length - LABEL_LINES); line--) {
    const labels = labelsIn(above[line], columns, dialect, line === above.length - 1);
    if (labels) {
      const names = line > 0 && isRowOfUnits(labels) && labelsIn(above[line - 1], columns, dialect, true);
      if (!names) return { labels, lines: [line] };
      return {
        labels: names.map((name, k) => `${name} (${labels[k].replace(/^[([](.*)[)\]]$/, '$1')})`),
        lines: [line - 1, line],
      };
    }
    const cells = cellsOf(above[line], dialect.separator);
    if (above[line].startsWith('"') && cells.length === columns - 1)
      return { labels: ['', ...cells], lines: [line], lacksCorner: true };
  }
  return undefined;
}

function labelsIn(
  line: string,
  columns: number,
  { separator, typical }: Dialect,
  isNearest: boolean,
): string[] | undefined {
  if (/=\s*[-+.\d]/.test(line.replace(/[([][^()[\]]{0,80}[)\]]/g, '')) && separator === ' ') return undefined;
  // A setting, such as "time unit: fs".
  if (/\w units? ?[:=] ?\S+\s*$/i.test(line)) return undefined;
  const width = typical.labelCells + columns;
  const splits = [separator, ...SEPARATORS].map((each) => cellsOf(line, each));
  // The line just above may go on to name columns of remarks.
  const mayRunOn = isNearest && (separator !== ' ' || typical.note !== undefined);
  if (mayRunOn && splits[0].length > width) splits.unshift(splits[0].slice(0, width));
  // "E (meV)  J (meV)" is two labels.
  splits.push(line.trim().split(/\s{2,}/), line.trim().split(/(?<=\S)\s+(?![([\s])/));
  if (columns <= MOST_LABELLED_BY_WORDS) splits.push(labelsBetweenSpaces(line.slice(0, 2000)));
  for (const cells of splits) while (cells.length > columns && cells.at(-1) === '') cells.pop();
  const fitting = splits.filter(({ length }) => length === columns || length === width);
  // A unit in brackets belongs to the word before it, so "omega (eV)" is not two labels.
  const isWhole = (cells: string[]) => isRowOfUnits(cells) || cells.every((cell) => !/^([([/]|in$)/.test(cell));
  return fitting.find(isWhole)?.slice(-columns);
}
