// The inverse of npz.ts.
import { InputError } from '../errors.js';
import { headerOf, holdsNumbers, readNpy } from '../input/npy.js';
import { npyFilesIn } from '../input/npz.js';
import { shortened } from '../input/wording.js';
import { isTree, type Tree, valueAt, withValue } from '../job/paths.js';
import { finiteOrNull } from '../math/vector.js';
import { GRID } from '../run/ensemble/stack.js';

/** Keys under which users choose the names, which may hold dots themselves. */
const NAMED = /^(axes|(?:standard_error\.)?observables)\.(.+)$/s;
const MOST_EMPTY_LISTS = 1e6;

function nested<Value>(entryAt: (place: number) => Value, [length, ...rest]: number[], place = 0): unknown {
  if (length === undefined) return entryAt(place);
  return Array.from({ length }, (_, k) => nested(entryAt, rest, place * length + k));
}

function textsOf(file: Uint8Array, where: string): unknown {
  const { type, shape, start } = headerOf(file, where);
  const width = Number(/^<U(\d+)$/.exec(type)?.[1]);
  if (4 * width * shape.reduce((count, length) => count * length, 1) !== file.length - start) {
    throw new InputError(where, 'this is no array of numbers or of text', 'Give a result as webheom wrote it');
  }
  const codes = new Uint32Array(Uint8Array.from(file.subarray(start)).buffer);
  const textAt = (place: number) =>
    Array.from(codes.subarray(place * width, (place + 1) * width), (code) =>
      code ? String.fromCodePoint(code) : '',
    ).join('');
  if (shape.length > 0) return nested(textAt, shape);
  // What is no array of one type was stored as JSON text.
  const text = textAt(0);
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

function valueIn(file: Uint8Array, where: string): unknown {
  const { type, shape: lengths } = headerOf(file, where);
  // An axis of length 0 leaves the others unchecked by the size of the file.
  if (lengths.includes(0) && lengths.reduce((count, length) => count * (length || 1), 1) > MOST_EMPTY_LISTS) return [];
  if (!holdsNumbers(file, where)) return textsOf(file, where);
  const { shape, re, im } = readNpy(file, where);
  const listed = (values: Float64Array) =>
    nested((place) => (type.endsWith('b1') ? values[place] !== 0 : finiteOrNull(values[place])), shape);
  return im ? { re: listed(re), im: listed(im) } : listed(re);
}

const isBlank = (value: unknown): boolean => (Array.isArray(value) ? value.every(isBlank) : value === null);

/**
 * One point's array, without the nulls that filled it up to the shape of the largest. An axis of one of the point's
 * grids is as long as that grid; any other ends with its last value.
 */
function unpadded(array: unknown, grids: Map<number, number>): unknown {
  const lengths: number[] = [];
  const measure = (value: unknown, axis: number): void => {
    if (!Array.isArray(value)) return;
    const filled = value.findLastIndex((entry) => !isBlank(entry)) + 1;
    lengths[axis] = Math.max(lengths[axis] ?? 0, filled, grids.get(value.length) ?? 0);
    for (const entry of value) measure(entry, axis + 1);
  };
  const cut = (value: unknown, axis: number): unknown =>
    Array.isArray(value) ? value.slice(0, lengths[axis]).map((entry) => cut(entry, axis + 1)) : value;
  measure(array, 0);
  return cut(array, 0);
}

/** Undoes the padding of a sweep whose points differ in their times, or in their sites. */
function trimPoints(entries: Map<string, unknown>): void {
  const [shape, shared] = [entries.get('sweep.shape'), entries.get('sweep.shared')];
  if (!Array.isArray(shape) || !Array.isArray(shared)) return;
  const at = (array: unknown, positions: number[]) =>
    positions.reduce((rows, position) => (rows as unknown[] | undefined)?.[position], array);
  const gridsAt = (positions: number[]) =>
    new Map(
      [...entries].flatMap(([key, value]): [number, number][] => {
        const grid = GRID.test(key) && (shared.includes(key) ? value : at(value, positions));
        return Array.isArray(grid) ? [[grid.length, grid.filter((entry) => entry !== null).length]] : [];
      }),
    );
  const trim = (value: unknown, positions: number[]): unknown => {
    if (isTree(value))
      return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, trim(part, positions)]));
    if (!Array.isArray(value)) return value;
    if (positions.length === shape.length) return unpadded(value, gridsAt(positions));
    return value.map((entry, position) => trim(entry, [...positions, position]));
  };
  const stacked = [...entries].filter(
    ([key]) => !/^(job|warnings|run|axes|sweep)\b/.test(key) && !shared.includes(key),
  );
  for (const [key, value] of stacked.map(([key, value]) => [key, trim(value, [])] as const)) entries.set(key, value);
}

/** The data of a result that `toNpz` wrote. */
export function fromNpz(bytes: Uint8Array, name: string): Tree {
  const files = [...npyFilesIn(bytes, name)];
  const entries = new Map(files.map(([key, file]) => [key, valueIn(file, `${name}, array ${shortened(key)}`)]));
  // The archive alone has this, since its `converged` cannot be null.
  entries.delete('run.within_tolerance');
  trimPoints(entries);
  let result: Tree = {};
  for (const [key, value] of entries) {
    const [, parent, own] = NAMED.exec(key) ?? [];
    const siblings = parent ? (valueAt(result, parent) as Tree | undefined) : undefined;
    result = parent ? withValue(result, parent, { ...siblings, [own]: value }) : withValue(result, key, value);
  }
  return result;
}
