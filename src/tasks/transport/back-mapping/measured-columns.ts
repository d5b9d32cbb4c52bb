// Which columns of a table of the conductivity are ω, Re σ and Im σ.
import { InputError } from '../../../errors.js';
import { labelOf } from '../../../input/headings.js';
import { columnName, type Reading } from '../../../input/reading.js';
import type { Table } from '../../../input/table.js';
import { shown } from '../../../input/wording.js';

const REAL_PART = /\bre(al)?\b|(σ|sigma) ?([1₁]|r\b|['′](?!['′]))/i;
const IMAGINARY_PART = /\bim(ag(inary)?)?\b|(σ|sigma) ?([2₂″]|i\b|['′]{2})/i;
/** What is tabulated in the same form, but is no part of σ. */
const OTHER_QUANTITY = /\b(phase|arg|angle|abs|magnitude|err(or)?|std|eps(ilon)?\d?|rho\d?)\b|[ερ]|\|.*\||^[nkκ]$/i;

/** The words of a label, apart: `ReSigma` and `re_sigma` are `Re Sigma` and `re sigma`. */
const wordsOf = (label: string) => label.replaceAll('_', ' ').replace(/(Re|Im|real|imag)(?=[A-Zσ]|sigma)/g, '$1 ');

/** Puts the columns in the order ω, Re σ, Im σ where their labels tell which is which. */
export function inLabelledOrder(table: Table, name: string, note: Reading['note']): Table {
  const { labels = [] } = table;
  const matching = (pattern: RegExp) => labels.flatMap((label, k) => (pattern.test(wordsOf(label)) ? k : []));
  const stranger = matching(OTHER_QUANTITY).find((column) => column > 0 || /phase|arg/i.test(labels[0]));
  if (stranger !== undefined && labels.length <= 3) {
    const problem = `a column is labelled ${shown(labels[stranger])}, which is no real or imaginary part of σ`;
    throw new InputError(name, problem, 'Give Re σ and Im σ, not a phase, an error or a permittivity');
  }
  const parts = [matching(REAL_PART), matching(IMAGINARY_PART)];
  const order = [labels.findIndex((_, k) => !parts.flat().includes(k)), ...parts.flat()];
  if (table.im || labels.length !== 3 || parts.some(({ length }) => length !== 1) || new Set(order).size < 3)
    return table;
  const [ofReal, ofImaginary] = parts
    .map(([column]) => labelOf(labels[column]).unit)
    .map((unit) => (unit?.match(/m\b/) ? unit : undefined));
  if (ofReal && ofImaginary && ofReal !== ofImaginary) {
    throw new InputError(
      name,
      `Re σ is in ${shown(ofReal)}, but Im σ in ${shown(ofImaginary)}`,
      'Give both in one unit',
    );
  }
  if (order.join() !== '0,1,2')
    note(`ω, Re σ and Im σ are ${order.map((column) => columnName(table, column)).join(', ')}`);
  return { ...table, re: table.re.map((row) => order.map((k) => row[k])), labels: order.map((k) => labels[k]) };
}
