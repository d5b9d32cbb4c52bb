import type { Source } from '../worker/protocol.js';

export const baseName = (path: string) => path.split(/[\\/]/).at(-1) as string;

/** A dropped file has no folder, so a path in the job finds it by its last part. */
export function fileNamed(files: Source['files'], path: string): Uint8Array | undefined {
  const name = [path, baseName(path)].find((candidate) => Object.hasOwn(files, candidate));
  return name === undefined ? undefined : files[name];
}

export function bytesOfBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

function base64Of(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

/** A source as JSON can hold it. */
export interface PackedSource {
  text: string;
  /** In base64. */
  files: Record<string, string>;
}

export function unpacked({ text, files }: PackedSource): Source {
  return { text, files: Object.fromEntries(Object.entries(files).map(([name, data]) => [name, bytesOfBase64(data)])) };
}

export function packed({ text, files }: Source): PackedSource {
  return { text, files: Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, base64Of(bytes)])) };
}

export function urlSafeBase64Of(bytes: Uint8Array): string {
  return base64Of(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
