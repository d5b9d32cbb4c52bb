import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from './limits.js';
import { outlineOfJson } from './nesting.js';
import { grouped } from './wording.js';

/** Finding a line in JSON takes the YAML parser, which on more characters than this would hold an error up. */
const LONGEST_SEARCHED = 100_000;

interface JobText {
  /** The job as plain data, not yet validated. */
  value: unknown;
  /** The line, from 1, of a dotted key such as an `InputError`'s `where`, or else of the nearest key above it. */
  lineOf(key: string): Promise<number | undefined>;
}

/** Parses a job in YAML or JSON. Syntax errors have `name:line` as their `where`. */
export async function parseJobText(text: string, name: string): Promise<JobText> {
  const parseYaml = async () => (await import('./yaml.js')).parseYaml(text, name);
  const lineInJson = async (key: string) =>
    text.length > LONGEST_SEARCHED ? undefined : (await parseYaml().catch(() => undefined))?.lineOf(key);
  if (!/\S/.test(text)) throw new InputError(name, 'the file is empty', 'Start from one that `webheom example` lists');
  let jsonFault = '';
  if (/^\s*[{[]/.test(text)) {
    const { keys } = outlineOfJson(text, name);
    try {
      const value: unknown = JSON.parse(text);
      // JSON.parse keeps the last of two equal keys without a word, where the YAML parser objects.
      if (keys === keysIn(value)) return { value, lineOf: lineInJson };
      jsonFault = ' (a key is given twice)';
    } catch {
      jsonFault = ' (it is not valid JSON)';
    }
  }
  if (text.length <= LIMITS.yamlCharacters) {
    const yaml = await parseYaml();
    return { value: yaml.value, lineOf: async (key) => yaml.lineOf(key) };
  }
  throw new TooLargeError(
    name,
    `the job has ${grouped(text.length)} characters, and the limit for YAML is ${grouped(LIMITS.yamlCharacters)}${jsonFault}`,
    'Move large matrices to files of their own, named as { file: PATH }',
  );
}

function keysIn(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const children = Array.isArray(value) ? value : Object.values(value);
  return children.reduce((sum: number, child) => sum + keysIn(child), Array.isArray(value) ? 0 : children.length);
}
