import { forget, keep, newId, recall, recallAll } from '../storage.js';
import { setTabMemory, tabMemory } from '../tab-memory.js';
import type { Source } from '../worker/protocol.js';
import { packed, unpacked } from './source.js';

/** Larger files would slow typing down. They are kept with the job in IndexedDB. */
const MOST_FILE_BYTES = 100_000;

/** The ids of removed jobs. One that is still on the page is stored whole again at its next edit. */
const removed = new Set<string>();

/** A job, and its id if it is one of the user's own. */
export interface Draft extends Source {
  id?: string;
  /** The job of that id may be open in another tab, so edits go to a new one. */
  isCopy?: boolean;
}

/** Keeps the job on the page for this tab and, once it has been edited, among the user's own jobs. */
export class DraftKeeper {
  /** False once the browser has refused to store an edit. */
  isSafe = true;
  #draft: Draft = { text: '', files: {} };
  #keptFiles: Source['files'] | undefined;

  get draft(): Draft {
    return this.#draft;
  }

  /** The job on the page is now another. */
  begin(draft: Draft): void {
    this.#draft = draft;
    this.#keptFiles = undefined;
  }

  update({ text, files }: Source): void {
    const small = Object.entries(files).filter(([, bytes]) => bytes.length <= MOST_FILE_BYTES);
    let { id, isCopy } = this.#draft;
    const isEdited = text !== this.#draft.text || files !== this.#draft.files;
    const mustKeep = text.trim() !== '' && (isEdited || (!id && small.length < Object.keys(files).length));
    if (mustKeep && (!id || isCopy)) [id, isCopy] = [newId(), false];
    this.#draft = { id, isCopy, text, files };
    const forTab = { ...packed({ text, files: Object.fromEntries(small) }), id, isCopy };
    setTabMemory('job', text.trim() ? JSON.stringify(forTab) : undefined);
    if (mustKeep && id) void this.#store(id);
  }

  async #store(id: string): Promise<void> {
    const { text, files } = this.#draft;
    const writes = [keep('job', id, { text, edited: Date.now() })];
    if (removed.delete(id) || files !== this.#keptFiles) writes.push(keep('files', id, files));
    this.#keptFiles = files;
    this.isSafe = (await Promise.allSettled(writes)).every(({ status }) => status === 'fulfilled');
    if (!this.isSafe) this.#keptFiles = undefined;
  }
}

/** The user's own jobs, the last edited first. */
export async function ownJobs() {
  return (await recallAll('job')).sort((a, b) => b.edited - a.edited);
}

export async function withItsFiles({ id, text }: { id: string; text: string }): Promise<Source & { id: string }> {
  return { id, text, files: (await recall('files', id)) ?? {} };
}

/** Returns what puts the job back. */
export async function removeOwnJob(job: { id: string; text: string; edited: number }): Promise<() => Promise<unknown>> {
  const { id, text, files } = await withItsFiles(job);
  removed.add(id);
  await forget(['job', 'files'], id);
  return () => Promise.all([keep('job', id, { text, edited: job.edited }), keep('files', id, files)]);
}

/** The job that this tab had, or else a copy of the last that was edited. */
export async function lastDraft(): Promise<Draft | undefined> {
  try {
    const kept = JSON.parse(tabMemory('job') ?? '');
    const { text, files } = unpacked(kept);
    return {
      id: kept.id,
      isCopy: kept.isCopy,
      text,
      files: { ...(kept.id && (await recall('files', kept.id))), ...files },
    };
  } catch {
    const [latest] = await ownJobs();
    return latest && { ...(await withItsFiles(latest)), isCopy: true };
  }
}
