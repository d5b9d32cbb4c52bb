import { constants } from 'node:fs';
import { access, type FileHandle, open, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, RunError, TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { mebibytes } from '../input/wording.js';
import { crc32 } from '../math/crc32.js';

export type Contents = string | Uint8Array | Iterable<string | Uint8Array>;

const WRITE_CHARACTERS = 2 ** 20;
const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would pass the size limit',
  ENAMETOOLONG: 'the name is too long',
};

export function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}

/** The bytes of a file or a pipe, refused past `mostBytes`. */
export async function readLimited(
  path: string,
  mostBytes: number = LIMITS.dataBytes,
  remedy = 'Give a smaller one',
): Promise<Uint8Array> {
  const tooLarge = (size: string) =>
    new TooLargeError(path, `the file is too large: ${size} the limit of ${mebibytes(mostBytes)}`, remedy);
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    const status = await file.stat();
    if (status.size > mostBytes) throw tooLarge(`${mebibytes(status.size)}, over`);
    if (status.isFile()) return await file.readFile();
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of file.createReadStream({ autoClose: false, highWaterMark: 2 ** 20 })) {
      size += chunk.length;
      if (size > mostBytes) throw tooLarge('it runs past');
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(path, `the file cannot be read: ${reasonOf(error)}`, 'Check the path');
  } finally {
    await file?.close();
  }
}

/** Reads the files that a job names, relative to `folder`. */
export function fileReader(folder: string): (path: string) => Promise<Uint8Array> {
  return (path) => readLimited(resolve(folder, path));
}

/** Where a write lands, through any link, and the scratch file beside it. */
async function placesFor(path: string): Promise<{ target: string; scratch: string }> {
  const target = await realpath(path).catch(() => path);
  const tag = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  return { target, scratch: join(dirname(target), `${scratchPrefix(target)}${tag}.tmp`) };
}

/** Short enough for any file system, yet different for names that start alike. */
function scratchPrefix(target: string): string {
  const name = basename(target);
  return `.${name.slice(0, 50)}.${crc32(Buffer.from(name)).toString(16)}.`;
}

/** Removes what killed writers of this path left behind. Only for a path that no other process is writing. */
export async function removeScratchFiles(path: string): Promise<void> {
  const { target } = await placesFor(path);
  const prefix = scratchPrefix(target);
  for (const name of await readdir(dirname(target)).catch(() => [])) {
    if (name.startsWith(prefix) && name.endsWith('.tmp')) await rm(join(dirname(target), name), { force: true });
  }
}

/** Throws unless `writeAtomically` could write there. Nothing is changed. `option` names the path's source. */
export async function checkWritable(path: string, option: string): Promise<void> {
  const refusal = (reason: string) =>
    new InputError(option, `cannot write ${path}: ${reason}`, 'Name a file in a folder that exists and is writable');
  const { target, scratch } = await placesFor(path);
  try {
    const existing = await stat(target).catch((error) => (error.code === 'ENOENT' ? undefined : Promise.reject(error)));
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw new Error(REASONS.EISDIR);
    if (existing && !existing.isFile()) throw new Error('it is not a regular file');
    if (existing) await access(target, constants.W_OK);
    await (await open(scratch, 'wx')).close();
    await rm(scratch);
  } catch (error) {
    throw refusal(reasonOf(error));
  }
}

/** Writes beside the file and renames, so that the path holds either all that it held before or all of `contents`. */
export async function writeAtomically(path: string, contents: Contents): Promise<void> {
  const { target, scratch } = await placesFor(path);
  try {
    const existing = await stat(target).catch(() => undefined);
    const file = await open(scratch, 'wx', existing?.mode);
    try {
      for (const block of blocksOf(contents)) await file.writeFile(block);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(scratch, target);
  } catch (error) {
    await rm(scratch, { force: true }).catch(() => {});
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new RunError(`Cannot write ${path}: ${reasonOf(error)}. Any earlier file of that name is untouched.`);
  }
}

/** The contents with small pieces of text joined, to spare system calls. */
export function* blocksOf(contents: Contents): Generator<string | Uint8Array> {
  let text = '';
  for (const piece of typeof contents === 'string' || contents instanceof Uint8Array ? [contents] : contents) {
    if (typeof piece === 'string') text += piece;
    if (text && (typeof piece !== 'string' || text.length >= WRITE_CHARACTERS)) {
      yield text;
      text = '';
    }
    if (typeof piece !== 'string') yield piece;
  }
  if (text) yield text;
}
