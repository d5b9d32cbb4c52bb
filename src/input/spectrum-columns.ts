// Which column of a table is the frequency, and what the others hold.
import { InputError } from '../errors.js';
import { labelOf } from './headings.js';
import { ambiguousColumns, columnName, type Reading } from './reading.js';
import type { Table } from './table.js';
import { isNumbering } from './table-layout.js';

const OMEGA = '(?:omega|ω|w|nu|ν|freq[a-z]*)';
const OVER_OMEGA = `(?: ?/ ?|[_ ]?(?:over|by|per|div(?:ided[_ ]by)?)[_ ]?)${OMEGA}`;
const DENSITY = '(?:j|j_?w|j_?omega|sd|spd|spec[a-z]*[ _.-]*dens[a-z]*|density)';
export const FREQUENCY = new RegExp(`(?<!\\p{L})(?:${OMEGA}|wave ?numbers?|xaxis)(?![\\p{L})])`, 'iu');
export const DENSITY_SUBJECT = /(?<!\p{L})(J|yaxis)(?!\p{L})|[Dd]ensity/u;
export const HUANG_RHYS = /huang|rhys|\bHRF?\b/i;
export const DENSITY_OVER_OMEGA = new RegExp(`(?<!\\p{L})J(?:\\(\\p{L}+\\))?${OVER_OMEGA}(?!\\p{L})`, 'iu');

