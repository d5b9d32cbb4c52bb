// The job being written outlasts a reload of its tab. A browser may refuse the storage, which loses only that.
import type { Source } from '../worker/protocol.js';
import { packed, unpacked } from './source.js';

const KEY = 'webheom job';
/** Larger files would slow typing down, and have to be dropped again. */
const MOST_FILE_BYTES = 100_000;

export function keepDraft({ text, files }: Source): void {
  const small = Object.entries(files).filter(([, bytes]) => bytes.length <= MOST_FILE_BYTES);
  try {
    sessionStorage.removeItem(KEY);
    if (text.trim()) sessionStorage.setItem(KEY, JSON.stringify(packed({ text, files: Object.fromEntries(small) })));
  } catch {}
}

export function draft(): Source | undefined {
  try {
    const kept = sessionStorage.getItem(KEY);
    return kept === null ? undefined : unpacked(JSON.parse(kept));
  } catch {
    return undefined;
  }
}
