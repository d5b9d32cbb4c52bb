// Units that a text table gives below its numbers, or beside them.
import { InputError } from '../errors.js';
import type { Line } from './table-lines.js';
import { unitSpelt } from './unit-names.js';
import { shown } from './wording.js';

const GIVES_VALUE = /([=:]|\bis)\s*[-+.\d]|(^|\s)[\d.]+ ?\p{L}/u;

/** Footnotes such as "all in eV". One that gives a value, as "λ in eV: 0.01" does, speaks of that value alone. */
export function unitFootnotes(all: Line[], lastRow: Line): string[] {
  const footnotes = all.slice(all.indexOf(lastRow) + 1).map(({ text }) => text);
  return footnotes.filter((text) => /\b(in|units?)\b/i.test(text) && !GIVES_VALUE.test(text));
}

/** The unit that follows the numbers of every row, as a title. `remarks` holds each row's text after its numbers. */
export function unitAfterRows(remarks: (string | undefined)[], body: Line[], name: string): string[] {
  const units = new Map([...new Set(remarks)].slice(0, 100).map((text) => [text, unitSpelt(text ?? '', 'energy')]));
  const [unit, ...others] = new Set([...units.values()].map((each) => each?.name));
  if (others.length === 0) return unit ? [`units: ${unit}`] : [];
  // A short name may be a remark instead, as the symmetry Au is.
  const row = remarks.findIndex((text) => units.get(text) && !units.get(text)?.isShort);
  if (row < 0) return [];
  const problem = `this row ends in the unit ${shown(remarks[row])}, and not all the others do`;
  throw new InputError(
    `${name}:${body[row].number}`,
    problem,
    'Give every row in one unit, and name it in the heading',
  );
}
