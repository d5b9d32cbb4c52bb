/** Plain data as JSON text with its typed arrays set apart, and back, to the bit. */

export const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  BigInt64Array,
  BigUint64Array,
};

export type ArrayType = keyof typeof ARRAY_TYPES;
export type TypedArray = InstanceType<(typeof ARRAY_TYPES)[ArrayType]>;

export interface Encoded {
  /** What JSON lacks is written {"$": "NaN"}, {"$": "-0"}, {"$": "undefined"}, or {"$": position in `arrays`}. */
  json: string;
  arrays: TypedArray[];
}

/** Above this an array is held and not copied, since a hierarchy's state may fill most of the memory. */
const COPY_BYTES = 32 * 2 ** 20;

const detached = (array: TypedArray) => (array.byteLength > COPY_BYTES ? array : array.slice());

export function arrayTypeOf(array: TypedArray): ArrayType {
  return array[Symbol.toStringTag];
}

export function encode(data: unknown): Encoded {
  const arrays: TypedArray[] = [];
  const mark = (value: unknown): unknown => {
    if (typeof value === 'number') {
      if (Object.is(value, -0)) return { $: '-0' };
      return Number.isFinite(value) ? value : { $: String(value) };
    }
    if (value === undefined) return { $: 'undefined' };
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return Array.from(value, mark);
    if (ArrayBuffer.isView(value)) return { $: arrays.push(detached(value as TypedArray)) - 1 };
    if (value instanceof Map || value instanceof Set) throw new TypeError('A checkpoint holds only plain data');
    // A key that starts with $ gets another, so that none is taken for a mark.
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key.replace(/^\$/, '$$$$'), mark(item)]));
  };
  return { json: JSON.stringify(mark(data)), arrays };
}

export function decode({ json, arrays }: Encoded): unknown {
  const restore = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(restore);
    if (!('$' in value)) {
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key.replace(/^\$/, ''), restore(item)]));
    }
    if (typeof value.$ === 'number') return detached(arrays[value.$]);
    return value.$ === 'undefined' ? undefined : Number(value.$);
  };
  return restore(JSON.parse(json));
}

export function byteLengthOf({ json, arrays }: Encoded): number {
  return arrays.reduce((sum, array) => sum + array.byteLength, json.length);
}
