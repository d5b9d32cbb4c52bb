// A link holds the job and its files, deflated, after #job=. Browsers send that part to no server.
import { InputError } from '../../errors.js';
import { mebibytes } from '../../input/wording.js';
import { isTree } from '../../job/paths.js';
import type { Source } from '../worker/protocol.js';
import { bytesOfBase64, type PackedSource, packed, unpacked, urlSafeBase64Of } from './source.js';

const PREFIX = '#job=';
/** Firefox takes addresses of up to 1 MiB. */
const MOST_CHARACTERS = 1_000_000;
const MOST_UNPACKED_BYTES = 8 * 2 ** 20;

async function transformed(data: BlobPart, stream: CompressionStream | DecompressionStream): Promise<Blob> {
  const reader = new Blob([data]).stream().pipeThrough(stream).getReader();
  const chunks: BlobPart[] = [];
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MOST_UNPACKED_BYTES) throw tooLarge();
    chunks.push(chunk.value);
  }
  return new Blob(chunks);
}

function tooLarge(): InputError {
  const limit = `${mebibytes(MOST_UNPACKED_BYTES)}, or a million characters when packed`;
  return new InputError('The link', `the job and its files are over the limit of ${limit}`, 'Send them as files');
}

/** The part of a link from its #. */
export async function fragmentFor(source: Source): Promise<string> {
  if (Object.values(source.files).some(({ length }) => length > MOST_UNPACKED_BYTES)) throw tooLarge();
  const json = new Blob([JSON.stringify(packed(source))]);
  if (json.size > MOST_UNPACKED_BYTES) throw tooLarge();
  const deflated = await transformed(json, new CompressionStream('deflate'));
  const fragment = PREFIX + urlSafeBase64Of(new Uint8Array(await deflated.arrayBuffer()));
  if (fragment.length > MOST_CHARACTERS) throw tooLarge();
  return fragment;
}

function isPacked(value: unknown): value is PackedSource {
  if (!isTree(value) || typeof value.text !== 'string' || !isTree(value.files)) return false;
  return Object.values(value.files).every((data) => typeof data === 'string');
}

/** Undefined for a fragment that holds no job. */
export async function sourceIn(fragment: string): Promise<Source | undefined> {
  if (!fragment.startsWith(PREFIX)) return undefined;
  try {
    const deflated = bytesOfBase64(fragment.slice(PREFIX.length).replaceAll('-', '+').replaceAll('_', '/'));
    const value: unknown = JSON.parse(await (await transformed(deflated, new DecompressionStream('deflate'))).text());
    if (isPacked(value)) return unpacked(value);
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  throw new InputError('The link', 'it is damaged or cut short', 'Ask for it again, or for the job as a file');
}
