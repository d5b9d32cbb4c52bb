import * as z from 'zod';
import { InputError } from '../../errors.js';
import type { Entry } from './entry.js';
import type { Identity } from './identity.js';
import { describedInFormat1 } from './migrate.js';
import { ARRAY_TYPES, type ArrayType, arrayTypeOf, type TypedArray } from './values.js';

/*
 * A checkpoint, little-endian throughout:
 *
 *     "webheom checkpoint\n", u32 format, u64 length of the file
 *     text: the header, as JSON
 *     for each entry, text: its description, as JSON; text: its value's JSON; the bytes of its arrays
 *     SHA-256 of all that
 *
 * A text is a u32 count of bytes, then UTF-8. Format 1 differs only in its descriptions.
 */
export const CHECKPOINT_FORMAT = 2;
const MAGIC = new TextEncoder().encode('webheom checkpoint\n');
const PREAMBLE_BYTES = MAGIC.length + 12;
const DIGEST_BYTES = 32;
const CHUNK_BYTES = 4 * 2 ** 20;

export interface Checkpoint {
  /** Of the file that it was read from. */
  format?: number;
  /** The version that wrote it. */
  webheom: string;
  identity: Identity;
  end: number | null;
  entries: Entry[];
}

const end = z.number().nullable();
const headerSchema = z.object({
  webheom: z.string(),
  identity: z.object({ job: z.unknown(), axes: z.array(z.string()), shard: z.string().nullable() }),
  end,
  entries: z.int(),
});
const status = z.enum(['result', 'running', 'last']);
const place = z.object({ scope: z.array(z.string()), key: z.string(), end });
const format1Description = place.extend({ kind: status }).transform(describedInFormat1);
const description = place.extend({
  status,
  kind: z.string(),
  version: z.int(),
  former: z.boolean().optional(),
  inputs: z.record(z.string(), z.tuple([z.string(), z.number(), z.number()])).optional(),
});
const arrayList = z.array(z.tuple([z.enum(Object.keys(ARRAY_TYPES) as ArrayType[]), z.int()]));

interface Sha256 {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

interface ByteSource {
  name: string;
  size: number;
  /** Fills `target`, which lies wholly inside the source. */
  read(target: Uint8Array, position: number): void;
}

/** Views of an array's bytes, since no single view, read or write can span gigabytes. */
function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let start = 0; start < byteLength; start += CHUNK_BYTES) {
    yield new Uint8Array(buffer, byteOffset + start, Math.min(CHUNK_BYTES, byteLength - start));
  }
}

function textPieces(text: string): ArrayBufferView[] {
  const bytes = new TextEncoder().encode(text);
  return [Uint32Array.of(bytes.length), bytes];
}

/** Joins small pieces and splits large ones. A chunk is valid until the next is asked for. */
function* evenChunks(pieces: ArrayBufferView[]): Generator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  let filled = 0;
  for (const piece of pieces) {
    for (const chunk of chunksOf(piece)) {
      if (filled > 0 && filled + chunk.length > CHUNK_BYTES) {
        yield buffer.subarray(0, filled);
        filled = 0;
      }
      if (chunk.length === CHUNK_BYTES) yield chunk;
      else {
        buffer.set(chunk, filled);
        filled += chunk.length;
      }
    }
  }
  yield buffer.subarray(0, filled);
}

/** The file's bytes. Each chunk must be written before the next is asked for. */
export function* writeCheckpoint({ entries, ...header }: Checkpoint, hash: Sha256): Generator<Uint8Array> {
  const body = [
    ...textPieces(JSON.stringify({ ...header, entries: entries.length })),
    ...entries.flatMap(({ value: { json, arrays }, ...description }) => [
      ...textPieces(
        JSON.stringify({ ...description, arrays: arrays.map((array) => [arrayTypeOf(array), array.length]) }),
      ),
      ...textPieces(json),
      ...arrays,
    ]),
  ];
  const length = body.reduce((sum, piece) => sum + piece.byteLength, PREAMBLE_BYTES + DIGEST_BYTES);
  for (const chunk of evenChunks([
    MAGIC,
    Uint32Array.of(CHECKPOINT_FORMAT),
    BigUint64Array.of(BigInt(length)),
    ...body,
  ])) {
    hash.update(chunk);
    yield chunk;
  }
  yield hash.digest();
}

