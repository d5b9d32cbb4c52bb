import {
  Composer,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Node,
  Parser,
} from 'yaml';
import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from './limits.js';
import { tooDeep } from './nesting.js';
import { commaInNumber, plainSigns } from './numbers.js';
import { nameSpelt } from './spelling.js';
import { grouped, shown } from './wording.js';
import { groupedNumberIn, syntaxError } from './yaml-faults.js';

export function parseYaml(text: string, name: string): { value: unknown; lineOf(key: string): number | undefined } {
  const lines = new LineCounter();
  const placeOf = (offset = 0) => `${name}:${lines.linePos(offset).line}`;
  const source = withoutJsonComments(withPlainSpacing(text));
  const composer = new Composer({ uniqueKeys: false, resolveKnownTags: false, schema: 'core', logLevel: 'silent' });
  const documents: Document.Parsed[] = [];
  for (const document of withoutStackTraces(() => [
    ...composer.compose(tokensOf(source, lines, placeOf), true, source.length),
  ])) {
    const unknownTag = document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    const [first] = document.errors;
    const fault = unknownTag && !(first?.pos[0] < unknownTag.pos[0]) ? unknownTag : first;
    if (fault) throw syntaxError(fault, source, placeOf);
    if (isScalar(document.contents) && document.contents.value === null) continue;
    if (documents.push(document) > 1) {
      throw new InputError(placeOf(document.range[0]), 'a second document starts here', 'Keep one job in a file');
    }
  }
  const root = documents[0]?.contents;
  return {
    value: plainData(root, placeOf),
    lineOf(key) {
      const offset = offsetOf(root, key.split('.'));
      return offset === undefined ? undefined : lines.linePos(offset).line;
    },
  };
}

/** A damaged file has a fault on every line, and the parser would take seconds to record a stack trace for each. */
function withoutStackTraces<T>(work: () => T): T {
  const errors = Error as { stackTraceLimit?: number };
  const limit = errors.stackTraceLimit;
  errors.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    errors.stackTraceLimit = limit;
  }
}

/** Text from a PDF or a web page is indented with no-break spaces, and old Macs end lines with CR. */
function withPlainSpacing(text: string): string {
  return text.replace(/\r\n?/g, '\n').replace(/[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/g, plainSigns);
}

/** Editors allow // comments in JSON. */
function withoutJsonComments(text: string): string {
  if (!/^\s*(\{|\/\/)/.test(text)) return text;
  return text.replace(/("(?:[^"\\\n]+|\\.)*"?)|(?<![^\s,])\/\/.*/g, (_, quoted = '') => quoted);
}

/** The parser's tokens, cut short at an error, or before deep nesting can exhaust the stack. */
function* tokensOf(source: string, lines: LineCounter, placeOf: (offset: number) => string) {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let aliases = 0;
  for (const lexeme of new Lexer().lex(source)) {
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > LIMITS.nesting + 2) throw tooDeep(placeOf(parser.offset));
    if (lexeme.startsWith('*') && ++aliases > LIMITS.yamlAliases) {
      const problem = `there are more aliases than the limit of ${grouped(LIMITS.yamlAliases)}`;
      throw new TooLargeError(placeOf(parser.offset), problem, 'Write the values out');
    }
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
  }
  yield* parser.end();
}

/** The document's value. Aliases share their anchor's value, and count in full towards the limit on a job's size. */
function plainData(root: unknown, placeOf: (offset?: number) => string): unknown {
  const anchors = new Map<string, { value: unknown; size: number }>();
  let size = 0;
  const refusal = (node: Node, problem: string, remedy: string) =>
    new InputError(placeOf(node.range?.[0]), problem, remedy);

  function read(node: unknown): unknown {
    if (!isNode(node)) return null;
    const before = size++;
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor) throw refusal(node, `the alias ${shown(node.source)} has no anchor above it`, 'Define it with &');
      size += anchor.size;
      if (size <= LIMITS.jobValues) return anchor.value;
      const problem = `the aliases expand to more than the limit of ${grouped(LIMITS.jobValues)} values`;
      throw new TooLargeError(placeOf(node.range?.[0]), problem, 'Use fewer aliases');
    }
    const doubtful = isSeq(node) && node.flow ? groupedNumberIn(node.items) : undefined;
    if (doubtful) throw commaInNumber(placeOf(doubtful.offset), doubtful.text, true);
    const value = isSeq(node) ? node.items.map(read) : isMap(node) ? mappingOf(node.items, node) : node.value;
    if (node.anchor) anchors.set(node.anchor, { value, size: size - before });
    return value;
  }

  function mappingOf(pairs: { key: unknown; value: unknown }[], mapping: Node): object {
    const entries = new Map<string, unknown>();
    for (const [index, { key, value }] of pairs.entries()) {
      if (!isScalar(key)) throw refusal(mapping, 'a key is not a plain name', 'Check the brackets and colons');
      const name = String(key.value);
      const before = pairs[index - 1]?.value;
      if (
        value === null &&
        isScalar(before) &&
        /^[+-]?[1-9]\d{0,2},\d{3}(\.\d*)?$/.test(`${before.source},${key.source}`)
      ) {
        throw commaInNumber(placeOf(key.range?.[0]), `${before.source},${key.source}`);
      }
      if (entries.has(name)) throw refusal(key, `the key ${shown(name)} is given twice`, 'Keep one of them');
      if (value === null && /^\d+(e[-+]?\d+)?$/i.test(key.source ?? '')) {
        throw refusal(
          key,
          `${shown(key.source)} stands alone after a comma`,
          'Inside { }, write decimals with a point',
        );
      }
      if (value === null && name.includes(':'))
        throw refusal(key, `${shown(name)} has no value`, 'Put a space after the colon');
      entries.set(name, read(value));
    }
    const merged = entries.has('<<') ? [entries.get('<<')].flat().reverse() : [];
    if (merged.some((base) => typeof base !== 'object' || base === null || Array.isArray(base))) {
      throw refusal(mapping, '<< is not given a mapping', 'Merge an alias of one, as in <<: *name');
    }
    entries.delete('<<');
    return Object.fromEntries([...merged.flatMap((base) => Object.entries(base as object)), ...entries]);
  }

  return read(root);
}

/** Where the longest part of the path that exists begins. A sweep's keys have dots of their own. */
function offsetOf(node: unknown, path: string[]): number | undefined {
  if (path.length === 0) return undefined;
  if (isSeq(node)) {
    const item = node.items[Number(path[0])];
    return isNode(item) ? (offsetOf(item, path.slice(1)) ?? item.range?.[0]) : undefined;
  }
  if (!isMap(node)) return undefined;
  for (let length = path.length; length > 0; length--) {
    const name = path.slice(0, length).join('.');
    const isNamed = (typed: string) => (length > 1 ? typed === name : nameSpelt(typed, [name]));
    const pair = node.items.find(({ key }) => isScalar(key) && isNamed(String(key.value)));
    if (pair && isNode(pair.key)) return offsetOf(pair.value, path.slice(length)) ?? pair.key.range?.[0];
  }
  return undefined;
}
