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

/** What the entries of an NPZ or JSON file with "unit" in their names say, as lines of a heading. */
export function unitTextIn(bytes: Uint8Array, name: string): string {
  if (isNpy(bytes)) return '';
  if (!startsWith(bytes, 'PK')) {
    const entries = decodeText(bytes, name).matchAll(/"([^"]{0,40}units?)"\s*:\s*"([^"]{1,40})"/gi);
    return [...entries].map(([, key, text]) => `${key.replaceAll('_', ' ')}: ${text}`).join('\n');
  }
  // NumPy stores text with four bytes for each character, after a header that ends its first line.
  const textOf = (file: Uint8Array) =>
    String.fromCharCode(
      ...file
        .subarray(file.indexOf(10, 10) + 1)
        .slice(0, 400)
        .filter((byte) => byte !== 0),
    );
  const named = [...npyFilesIn(bytes, name)].filter(([key, file]) => /unit/i.test(key) && !holdsNumbers(file, name));
  return named.map(([key, file]) => `${key.replaceAll('_', ' ')}: ${textOf(file)}`).join('\n');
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
