import { InputError, TooLargeError } from '../errors.js';
import type { NumberArray } from './array.js';
import { decodeText, startsWith } from './decode.js';
import { LIMITS } from './limits.js';
import { outlineOfJson } from './nesting.js';
import { holdsNumbers, isNpy, readNpy } from './npy.js';
import { npyFilesIn } from './npz.js';
import { grouped, printable, shortened } from './wording.js';

export type { NumberArray } from './array.js';

/** The name of the one array in an NPY file, or in JSON that is nothing but an array. */
const LONE_ARRAY = 'array';

/** Whether the file is for `readArrays`; otherwise it is a text table. */
export function isArrayFile(bytes: Uint8Array, name: string): boolean {
  return isNpy(bytes) || startsWith(bytes, 'PK\x03\x04') || /\.(json|npy|npz)$/i.test(name);
}

/**
 * The arrays of numbers in an NPY, NPZ or JSON file, by name. In JSON, nested keys are joined by dots, `{ re, im }` is
 * one complex array and null is NaN. Whatever is not a regular array of numbers is left out.
 */
export function readArrays(bytes: Uint8Array, name: string): Map<string, NumberArray> {
  if (isNpy(bytes) || /\.npy$/i.test(name)) return new Map([[LONE_ARRAY, readNpy(bytes, name)]]);
  if (!startsWith(bytes, 'PK') && !/\.npz$/i.test(name)) return jsonArrays(decodeText(bytes, name), name);
  const arrays = new Map<string, NumberArray>();
  for (const [key, file] of npyFilesIn(bytes, name)) {
    const where = `${name}, array ${shortened(key)}`;
    if (holdsNumbers(file, where)) arrays.set(key, readNpy(file, where));
  }
  return arrays;
}

/** The text entries of an NPZ or JSON file with "unit" in their dotted names, as pairs of name and text. */
export function unitEntriesIn(bytes: Uint8Array, name: string): [string, string][] {
  if (isNpy(bytes)) return [];
  if (!startsWith(bytes, 'PK')) return jsonUnits(parsedJson(decodeText(bytes, name), name), '');
  const named = [...npyFilesIn(bytes, name)].filter(([key, file]) => /unit/i.test(key) && !holdsNumbers(file, name));
  return named.flatMap(([key, file]) => textsIn(file).map((text): [string, string] => [key, text]));
}

function jsonUnits(value: unknown, key: string): [string, string][] {
  const isUnit = /unit/i.test(key);
  if (typeof value === 'string') return isUnit ? [[key, value.slice(0, 40)]] : [];
  if (typeof value !== 'object' || value === null || key === 'job') return [];
  if (Array.isArray(value)) return isUnit ? value.slice(0, 20).flatMap((text) => jsonUnits(text, key)) : [];
  return Object.entries(value).flatMap(([child, inner]) => jsonUnits(inner, key ? `${key}.${child}` : child));
}

/** NumPy pads each text with zeros to the length in its header, at four bytes a character for the type U. */
function textsIn(file: Uint8Array): string[] {
  const start = file.indexOf(10, 10) + 1;
  const [, type, length] = /([US])(\d+)'/.exec(String.fromCharCode(...file.subarray(0, Math.min(start, 200)))) ?? [];
  const size = Number(length) * (type === 'U' ? 4 : 1) || 400;
  const data = file.subarray(start, start + 2000);
  return Array.from({ length: Math.min(20, Math.ceil(data.length / size)) }, (_, k) =>
    String.fromCharCode(...data.subarray(k * size, (k + 1) * size).filter((byte) => byte !== 0)),
  );
}

/** The array's name, with the unit of an entry such as `omega_unit` or `units.omega` that is meant for it. */
export function labelOfArray(key: string, units: [string, string][]): string {
  const stemOf = (text: string) => text.toLowerCase().replace(/units?|values?|data|[._ ]/g, '');
  const stem = stemOf(key);
  const isOwn = (other: string) => other === stem || (other.length > 3 && stem.startsWith(other));
  const own = units.filter(([entry]) => stem !== '' && isOwn(stemOf(entry)));
  return own.length === 1 ? `${key} (${own[0][1]})` : key;
}

/** Those entries as lines of a heading. */
export function headingOfUnits(units: [string, string][]): string {
  return units.map(([key, text]) => `${key.replace(/[._]|units?/gi, ' ').trim()} units: ${text}`).join('\n');
}

function jsonArrays(text: string, name: string): Map<string, NumberArray> {
  outlineOfJson(text, name);
  const arrays = new Map<string, NumberArray>();
  const collect = (value: unknown, key: string): void => {
    const array = arrayOf(value, `${name}, array ${shortened(key || LONE_ARRAY)}`);
    if (array) arrays.set(key || LONE_ARRAY, array);
    else if (typeof value === 'object' && value !== null && !Array.isArray(value) && key !== 'job') {
      for (const [child, inner] of Object.entries(value)) collect(inner, key ? `${key}.${child}` : child);
    }
    if (arrays.size <= LIMITS.arrays) return;
    const problem = `the file has more arrays than the limit of ${grouped(LIMITS.arrays)}`;
    throw new TooLargeError(name, problem, 'Save only the arrays that are needed');
  };
  collect(parsedJson(text, name), '');
  return arrays;
}

function parsedJson(text: string, name: string): unknown {
  try {
    // Python writes NaN and Infinity, which JSON does not have.
    return JSON.parse(text.replace(/\bNaN\b|-?\bInfinity\b/g, 'null'));
  } catch (error) {
    const problem = `this is not valid JSON: ${printable((error as Error).message.replace(/\s+/g, ' '))}`;
    throw new InputError(name, problem, 'Save it again as JSON, NPY or NPZ');
  }
}

function arrayOf(value: unknown, where: string): NumberArray | undefined {
  if (typeof value !== 'object' || value === null || !('re' in value && 'im' in value)) return realArrayOf(value);
  const [re, im] = [realArrayOf(value.re), realArrayOf(value.im)];
  if (!re || !im) return undefined;
  if (re.shape.join() === im.shape.join()) return { ...re, im: im.re };
  const problem = `re has the shape (${re.shape.join(', ')}) and im (${im.shape.join(', ')})`;
  throw new InputError(where, problem, 'Give both parts the same shape');
}

function realArrayOf(value: unknown): NumberArray | undefined {
  const shape: number[] = [];
  for (let first = value; Array.isArray(first); first = first[0]) shape.push(first.length);
  const values: number[] = [];
  const isRegular = (entry: unknown, axis: number): boolean => {
    if (axis < shape.length) {
      return Array.isArray(entry) && entry.length === shape[axis] && entry.every((child) => isRegular(child, axis + 1));
    }
    if (entry !== null && typeof entry !== 'number') return false;
    values.push(entry ?? Number.NaN);
    return true;
  };
  return value !== null && isRegular(value, 0) ? { shape, re: Float64Array.from(values) } : undefined;
}