/** The first pattern that a label's quantity matches tells what its column holds. */
const CONTENTS = {
  uncertainties: /(^|[ _])(err(or)?|std(ev)?|sigma|σ|sem|uncertainty)($|[ _])/i,
  'J/omega^2': new RegExp(`^${DENSITY}${OVER_OMEGA}(\\^?2|_?sq\\w*)$`, 'i'),
  'J/omega': new RegExp(`^${DENSITY}${OVER_OMEGA}$`, 'i'),
  'another function of J': new RegExp(
    `^(.*[*·]|\\d|(${OMEGA}\\^?\\d?|pi|π|log\\d*|ln) ?)j$|^j[ _]?([*·/^]|coth|norm|over|times)`,
    'i',
  ),
  J: new RegExp(`^${DENSITY}(?!\\p{L})`, 'iu'),
  'another function of S': /^(s|hrf?) ?[*·×/^]|[*·×] ?s$|^√/i,
  'Huang–Rhys factors': /huang|rhys|^(hr(f|factors?)?|s[ijkn]?)(?!\p{L})/iu,
  'reorganization energies': /^((e|energy)?[_ ]?reorg|(lambda|lamb?|λ|e_?r)(?!\p{L}))/iu,
  'a correlation function': /^(C|[Cc]orr\w*|[Aa]cf)$/,
  'displacements or couplings': /^(displ|shift|coupling|(d|delta|Δ|g|c|kappa|κ)(_\w)?$)/i,
  'damping rates': /^(damp|width|fwhm|gamma|γ)/i,
  frequency: new RegExp(
    `^((hbar|ħ|h)[ _*]?|(angular|mode|vib\\w*)[ _])?(${OMEGA}|wave ?numbers?|wn|energy|e|f)(?!\\p{L})`,
    'iu',
  ),
  'row numbers': /^(#|i|k|n|no\.?|nr\.?|index|idx|id|row|mode)$/i,
};

export type Content = keyof typeof CONTENTS;

export function contentsOf({ re, labels }: Table): (Content | undefined)[] {
  const names = Object.keys(CONTENTS) as Content[];
  const contents = re[0].map((_, column) => {
    const { quantity } = labelOf(labels?.[column] ?? '');
    const content = names.find((name) => CONTENTS[name].test(quantity));
    return content === 'row numbers' && !isNumbering(re.map((row) => row[column])) ? undefined : content;
  });
  if (contents.includes('frequency')) return contents;
  // These may be the words of a title, such as "Spectral density, FMO" or "Exciton coupling".
  const rises = (column: number) => re.every((row, k) => k === 0 || row[column] > re[k - 1][column]);
  const firstIsFrequency = contents[0] !== 'row numbers' && rises(0) && !(contents.length > 1 && rises(1));
  const isCommonWord = (column: number) => /^(coupling|damping|shift|width)$/i.test(labels?.[column] ?? '');
  return contents.map((content, column) =>
    (column === 0 && firstIsFrequency) || isCommonWord(column) ? undefined : content,
  );
}

function areProportional({ re }: Table, first: number, second: number): boolean {
  const last = re.reduce((most, row) => (Math.abs(row[first]) > Math.abs(most[first]) ? row : most));
  const ratio = last[second] / last[first];
  return re.every((row) => Math.abs(row[second] - ratio * row[first]) <= 2e-3 * Math.abs(last[second]));
}

/**
 * The column of frequencies, and the one that holds the first of `wanted` that any does. Where labels do not tell, they
 * are the first two.
 */
export function frequencyAnd(wanted: Content[], table: Table, reading: Reading): [number, number] {
  const contents = contentsOf(table);
  const holding = (content: Content | undefined) => [...contents.keys()].filter((k) => contents[k] === content);
  const unknown = holding(undefined);
  const labelled = wanted.map(holding).find(({ length }) => length > 0);
  const [frequency = unknown.shift(), ...others] = holding('frequency');
  const stranger = others.find((other) => !areProportional(table, frequency ?? 0, other));
  if (frequency === undefined || (!labelled && unknown.length === 0)) throw missingColumn(wanted[0], table, reading);
  if (stranger !== undefined) throw ambiguousColumns(table, [frequency, stranger], 'the frequency', reading);
  if (labelled) return [frequency, plainest(labelled, wanted[0], table, reading)];
  const [value, next] = unknown;
  if (value < frequency)
    throw ambiguousColumns(table, [value, frequency], 'the frequency, which is labelled second,', reading);
  const [label, nextLabel] = [value, next].map((column) => table.labels?.[column] ?? '');
  if (contents[frequency] !== undefined) {
    // A program's table of modes has many columns that could pass for S, such as intensities and displacements.
    if (wanted.includes('Huang–Rhys factors') && label !== '') throw missingColumn(wanted[0], table, reading);
    const areSeries = /\d/.test(label) && label.replace(/\d+/, '') === nextLabel.replace(/\d+/, '');
    if (areSeries) throw ambiguousColumns(table, unknown, wanted[0], reading);
  }
  if (next === undefined) return [frequency, value];
  if (contents[frequency] === undefined && isNumbering(table.re.map((row) => row[frequency]))) {
    const secondRises = table.re.every((row, k) => k === 0 || row[value] > table.re[k - 1][value]);
    if (secondRises || wanted[0] !== 'J') throw ambiguousColumns(table, [frequency, value], 'the frequency', reading);
  }
  if (areProportional(table, frequency, value) || wanted[0] !== 'J')
    throw ambiguousColumns(table, unknown, wanted[0], reading);
  return [frequency, value];
}

/** `J` rather than `J_fit`, and either of `J (eV)` and `J (meV)`. */
function plainest(columns: number[], what: string, table: Table, reading: Reading): number {
  const bare = columns.filter((column) => /^\p{L}+$/u.test(labelOf(table.labels?.[column] ?? '').quantity));
  const [first, ...others] = bare.length > 0 ? bare : columns;
  const unitOf = (column: number) => labelOf(table.labels?.[column] ?? '').unit;
  if (others.every((other) => unitOf(other) !== unitOf(first) && areProportional(table, first, other))) return first;
  throw ambiguousColumns(table, [first, ...others], what, reading);
}

function missingColumn(wanted: Content, table: Table, { name }: Reading): InputError {
  const contents = contentsOf(table);
  if (contents.length < 2)
    return new InputError(name, 'the table has one column', `Give two, the frequency and ${wanted}`);
  const held = contents
    .slice(0, 6)
    .map((content, column) => `${columnName(table, column)} holds ${content ?? 'numbers'}`);
  const areModes = contents.some(
    (content) => content === 'Huang–Rhys factors' || content === 'reorganization energies',
  );
  const remedy =
    wanted === 'J' && areModes
      ? 'For a list of modes, give type: modes and a damping'
      : wanted !== 'J' && contents.includes('J')
        ? 'For a spectral density, give type: table'
        : 'Convert the numbers, or give columns beside file in the job if the labels mislead';
  return new InputError(name, `a frequency and ${wanted} are needed, but ${held.join(' and ')}`, remedy);
}
