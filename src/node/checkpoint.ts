import { createHash } from 'node:crypto';
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Journal } from '../engine/journal.js';
import { describeError, InputError } from '../errors.js';
import type { Job } from '../job/schema/job.js';
import { type Checkpoint, readCheckpoint, refusal, writeCheckpoint } from '../run/checkpoint/format.js';
import { fileDigestsOf, identityOf, mismatch } from '../run/checkpoint/identity.js';
import { JournalKeeper } from '../run/checkpoint/journal.js';
import type { Environment } from '../run/options.js';
import { StoppedError } from '../run/result.js';
import { checkWritable, removeScratchFiles, writeAtomically } from './files.js';

/** The first checkpoint is written by then even if the run has met no safe point. */
const FIRST_DEADLINE_MS = 3000;

const nameOf = (path: string) => `--checkpoint ${path}`;

function readCheckpointFile(path: string): Checkpoint {
  let file: number | undefined;
  try {
    const descriptor = openSync(path, 'r');
    file = descriptor;
    const read = (target: Uint8Array, position: number) => {
      for (let filled = 0; filled < target.length; ) {
        const count = readSync(descriptor, target, filled, target.length - filled, position + filled);
        if (count === 0) throw refusal(nameOf(path), 'this checkpoint was truncated while it was read');
        filled += count;
      }
    };
    return readCheckpoint({ name: nameOf(path), size: fstatSync(descriptor).size, read }, createHash('sha256'));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : refusal(nameOf(path), `this checkpoint cannot be read (${describeError(error)})`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Refuses a checkpoint that this run would misread, or whose work it would overwrite. */
function checkSameRun(path: string, stored: Checkpoint, { identity, end }: Omit<Checkpoint, 'entries'>): void {
  const difference = mismatch(stored.identity, identity);
  if (difference) throw refusal(nameOf(path), `this checkpoint is from another job (${difference})`);
  if ((end ?? 0) < (stored.end ?? 0)) {
    const problem = `this checkpoint is from another job (time.end is ${stored.end} there and only ${end} here)`;
    throw refusal(nameOf(path), problem, `Set time.end to ${stored.end} or later, or name another file`);
  }
}

/** Does `work` with a journal that is kept in the file at `path`, and that starts from what the file holds. */
export async function withCheckpoint<Outcome>(
  path: string,
  job: Job,
  { readFile, shard }: Pick<Environment, 'readFile' | 'shard'>,
  tell: (message: string) => void,
  work: (journal: Journal) => Promise<Outcome>,
): Promise<Outcome> {
  await checkWritable(path, '--checkpoint');
  const identity = identityOf(job, await fileDigestsOf(job, readFile), shard && `${shard.index}/${shard.count}`);
  const header = { webheom: WEBHEOM_VERSION, identity, end: job.time?.end ?? null };
  const began = performance.now();
  let state = 'unwritten' as 'unwritten' | 'written' | 'failing';

  const storedEntries = () => {
    if (!existsSync(path)) return [];
    const stored = readCheckpointFile(path);
    checkSameRun(path, stored, header);
    state = 'written';
    tell(`Resuming from ${path}${stored.end === header.end ? '' : `, whose time.end was ${stored.end}`}.`);
    return stored.entries;
  };
  const keeper = new JournalKeeper(storedEntries(), header.end, {
    clock: () => (performance.now() - began) / 1000,
    async save(entries) {
      try {
        await writeAtomically(path, writeCheckpoint({ ...header, entries }, createHash('sha256')));
        state = 'written';
      } catch (error) {
        // The run itself may well finish, so a full disk must not end it.
        if (state !== 'failing') tell(`Warning: the checkpoint was not saved. ${describeError(error)}`);
        state = 'failing';
      }
    },
  });
  await removeScratchFiles(path);
  const deadline = setTimeout(() => state === 'unwritten' && keeper.save(), FIRST_DEADLINE_MS);

  try {
    const outcome = await work(keeper.journal());
    keeper.finish();
    if (keeper.changed || state !== 'written') await keeper.save();
    return outcome;
  } catch (error) {
    // A job that was refused leaves no checkpoint to stand in the way of its correction.
    const worthKeeping =
      error instanceof StoppedError
        ? keeper.changed || state !== 'written'
        : keeper.changed && !(error instanceof InputError);
    if (worthKeeping) await keeper.save();
    throw error;
  } finally {
    clearTimeout(deadline);
  }
}
