// Rows with a slip in them, which must be refused and not skipped as titles or footnotes.
import type { Row } from './table-rows.js';

const NO_VALUE = /^(-{1,2}|\?+|\*+|#.*|n[/.]?a\.?|n\.?d\.?|null|none|missing|tbd)$/i;
const NEAR_NUMBER = /^\(?[-+]?\.?\d(?!\/)|\w\.\d|^\*+$|^#|^n\/?an?$/i;
const ROUGH_NUMBER = /^(about|approx\.?|ca?\.|[~≈<>])\s*[-+]?\.?\d/i;
/** Such as "300 K" or "7 sites". */
const COUNT_IN_TITLE = /^\d+[ -]?(K\b|\p{L}{4})/u;

export function isDamagedRow(row: Row, typical: Row): boolean {
  const { cells, numbers } = row;
  if (cells.length !== typical.cells.length) return false;
  if (numbers.length > 0 && cells.filter((cell) => NEAR_NUMBER.test(cell)).length > cells.length / 2) return true;
  const values = cells.slice(typical.labelCells, typical.labelCells + typical.numbers.length);
  if (values.some((cell) => ROUGH_NUMBER.test(cell))) return true;
  const others = values.filter((cell) => !NO_VALUE.test(cell));
  if (others.length < values.length && others.length === numbers.length) return true;
  return values.length === 1 && numbers.length === 0 && isMistyped(values[0], typical.numbers[0].re);
}

/** A cell such as 124l0, (12410) or 12410*, in a column of numbers of that size. */
function isMistyped(cell: string, usual: number): boolean {
  if (!/\d/.test(cell) || COUNT_IN_TITLE.test(cell)) return false;
  const meant = cell.replace(/^\(/, '').replace(/[lI]/g, '1').replace(/o/gi, '0');
  const ratio = Math.abs(Number.parseFloat(meant) / usual);
  return (ratio > 0.1 && ratio < 10) || /^[-+]?[\d.]+\W?$/.test(meant);
}
