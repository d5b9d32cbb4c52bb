import { zipSync } from 'fflate';
import { RunError } from '../errors.js';
import { isTree, joinKey } from '../job/paths.js';

/** Zip without its 64-bit extension. */
const MOST_BYTES = 2 ** 32 - 2 ** 24;
const HEADER_ALIGNMENT = 64;
/** These are settings and not data: they are stored whole, as JSON text. */
const AS_JSON = new Set(['job', 'shard']);

/**
 * A result as an archive for `numpy.load`, with no pickles. Nested keys are joined by dots. Numbers are float64 and
 * `{ re, im }` is complex128; nulls, and the gaps of ragged arrays, are NaN.
 */
export function toNpz(result: object): Uint8Array {
  const files: Record<string, Uint8Array> = {};
  let bytes = 0;
  const add = (key: string, value: unknown): void => {
    if (value === undefined) return;
    const array = AS_JSON.has(key) ? undefined : npyOf(value, key === 'warnings');
    if (!array && isTree(value) && !AS_JSON.has(key)) {
      for (const [name, child] of Object.entries(value)) add(joinKey(key, name), child);
      return;
    }
    const file = array ?? textArray(JSON.stringify(value), []);
    files[`${key.replace(/[\\/\p{Cc}]/gu, '_')}.npy`] = file;
    bytes += file.length;
    if (bytes > MOST_BYTES)
      throw new RunError('The result is over the 4 GiB that an NPZ file holds. Write it as JSON.');
  };
  add('', result);
  // A null `run.converged` becomes NaN, which Python takes as true.
  if ('run' in result && isTree(result.run)) add('run.within_tolerance', result.run.converged === true);
  return zipSync(files, { level: 0 });
}

/** The value as one NPY file; undefined if it is no array of one type. */
function npyOf(value: unknown, isText: boolean): Uint8Array | undefined {
  const isComplex = isTree(value) && Object.keys(value).sort().join() === 'im,re';
  const parts = isComplex ? [value.re, value.im] : [value];
  const shape: number[] = [];
  const kinds = new Set<string>(isText ? ['string'] : []);
  const depths = new Set<number>();
  const survey = (entry: unknown, depth: number): void => {
    if (Array.isArray(entry)) {
      shape[depth] = Math.max(shape[depth] ?? 0, entry.length);
      for (const child of entry) survey(child, depth + 1);
    } else if (entry === null || entry === undefined) {
      kinds.add('null');
    } else {
      kinds.add(typeof entry);
      depths.add(depth);
    }
  };
  for (const part of parts) survey(part, 0);
  if ([...depths].some((depth) => depth !== shape.length)) return undefined;
  const isOnly = (...allowed: string[]) => [...kinds].every((kind) => allowed.includes(kind));
  if (isOnly('number', 'null') || isOnly('boolean', 'null')) return numberArray(parts, shape, kinds);
  return isOnly('string', 'null') && !isComplex ? textArray(value, shape) : undefined;
}

/** Calls `put` with each value and its place in row-major order. */
function forEachValue<Value>(nested: unknown, shape: number[], put: (value: Value, place: number) => void): void {
  const visit = (entry: unknown, depth: number, place: number): void => {
    if (Array.isArray(entry)) {
      for (let k = 0; k < entry.length; k++) visit(entry[k], depth + 1, place * shape[depth] + k);
    } else if (entry !== null && entry !== undefined) put(entry as Value, place);
  };
  visit(nested, 0, 0);
}

const sizeOf = (shape: number[]) => shape.reduce((product, length) => product * length, 1);

function numberArray(parts: unknown[], shape: number[], kinds: Set<string>): Uint8Array {
  const isBoolean = kinds.size === 1 && kinds.has('boolean') && parts.length === 1;
  const type = isBoolean ? '|b1' : parts.length === 2 ? '<c16' : '<f8';
  const { file, start } = npyFile(type, shape, isBoolean ? 1 : 8 * parts.length);
  const values = isBoolean ? file.subarray(start) : new Float64Array(file.buffer, start).fill(Number.NaN);
  parts.forEach((part, offset) => {
    forEachValue<number | boolean>(part, shape, (value, place) => {
      values[place * parts.length + offset] = Number(value);
    });
  });
  return file;
}

function textArray(texts: unknown, shape: number[]): Uint8Array {
  let width = 1;
  forEachValue<string>(texts, shape, (text) => {
    width = Math.max(width, text.length);
  });
  const { file, start } = npyFile(`<U${width}`, shape, 4 * width);
  const codes = new Uint32Array(file.buffer, start);
  forEachValue<string>(texts, shape, (text, place) => {
    let k = place * width;
    for (const character of text) codes[k++] = character.codePointAt(0) as number;
  });
  return file;
}

/** An NPY 1.0 file with its header written, and where its data start. */
function npyFile(type: string, shape: number[], bytesEach: number): { file: Uint8Array; start: number } {
  const description = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.map((n) => `${n},`).join(' ')}), }`;
  const preamble = 10;
  const start = Math.ceil((preamble + description.length + 1) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT;
  const length = start - preamble;
  const header = `\x93NUMPY\x01\x00${String.fromCharCode(length & 255, length >> 8)}${description.padEnd(length - 1)}\n`;
  const file = new Uint8Array(start + sizeOf(shape) * bytesEach);
  file.set(Array.from(header, (character) => character.charCodeAt(0)));
  return { file, start };
}
