// Reads and changes single keys in a job's text, and leaves its comments and layout alone.
import { Document, isAlias, isCollection, isMap, isNode, isScalar, parseDocument, visit } from 'yaml';
import { isTree, type Tree } from '../../job/paths.js';
import { toJson } from '../../output/json.js';

/** A longer text would take the YAML parser a noticeable time on each keystroke. */
const MOST_CHARACTERS = 60_000;

/** The job as plain data; undefined while the text is not a mapping that the form can work on. */
export function outlineOf(text: string): Tree | undefined {
  if (text.length > MOST_CHARACTERS) return undefined;
  try {
    const document = parseDocument(text, { logLevel: 'silent' });
    const value: unknown = document.errors.length === 0 && document.toJS();
    return isTree(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function written(document: Document): string {
  const text = document.toString({ lineWidth: 0 });
  // Lists are written [1, 2] and mappings { a: 1 }. Quoted text and comments are passed over.
  return text.replace(/("(?:\\.|[^"\\])*"|'[^'\n]*'|#.*)|(?<=\[) |(?<=\S) (?=\])/g, (_, kept = '') => kept);
}

function inFlowStyle(document: Document, value: unknown): unknown {
  const node = document.createNode(value);
  visit(node, {
    Collection(_, collection) {
      collection.flow = true;
    },
  });
  return node;
}

/** Sets a key, making its parents as needed, or removes it along with a top-level parent that it leaves empty. */
function change(document: Document, path: string[], value: unknown): void {
  // What is changed through an alias gets a copy of its own.
  for (let length = 1; length < path.length; length++) {
    const node = document.getIn(path.slice(0, length), true);
    if (isAlias(node)) document.setIn(path.slice(0, length), inFlowStyle(document, node.toJS(document)));
  }
  const known = path.findIndex((_, k) => !isCollection(document.getIn(path.slice(0, k + 1), true)));
  const depth = known < 0 ? path.length : known + 1;
  if (value !== undefined) {
    const nested = path.slice(depth).reduceRight((inner, name) => ({ [name]: inner }), value);
    document.setIn(path.slice(0, depth), inFlowStyle(document, nested));
  } else if (depth === path.length) {
    document.deleteIn(path);
    const parent = document.get(path[0], true);
    if (isMap(parent) && parent.items.length === 0) document.delete(path[0]);
  }
}

/** The text with a dotted key set to `value`, or without the key if that is undefined. */
export function withKey(text: string, key: string, value: unknown): string {
  const path = key.split('.');
  const document = parseDocument(text, { logLevel: 'silent' });
  const old = document.getIn(path, true);
  if (isScalar(old) && old.range && old.value !== null && ['number', 'boolean'].includes(typeof value)) {
    return text.slice(0, old.range[0]) + String(value) + text.slice(old.range[1]);
  }
  const root = document.contents;
  const pairOf = () => (isMap(root) ? root.items.find((pair) => String(pair.key) === path[0]) : undefined);
  const before = pairOf();
  const span = before && isNode(before.value) ? [before.key.range[0], before.value.range[1]] : undefined;
  change(document, path, value);
  if (/^\s*\{\s*"/.test(text)) return toJson(document.toJS());
  if (!isMap(root) || root.flow || /[&*]\w/.test(text)) return written(document);
  // Only the top-level entry is written anew.
  const after = pairOf();
  if (after && isCollection(after.value)) after.value.comment = null;
  const entry = after ? written(new Document({ [path[0]]: after.value })) : '';
  if (!span) return `${text.replace(/\n*$/, '\n')}${entry}`;
  const [head, tail] = [text.slice(0, span[0]), text.slice(span[1])];
  if (text[span[1] - 1] === '\n') return head + entry + tail;
  return entry ? head + entry.trimEnd() + tail : head + tail.replace(/^.*\n?/, '');
}
