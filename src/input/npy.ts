import { InputError } from '../errors.js';
import type { NumberArray } from './array.js';
import { checkFileSize, startsWith } from './decode.js';
import { LIMITS } from './limits.js';
import { shown } from './wording.js';

const LONGEST_HEADER = 10_000;

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

const GETTERS: Record<string, Getter> = {
  f8: (view, offset, little) => view.getFloat64(offset, little),
  f4: (view, offset, little) => view.getFloat32(offset, little),
  i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  i4: (view, offset, little) => view.getInt32(offset, little),
  i2: (view, offset, little) => view.getInt16(offset, little),
  i1: (view, offset) => view.getInt8(offset),
  u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  u4: (view, offset, little) => view.getUint32(offset, little),
  u2: (view, offset, little) => view.getUint16(offset, little),
  u1: (view, offset) => view.getUint8(offset),
  b1: (view, offset) => view.getUint8(offset),
};

export function isNpy(bytes: Uint8Array): boolean {
  return startsWith(bytes, '\x93NUMPY');
}

/** Whether an NPY file holds numbers, as against text, records or pickled objects. */
export function holdsNumbers(bytes: Uint8Array, name: string): boolean {
  return /^[<>|=]?[biufc]\d+$/.test(headerOf(bytes, name).type);
}

/** An array in NumPy's format, versions 1 to 3: real, integer or complex, in either byte order and either axis order. */
export function readNpy(bytes: Uint8Array, name: string): NumberArray {
  checkFileSize(bytes.length, name);
  const { type, shape, isColumnMajor, start } = headerOf(bytes, name);
  const [, order, kind, size] = /^([<>|=]?)([a-z])(\d+)$/.exec(type) ?? [];
  const [width, parts] = [Number(size), kind === 'c' ? 2 : 1];
  const get = GETTERS[kind === 'c' ? `f${width / 2}` : `${kind}${width}`];
  if (!get) {
    throw new InputError(name, `the array has the type ${shown(type)}`, 'Save it as float64 or complex128');
  }
  const count = shape.includes(0) ? 0 : shape.reduce((product, length) => product * length, 1);
  if (count * width !== bytes.length - start) {
    const problem = `the shape (${shape.join(', ')}) needs ${count * width} bytes, and the file has ${bytes.length - start}`;
    throw new InputError(name, problem, 'It is truncated or damaged: save it again');
  }
  checkFileSize(8 * parts * count, name);
  const view = new DataView(bytes.buffer, bytes.byteOffset + start, count * width);
  const [re, im] = Array.from({ length: parts }, (_, part) => {
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      const place = isColumnMajor ? columnMajorPlace(k, shape) : k;
      values[k] = get(view, (place + part / 2) * width, order !== '>');
    }
    return values;
  });
  return im ? { shape, re, im } : { shape, re };
}

function columnMajorPlace(rowMajorPlace: number, shape: number[]): number {
  let [rest, place] = [rowMajorPlace, 0];
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    place = place * shape[axis] + (rest % shape[axis]);
    rest = Math.floor(rest / shape[axis]);
  }
  return place;
}

export function headerOf(bytes: Uint8Array, name: string) {
  const damaged = () => new InputError(name, 'the NPY header is truncated or damaged', 'Save the array again');
  if (!isNpy(bytes) || bytes.length < 12 || bytes[6] < 1 || bytes[6] > 3) throw damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [from, length] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (length > LONGEST_HEADER || from + length > bytes.length) throw damaged();
  const header = new TextDecoder()
    .decode(bytes.subarray(from, from + length))
    .replace(/\s/g, '')
    .replaceAll('"', "'");
  const type = /'descr':(?:'([^']*)'|\[)/.exec(header);
  const order = /'fortran_order':(True|False)/.exec(header);
  const lengths = /'shape':\(((?:\d{1,15}L?,)*(?:\d{1,15}L?)?)\)/.exec(header);
  if (!type || !order || !lengths) throw damaged();
  const shape = (lengths[1].match(/\d+/g) ?? []).map(Number);
  if (shape.length > LIMITS.nesting) throw damaged();
  return { type: type[1] ?? 'records', shape, isColumnMajor: order[1] === 'True', start: from + length };
}
