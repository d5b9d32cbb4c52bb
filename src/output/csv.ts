import Papa from 'papaparse';
import type { EnsembleResult } from '../run/ensemble/result.js';
import type { Result } from '../run/result.js';
import type { ResultView } from './view-for.js';

/** The result's main table: a row of names, then numbers to their last bit. An empty cell has no value. */
export function* csvLines(result: Result | EnsembleResult, view: ResultView): Generator<string> {
  const columns = view.table(result);
  // A name can come from the job, and a spreadsheet would run one that starts like a formula.
  yield `${Papa.unparse([columns.map(({ name }) => name)], { escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ })}\n`;
  const rows = columns.reduce((most, { values }) => Math.max(most, values.length), 0);
  for (let row = 0; row < rows; row++) yield `${columns.map(({ values }) => values[row] ?? '').join(',')}\n`;
}