export function refusal(name: string, problem: string, remedy = 'Delete it to start afresh, or name another file') {
  return new InputError(name, `${problem}, and was left untouched`, remedy);
}

const sameBytes = (a: Uint8Array, b: Uint8Array) => a.every((byte, index) => byte === b[index]);

/** Returns the format. Nothing in a file is believed, or allocated for, until its checksum has held. */
function verify({ name, size, read }: ByteSource, hash: Sha256): number {
  const preamble = new Uint8Array(Math.min(size, PREAMBLE_BYTES));
  read(preamble, 0);
  if (!sameBytes(preamble.subarray(0, MAGIC.length), MAGIC)) {
    throw refusal(name, 'this file is not a webheom checkpoint', 'Name another file for the checkpoint');
  }
  if (size < PREAMBLE_BYTES + DIGEST_BYTES) throw refusal(name, `this checkpoint is truncated at ${size} bytes`);
  const numbers = new DataView(preamble.buffer, MAGIC.length);
  const [format, length] = [numbers.getUint32(0, true), Number(numbers.getBigUint64(4, true))];
  if (format > CHECKPOINT_FORMAT) {
    const problem = `this checkpoint is corrupt or from a later version (format ${format}, above ${CHECKPOINT_FORMAT})`;
    throw refusal(name, problem, 'Upgrade webheom, or name another file');
  }
  if (size < length) throw refusal(name, `this checkpoint is truncated at ${size} of ${length} bytes`);
  const buffer = new Uint8Array(Math.min(size, CHUNK_BYTES));
  for (let position = 0; position < size - DIGEST_BYTES; position += buffer.length) {
    const chunk = buffer.subarray(0, size - DIGEST_BYTES - position);
    read(chunk, position);
    hash.update(chunk);
  }
  const digest = new Uint8Array(DIGEST_BYTES);
  read(digest, size - DIGEST_BYTES);
  if (!sameBytes(digest, hash.digest())) throw refusal(name, 'this checkpoint is corrupt (its checksum is wrong)');
  return format;
}

export function readCheckpoint(source: ByteSource, hash: Sha256): Checkpoint {
  const format = verify(source, hash);
  let position = PREAMBLE_BYTES;
  const readArray = (type: ArrayType, length: number): TypedArray => {
    const left = source.size - DIGEST_BYTES - position;
    if (!(length * ARRAY_TYPES[type].BYTES_PER_ELEMENT <= left)) throw new RangeError('an array overruns the file');
    const array = new ARRAY_TYPES[type](length);
    for (const chunk of chunksOf(array)) {
      source.read(chunk, position);
      position += chunk.length;
    }
    return array;
  };
  const readText = () => new TextDecoder().decode(readArray('Uint8Array', Number(readArray('Uint32Array', 1)[0])));
  try {
    const header = headerSchema.parse(JSON.parse(readText()));
    const entries: Entry[] = [];
    while (entries.length < header.entries) {
      const described = JSON.parse(readText());
      const json = readText();
      const arrays = arrayList.parse(described.arrays).map(([type, length]) => readArray(type, length));
      entries.push({ ...(format === 1 ? format1Description : description).parse(described), value: { json, arrays } });
    }
    return { ...header, format, entries };
  } catch (error) {
    const problem = error instanceof z.ZodError ? `at ${error.issues[0].path.join('.')}` : (error as Error).message;
    throw refusal(source.name, `this checkpoint cannot be loaded (${problem})`);
  }
}
