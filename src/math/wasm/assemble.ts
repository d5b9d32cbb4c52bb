// WebAssembly's text format to bytes, for folded instructions only. A general assembler took a tenth of a short run;
// this one encodes each distinct instruction once. The tests hold it to the bytes that watr gives.
import { OPCODES, unsigned, VALUE_TYPES } from './opcodes.js';

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const CONTROL: Record<string, number> = { block: 0x02, loop: 0x03, br: 0x0c, br_if: 0x0d, br_table: 0x0e };
const LOCAL: Record<string, number> = { 'local.get': 0x20, 'local.set': 0x21, 'local.tee': 0x22 };
const [IF, ELSE, END, CALL, NO_RESULT, FUNCTION_TYPE] = [0x04, 0x05, 0x0b, 0x10, 0x40, 0x60];
const MOST_PAGES = 65_536;

const sized = (bytes: number[]) => unsigned(bytes.length).concat(bytes);
const listed = (items: number[][]) => unsigned(items.length).concat(...items);
const nameOf = (text: string) => sized(Array.from(text, (letter) => letter.charCodeAt(0)));
const unquoted = (word: string) => word.slice(1, -1);
const wordsOf = (token: string) => token.slice(1).trim().split(/\s+/);

/** A module of these functions, which imports `host.memory` unless `memory` is left out. Imported ones come first. */
export function assemble(text: string, memory?: { shared: boolean }): Uint8Array<ArrayBuffer> {
  const sources = text.split('(func').slice(1);
  const names = sources.map((source) => /^\s*(\$\w+)/.exec(source)?.[1]);
  const functions = sources.map((source) => assembleFunction(source, names));
  const types = new Map(functions.map(({ type }) => [type.join(), type]));
  const limits = [memory?.shared ? 3 : 1, 0, ...unsigned(MOST_PAGES)];
  const typeOf = (type: number[]) => [...types.keys()].indexOf(type.join());
  const imports = functions.flatMap(({ imported, type }) =>
    imported ? [[...imported.flatMap(nameOf), 0, typeOf(type)]] : [],
  );
  const own = functions.slice(imports.length);
  if (memory) imports.unshift([...nameOf('host'), ...nameOf('memory'), 2, ...limits]);
  const sections: [number, number[][]][] = [
    [SECTION.types, [...types.values()]],
    [SECTION.imports, imports],
    [SECTION.functions, own.map(({ type }) => [typeOf(type)])],
    [SECTION.exports, functions.flatMap(({ exported }, index) => (exported ? [[...nameOf(exported), 0, index]] : []))],
    [SECTION.code, own.map(({ code }) => sized(code))],
  ];
  return new Uint8Array(
    HEADER.concat(...sections.map(([id, items]) => (items.length > 0 ? [id].concat(sized(listed(items))) : []))),
  );
}

function indexIn(names: (string | undefined)[], name: string): number[] {
  if (!names.includes(name)) throw new Error(`${name} is not defined in this WebAssembly.`);
  return unsigned(names.indexOf(name));
}

function assembleFunction(source: string, functions: (string | undefined)[]) {
  // A token is a closing bracket, or an opening one with the words that follow it.
  const tokens = source.match(/\([^()]*|\)/g) ?? [];
  const declared: Record<string, string[][]> = { import: [], export: [], param: [], result: [], local: [] };
  let at = 0;
  for (let words = wordsOf(tokens[0] ?? ''); words[0] in declared; words = wordsOf(tokens[at])) {
    declared[words[0]].push(words.slice(1));
    at += 2;
  }
  const typesOf = (kind: string) => declared[kind].map((words) => [VALUE_TYPES[words[words.length - 1]]]);
  const locals = [...declared.param, ...declared.local].map(([name]) => name);
  const code = listed(runsOf(typesOf('local')));
  /** The innermost first. */
  const labels: string[] = [];
  const known = new Map<string, number[]>();

  const nested = (label: string) => {
    labels.unshift(label);
    instructions();
    labels.shift();
  };
  const control = (name: string, words: string[]) => {
    if (name === 'block' || name === 'loop' || name === 'then' || name === 'else') {
      code.push(...(name === 'else' ? [ELSE] : [CONTROL[name] ?? IF, NO_RESULT]));
      nested(words[0]);
      if (name in CONTROL) code.push(END);
      return;
    }
    instructions();
    const depths = words.map((word) => (word.startsWith('$') ? indexIn(labels, word) : [Number(word)]));
    if (name === 'if') code.push(END);
    else code.push(CONTROL[name], ...(name === 'br_table' ? unsigned(depths.length - 1) : []), ...depths.flat());
  };
  const encode = (name: string, words: string[]) => {
    if (name in LOCAL) return [LOCAL[name], ...indexIn(locals, words[0])];
    if (name === 'call') return [CALL, ...indexIn(functions, words[0])];
    if (name in OPCODES) return OPCODES[name](words);
    if (name in CONTROL || ['if', 'then', 'else'].includes(name)) return undefined;
    throw new Error(`The assembler does not know ${name}: add it to opcodes.ts.`);
  };
  /** Up to the closing bracket. Operands come before their instruction. */
  function instructions(): void {
    for (let token = tokens[at++]; token !== ')'; token = tokens[at++]) {
      let bytes = known.get(token);
      if (!bytes) {
        const words = wordsOf(token);
        bytes = encode(words[0], words.slice(1));
        if (!bytes) {
          control(words[0], words.slice(1));
          continue;
        }
        known.set(token, bytes);
      }
      instructions();
      for (let k = 0; k < bytes.length; k++) code.push(bytes[k]);
    }
  }

  instructions();
  code.push(END);
  const type = [FUNCTION_TYPE, ...listed(typesOf('param')), ...listed(typesOf('result'))];
  return { type, code, imported: declared.import[0]?.map(unquoted), exported: declared.export[0]?.map(unquoted)[0] };
}

/** Locals are declared as a count and a type. */
function runsOf(types: number[][]): number[][] {
  const starts = types.flatMap(([type], k) => (type === types[k - 1]?.[0] ? [] : [k]));
  return starts.map((start, run) => [...unsigned((starts[run + 1] ?? types.length) - start), ...types[start]]);
}
