import { TooLargeError } from '../errors.js';
import { LIMITS } from './limits.js';
import { plainSigns } from './numbers.js';
import { grouped } from './wording.js';

export interface Line {
  /** From 1. */
  number: number;
  /** As written, but for the sign that opens a comment line. */
  text: string;
  /** What is left without comments; empty for a comment line. */
  content: string;
}

/** A spreadsheet's #N/A and #VALUE! are faulty cells, and no comments. */
const HASH = String.raw`#(?!N\/A|VALUE!|DIV\/0!|REF!|NUM!|NAME\?)`;
const COMMENT_LINE = new RegExp(String.raw`^\s*"?(?:${HASH}|[%!@]|\/\/)[#%!]*`);
const TRAILING_COMMENT = new RegExp(String.raw`${HASH}|(?<=[\s,;])[%!]|\/\/`);
const HAS_SUBSTANCE = /[\p{L}\p{N}]|\.\.\.|…|\*\*|^\s*[-?]\s*$/u;

/** The lines that hold more than blanks, separators and rules. Refuses more than `most` before it keeps any. */
export function linesOf(text: string, name: string, most: number): Line[] {
  const source = text.replace(/\r{1,2}\n|\r/g, '\n');
  const filled = /[^\n]+/g;
  for (let count = 0; filled.test(source); count++) {
    if (count < most) continue;
    throw new TooLargeError(name, `the file has more lines than the limit of ${grouped(most)}`, 'Save fewer points');
  }
  const lines: Line[] = [];
  let [number, end] = [1, 0];
  for (const { 0: raw, index } of source.matchAll(filled)) {
    number += index - end;
    end = index + raw.length;
    if (raw.length > LIMITS.lineCharacters) {
      const problem = `the line is longer than the limit of ${grouped(LIMITS.lineCharacters)} characters`;
      throw new TooLargeError(`${name}:${number}`, problem, 'Write one row on each line');
    }
    if (HAS_SUBSTANCE.test(raw)) lines.push(lineOf(raw, number));
  }
  return lines;
}

function lineOf(raw: string, number: number): Line {
  // A typeset minus may stand apart from its number.
  const text = plainSigns(raw.replace(/\u2212\s(?=[\d.,]{1,40}(?:[\s;]|$))/g, '-'));
  const opening = COMMENT_LINE.exec(text);
  if (opening) return { number, text: text.slice(opening[0].length), content: '' };
  const comment = text.search(TRAILING_COMMENT);
  const content = comment < 0 ? text : text.slice(0, comment);
  return { number, text, content: HAS_SUBSTANCE.test(content) ? content : '' };
}
