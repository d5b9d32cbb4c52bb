import { InputError } from '../errors.js';
import { shortened, shown } from './wording.js';

export interface Scalar {
  re: number;
  im: number;
}

const LONGEST_NUMBER = 200;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const NOT_FINITE = /^[+-]?\.?(?:nan|inf|infinity)$/i;
/** Fortran drops the letter from an exponent of three digits: 1.0-100. */
const BARE_EXPONENT = /^([+-]?\d*\.\d+)([+-]\d{3})$/;
const MAGNITUDE = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[edq][+-]?\d+)?`;
const WITH_IMAGINARY_UNIT = new RegExp(
  String.raw`^(?:([+-]?${MAGNITUDE})(?=[+-]))?([+-]{0,2})(${MAGNITUDE})\*?(?:im|i|j)$`,
  'i',
);

/** The minus signs, dashes, spaces and full-width characters of typeset text, as their ASCII forms. */
export function plainSigns(text: string): string {
  return text
    .replace(/[\u2010-\u2014\u2212\ufe63]/g, '-')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' ')
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, '');
}

/** A real number as C, Fortran or Mathematica writes it; undefined for anything else. It may be NaN or infinite. */
export function parseReal(text: string): number | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  if (PLAIN.test(text)) return Number(text);
  if (NOT_FINITE.test(text)) return /nan/i.test(text) ? Number.NaN : (text[0] === '-' ? -1 : 1) * Infinity;
  const respelt = text.replace(/[dq]|\*\^/i, 'e').replace(BARE_EXPONENT, '$1e$2');
  return PLAIN.test(respelt) ? Number(respelt) : undefined;
}

/** A real number, or a complex one: (1+2j) from NumPy, 1 + 2im from Julia, 1+2i from MATLAB, (1,2) from Fortran. */
export function parseScalar(text: string): Scalar | undefined {
  const real = parseReal(text);
  if (real !== undefined) return { re: real, im: 0 };
  if (text.length > LONGEST_NUMBER) return undefined;
  const bracketed = text.startsWith('(') && text.endsWith(')');
  const inner = (bracketed ? text.slice(1, -1) : text).trim().replace(/ *([+,*-]) */g, '$1');
  if (bracketed) {
    // One real in brackets is left alone: a spreadsheet means a negative number by it.
    const [re, im, ...more] = inner.split(',').map(parseReal);
    if (re !== undefined && im !== undefined && more.length === 0) return { re, im };
  }
  const match = WITH_IMAGINARY_UNIT.exec(inner);
  if (!match) return undefined;
  const [, re = '0', signs, im] = match;
  // Older NumPy writes a negative imaginary part as 1+-2j.
  if (signs.length === 2 && signs !== '+-') return undefined;
  return { re: parseReal(re) as number, im: (signs.endsWith('-') ? -1 : 1) * (parseReal(im) as number) + 0 };
}

/** A number that a job gives as text. A decimal comma is taken, unless it could be grouping thousands, as in 1,000. */
export function parseJobNumber(text: string): Scalar | undefined {
  const plain = plainSigns(text).trim();
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(plain)) return undefined;
  if (/^[+-]?\d{1,3}(?:_\d{3})+(?:\.\d*)?$/.test(plain)) return parseScalar(plain.replaceAll('_', ''));
  return parseScalar(plain) ?? (plain.startsWith('(') ? undefined : parseScalar(plain.replace(',', '.')));
}

/** The error for a number such as 1,000, with each way to read it. */
export function commaInNumber(where: string, text: string, isInList = false): InputError {
  const readings = [
    `group thousands (${shortened(text.replaceAll(',', ''))})`,
    ...(/^[^,.]*,[^,.]*$/.test(text) ? [`be a decimal mark (${shortened(text.replace(',', '.'))})`] : []),
    ...(isInList ? ['separate two numbers'] : []),
  ];
  const remedy = `Write it without a comma${isInList ? ', or put a space after a comma between numbers' : ''}`;
  return new InputError(where, `the comma in ${shown(text)} may ${readings.join(' or ')}`, remedy);
}
