import { Inflate } from 'fflate';
import { InputError, TooLargeError } from '../errors.js';
import { crc32 } from '../math/crc32.js';
import { checkFileSize } from './decode.js';
import { LIMITS } from './limits.js';
import { grouped, shown } from './wording.js';

const SIGNATURE = { entry: 0x02014b50, end: 0x06054b50 };
const IN_ZIP64_FIELD = 0xffffffff;
/** Deflate expands at most a thousandfold, so a bite of this size overshoots a false declaration by little. */
const BITE = 16_384;

interface Entry {
  name: string;
  isDeflated: boolean;
  checksum: number;
  size: number;
  packed: Uint8Array;
}

/**
 * The NPY files in a zip archive, by name without the extension. The directory is read here because fflate's own reader
 * checks no checksum, and goes on inflating past the declared size.
 */
export function npyFilesIn(bytes: Uint8Array, name: string): Map<string, Uint8Array> {
  checkFileSize(bytes.length, name);
  const damaged = (what: string) => new InputError(name, `${what} is truncated or damaged`, 'Save the file again');
  const entries = orNothing(() => entriesOf(bytes, name))?.filter((entry) => entry.name.endsWith('.npy'));
  if (!entries) throw damaged('the archive');
  if (entries.length === 0) {
    throw new InputError(name, 'the zip archive holds no NPY arrays', 'If it is a workbook, save the sheet as CSV');
  }
  checkFileSize(
    entries.reduce((sum, { size, packed }) => sum + Math.max(size, packed.length), 0),
    name,
  );
  return new Map(
    entries.map((entry) => {
      const contents = entry.isDeflated ? orNothing(() => inflated(entry)) : entry.packed;
      if (contents?.length !== entry.size || crc32(contents) !== entry.checksum) throw damaged(shown(entry.name));
      return [entry.name.slice(0, -'.npy'.length), contents];
    }),
  );
}

/** Damage shows as a read out of bounds, or as an error from the inflater. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    return undefined;
  }
}

function entriesOf(bytes: Uint8Array, name: string): Entry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [u16, u32] = [(at: number) => view.getUint16(at, true), (at: number) => view.getUint32(at, true)];
  let end = bytes.length - 22;
  while (u32(end) !== SIGNATURE.end) end = bytes.length - end > 22 + 0xffff ? -1 : end - 1;
  const count = u16(end + 10);
  if (count > LIMITS.arrays) {
    const problem = `the archive has ${grouped(count)} entries, and the limit is ${grouped(LIMITS.arrays)}`;
    throw new TooLargeError(name, problem, 'Save only the arrays that are needed');
  }
  let at = u32(end + 16);
  return Array.from({ length: count }, () => {
    if (u32(at) !== SIGNATURE.entry) throw new RangeError();
    const [entry, extras] = [at, at + 46 + u16(at + 28)];
    at = extras + u16(entry + 30) + u16(entry + 32);
    let wide = extras + 4;
    const [size, packedSize, local] = [24, 20, 42].map((field) => {
      if (u32(entry + field) !== IN_ZIP64_FIELD) return u32(entry + field);
      wide += 8;
      return Number(view.getBigUint64(wide - 8, true));
    });
    const start = local + 30 + u16(local + 26) + u16(local + 28);
    return {
      name: new TextDecoder().decode(bytes.subarray(entry + 46, extras)),
      isDeflated: u16(entry + 10) !== 0,
      checksum: u32(entry + 16),
      size,
      packed: bytes.subarray(start, start + packedSize),
    };
  });
}

function inflated({ packed, size }: Entry): Uint8Array {
  const contents = new Uint8Array(size);
  let filled = 0;
  const inflater = new Inflate((chunk) => {
    contents.set(chunk, filled);
    filled += chunk.length;
  });
  for (let at = 0; at < packed.length; at += BITE)
    inflater.push(packed.subarray(at, at + BITE), at + BITE >= packed.length);
  return contents.subarray(0, filled);
}
