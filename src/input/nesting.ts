import { type InputError, TooLargeError } from '../errors.js';
import { LIMITS } from './limits.js';

/** Counts the keys of JSON text, and refuses it when nested too deeply. */
export function outlineOfJson(text: string, name: string): { keys: number } {
  let [depth, keys, line, isQuoted] = [0, 0, 1, false];
  const marks = /["\\:[\]{}\n]/g;
  while (marks.test(text)) {
    const mark = text[marks.lastIndex - 1];
    if (mark === '\n') [line, isQuoted] = [line + 1, false];
    else if (mark === '"') isQuoted = !isQuoted;
    else if (mark === '\\') marks.lastIndex++;
    else if (isQuoted) continue;
    else if (mark === ':') keys++;
    else depth += mark === '[' || mark === '{' ? 1 : -1;
    if (depth > LIMITS.nesting) throw tooDeep(`${name}:${line}`);
  }
  return { keys };
}

export function tooDeep(where: string): InputError {
  const problem = `the nesting is deeper than the limit of ${LIMITS.nesting} levels`;
  return new TooLargeError(where, problem, 'Look for brackets that are never closed');
}
