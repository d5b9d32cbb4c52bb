// Plain data ↔ frames. In a frame's text, an array stands as {"$array": [first number, shape, is complex]}.
import { isTree } from '../../job/paths.js';
import type { Frame } from './frames.js';

type Marker = [start: number, shape: number[], isComplex: boolean];

/** Numbers that are laid out already: row-major, and complex ones as (re, im) pairs. */
export class FlatArray {
  constructor(
    readonly values: Float64Array,
    readonly shape: number[],
    readonly isComplex: boolean,
  ) {}
}

/** These keys hold settings and reports, whose lists stay lists unless they are long. */
const SETTINGS = new Set(['job', 'run', 'warnings', 'sweep', 'shard']);
const LONG = 256;

const sizeOf = (shape: number[]) => shape.reduce((product, length) => product * length, 1);

/** Undefined unless the value is a rectangular array of numbers and nulls, or `{ re, im }` of two such or of two numbers. */
function flatten(value: unknown): FlatArray | undefined {
  const isComplex = isTree(value) && 're' in value && 'im' in value && Object.keys(value).length === 2;
  if (!isComplex && !Array.isArray(value)) return undefined;
  const parts = isComplex ? [value.re, value.im] : [value];
  const shape: number[] = [];
  for (let entry = parts[0]; Array.isArray(entry); entry = entry[0]) shape.push(entry.length);
  const values = new Float64Array(parts.length * sizeOf(shape));
  let place = 0;
  const fill = (entry: unknown, depth: number): boolean => {
    if (depth < shape.length) {
      return Array.isArray(entry) && entry.length === shape[depth] && entry.every((child) => fill(child, depth + 1));
    }
    if (typeof entry !== 'number' && entry !== null) return false;
    values[place] = entry ?? Number.NaN;
    place += parts.length;
    return true;
  };
  const filled = parts.every((part, offset) => {
    place = offset;
    return fill(part, 0);
  });
  return filled ? new FlatArray(values, shape, isComplex) : undefined;
}

export function frameOf(message: Record<string, unknown>): Frame {
  const arrays: Float64Array[] = [];
  let count = 0;
  const mark = (value: unknown, isSetting: boolean): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const flat = value instanceof FlatArray ? value : flatten(value);
    if (flat && (!isSetting || (flat.values.length >= LONG && Array.isArray(value)))) {
      arrays.push(flat.values);
      count += flat.values.length;
      return { [isSetting ? '$list' : '$array']: [count - flat.values.length, flat.shape, flat.isComplex] };
    }
    if (Array.isArray(value)) return value.map((item) => mark(item, isSetting));
    const entries = Object.entries(value).map(([key, item]) => [key, mark(item, isSetting || isSettings(value, key))]);
    return Object.fromEntries(entries);
  };
  // Deeper down, such a name may be the user's own, as that of an observable.
  const isSettings = (parent: object, key: string) => parent === message.value && SETTINGS.has(key);
  return { text: JSON.stringify(mark(message, false)), arrays };
}

function nested(numbers: Float64Array, [start, shape, isComplex]: Marker, nanAsNull: boolean): unknown {
  const stride = isComplex ? 2 : 1;
  const part = (first: number, depth: number): unknown => {
    if (depth === shape.length) return nanAsNull && Number.isNaN(numbers[first]) ? null : numbers[first];
    const step = stride * sizeOf(shape.slice(depth + 1));
    const list = new Array(shape[depth]);
    for (let k = 0; k < list.length; k++) list[k] = part(first + k * step, depth + 1);
    return list;
  };
  return isComplex ? { re: part(start, 0), im: part(start + 1, 0) } : part(start, 0);
}

/** `$array` becomes nested lists, `$result` the same with NaN as null, and `$flat` a view of the numbers. */
export function messageIn({ text, arrays: [numbers] }: Frame): unknown {
  const restore = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(restore);
    if (!isTree(value)) return value;
    if (value.$array ?? value.$result) return nested(numbers, (value.$array ?? value.$result) as Marker, !value.$array);
    if (!value.$flat) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, restore(item)]));
    const [start, shape, isComplex] = value.$flat as Marker;
    return numbers.subarray(start, start + sizeOf(shape) * (isComplex ? 2 : 1));
  };
  return restore(JSON.parse(text));
}
