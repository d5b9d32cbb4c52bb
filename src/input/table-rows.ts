// One line of a text table, under one guess at how its cells are separated.
import { parseReal, parseScalar, type Scalar } from './numbers.js';

/** In order of preference. A space stands for any run of blanks, with any comma or semicolon that touches it. */
export const SEPARATORS = [';', '\t', '|', ',', ' '] as const;
export type Separator = (typeof SEPARATORS)[number];

/** What a cell shows of the file's decimal mark. With a `?`, as in 12,410, the mark could be grouping thousands. */
export type Mark = '.' | ',' | '.?' | ',?';

export interface Row {
  cells: string[];
  /** The leading cells that are text or empty. */
  labelCells: number;
  isLabelled: boolean;
  numbers: Scalar[];
  /** The first text after the last number. */
  note?: string;
  /** Which cells are labels, empty or numbers: the rows of one table agree in this. */
  layout: string;
  /** The first cell among the numbers that is none. */
  stray?: string;
  /** A cell for each mark that is seen. */
  marks: Map<Mark, string>;
}

/** But for the labels 1: and 1). */
const LOOKS_LIKE_NUMBER = /^(?!\d+[:)]$)\(?[-+]?\.?\d/;
const SPACED_IMAGINARY = /(?<=[\d.]) +([+-]) +(?=[\d.,]{1,40}(?:[ed][+-]?\d{1,3})?\*?(?:im|i|j)\b)/gi;
const PADDED_IMAGINARY = /(?<=[\d.]) +(?=[+-][\d.]{1,40}(?:e[+-]?\d{1,3})?j\b)/g;

export function cellsOf(line: string, separator: Separator): string[] {
  if (!/["(]/.test(line)) {
    if (separator === ' ') return line.split(/\s+/).flatMap((cell) => cell.replace(/^[,;]|[,;]$/g, '') || []);
    return line.split(separator).map((cell) => cell.trim());
  }
  const cells = [''];
  let closer = '';
  for (const character of line) {
    const separates = separator === ' ' ? /\s/.test(character) : character === separator;
    if (closer) closer = character === closer ? '' : closer;
    else if (character === '"') closer = '"';
    else if (character === '(') closer = ')';
    else if (separates) {
      cells.push('');
      continue;
    }
    cells[cells.length - 1] += character;
  }
  const bare = separator === ' ' ? cells.flatMap((cell) => cell.replace(/^[,;]|[,;]$/g, '') || []) : cells;
  return bare.map((cell) => cell.trim().replace(/^"(.*)"$/s, (_, inner) => inner.replaceAll('""', '"').trim()));
}

export function rowOf(line: string, separator: Separator): Row {
  const cells = cellsOf(withoutBrackets(line).replace(SPACED_IMAGINARY, '$1'), separator);
  while (cells.at(-1) === '') cells.pop();
  const marks = new Map<Mark, string>();
  // Unquoted, "0,5 100,5" split at its commas would otherwise hold the number 5 100.
  const groupsBySpace = separator !== ',' || line.includes('"');
  const parsed = cells.map((cell) => numbersIn(cell, marks, groupsBySpace));
  const isData = (cell: string, k: number) => parsed[k] !== undefined || LOOKS_LIKE_NUMBER.test(cell);
  const end = cells.findLastIndex(isData) + 1;
  const labelCells = end === 0 ? cells.length : cells.findIndex(isData);
  const isLabelled = cells.slice(0, labelCells).some((cell) => cell !== '');
  const note = end === 0 ? undefined : cells.slice(end).find((cell) => cell !== '');
  const row: Row = { cells, labelCells, isLabelled, note, numbers: [], layout: '', marks };
  for (let k = labelCells; k < end; k++) {
    for (const number of parsed[k] ?? []) row.numbers.push(number);
    if (cells[k] === '') row.layout += `${row.numbers.length},`;
    else if (!parsed[k]) row.stray ??= cells[k];
  }
  // Between spaces, a title that starts with numbers must not pass for a row with a remark.
  row.layout += `${isLabelled ? 'label' : labelCells} ${row.numbers.length}${note && separator === ' ' ? ' note' : ''}`;
  return row;
}

/** What stands around a matrix that is pasted from a program: `H = [` or `array([`, and `])`. */
const ASSIGNMENT = /^\s*(?:\w+ ?= ?)?(?:[\w.]+\()?(?=\[[\s[]*[-+.\d]+[\s,])|(?<=\])\)\s*$/g;

/** A row as NumPy prints it, with brackets around it and blanks inside its complex numbers. */
function withoutBrackets(line: string): string {
  return /[[\]{}]/.test(line)
    ? line
        .replace(ASSIGNMENT, '')
        .replace(/[[\]{}]/g, ' ')
        .replace(PADDED_IMAGINARY, '')
    : line;
}

/** The cell's number; or several, where Fortran's fixed-width fields have run together as in 1.5-2.5. */
function numbersIn(cell: string, marks: Map<Mark, string>, groupsBySpace: boolean): Scalar[] | undefined {
  const { text, mark } = withDecimalPoint(groupsBySpace ? withoutSpacedGroups(cell) : cell);
  const scalar = parseScalar(text);
  if (scalar && mark && !marks.has(mark)) marks.set(mark, cell);
  if (scalar) return [scalar];
  if (!/^[-+]?\d*\.\d/.test(cell)) return undefined;
  const fields = cell.split(/(?<=\d)(?=-\d{0,20}\.)/).map(parseReal);
  return fields.includes(undefined) ? undefined : fields.map((re) => ({ re: re as number, im: 0 }));
}

function withoutSpacedGroups(cell: string): string {
  return /^[+-]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d*)?$/.test(cell) ? cell.replace(/[ '’]/g, '') : cell;
}

function withDecimalPoint(cell: string): { text: string; mark?: Mark } {
  if (!cell.includes(',')) {
    if (!cell.includes('.')) return { text: cell };
    return { text: cell, mark: /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(cell) ? '.?' : '.' };
  }
  if (cell.startsWith('(') && !/[;ij]/i.test(cell)) return { text: cell };
  if (/^[+-]?[1-9]\d{0,2}(?:,\d{3})+\.\d*$/.test(cell)) return { text: cell.replaceAll(',', ''), mark: '.' };
  if (/^[+-]?[1-9]\d{0,2}(?:\.\d{3})+,\d*$/.test(cell)) {
    return { text: cell.replaceAll('.', '').replace(',', '.'), mark: ',' };
  }
  const mark = /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell) ? ',?' : ',';
  return { text: cell.replaceAll(',', '.').replace(';', ','), mark };
}
