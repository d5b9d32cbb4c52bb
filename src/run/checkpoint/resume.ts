import type { Journal } from '../../engine/journal.js';
import { describeError, InputError } from '../../errors.js';
import type { Job } from '../../job/schema/job.js';
import type { Environment } from '../options.js';
import { StoppedError } from '../result.js';
import type { Entry } from './entry.js';
import { type Checkpoint, refusal } from './format.js';
import { fileDigestsOf, identityOf, mismatch } from './identity.js';
import { JournalKeeper } from './journal.js';
import { isFilteredSearch } from './migrate.js';
import { countedByKind } from './reuse.js';

/** Where a checkpoint is kept: a file, or a browser's storage. */
export interface CheckpointStore {
  /** As messages name it, and as errors do. */
  name: string;
  nameInErrors: string;
  load(): Promise<Checkpoint | undefined>;
  save(checkpoint: Checkpoint): Promise<void>;
}

type Header = Omit<Checkpoint, 'entries'>;
type Tell = (message: string) => void;

/** The first checkpoint is written by then even if the run has met no safe point. */
const FIRST_DEADLINE_MS = 3000;

/** Refuses a checkpoint that this run would misread, or whose work it would overwrite. */
function checkSameRun(name: string, stored: Checkpoint, { identity, end }: Header): void {
  const difference = mismatch(stored.identity, identity);
  if (difference) throw refusal(name, `this checkpoint is from another job (${difference})`);
  if ((end ?? 0) < (stored.end ?? 0)) {
    const problem = `this checkpoint is from another job (time.end is ${stored.end} there and only ${end} here)`;
    throw refusal(name, problem, `Set time.end to ${stored.end} or later, or name another file`);
  }
}

/** The entries to go on from, with an account of them for the user. */
function entriesOf(stored: Checkpoint, store: CheckpointStore, header: Header, tell: Tell): Entry[] {
  checkSameRun(store.nameInErrors, stored, header);
  const author = stored.webheom === header.webheom ? '' : `, written by webheom ${stored.webheom}`;
  if (stored.format === 1 && isFilteredSearch(stored.identity.job)) {
    tell(`Nothing is reused from ${store.name}${author}: that version mixed up the trials of a search under a filter.`);
    return [];
  }
  const held = countedByKind(stored.entries.filter(({ status }) => status !== 'last')) || 'no finished work';
  tell(`Resuming from ${store.name}${author}. It holds ${held}.`);
  if (stored.end !== header.end) {
    tell(`Its time.end was ${stored.end}, so its results are computed again, from the last states that it kept.`);
  }
  return stored.entries;
}

/** Does `work` with a journal that is kept in the store, and that starts from what the store holds. */
export async function resumably<Outcome>(
  store: CheckpointStore,
  job: Job,
  { readFile, shard }: Pick<Environment, 'readFile' | 'shard'>,
  tell: Tell,
  work: (journal: Journal) => Promise<Outcome>,
): Promise<Outcome> {
  const identity = identityOf(job, await fileDigestsOf(job, readFile), shard && `${shard.index}/${shard.count}`);
  const header = { webheom: WEBHEOM_VERSION, identity, end: job.time?.end ?? null };
  const began = performance.now();
  let state = 'unwritten' as 'unwritten' | 'written' | 'failing';

  const load = async () => {
    const stored = await store.load();
    if (stored) state = 'written';
    return stored ? entriesOf(stored, store, header, tell) : [];
  };
  const keeper = new JournalKeeper(await load(), header.end, {
    clock: () => (performance.now() - began) / 1000,
    tell,
    async save(entries) {
      try {
        await store.save({ ...header, entries });
        state = 'written';
      } catch (error) {
        // The run itself may well finish, so a full disk must not end it.
        if (state !== 'failing') tell(`Warning: the checkpoint was not saved. ${describeError(error)}`);
        state = 'failing';
      }
    },
  });
  const deadline = setTimeout(() => state === 'unwritten' && keeper.save(), FIRST_DEADLINE_MS);

  try {
    const outcome = await work(keeper.journal());
    keeper.finish();
    keeper.report(true);
    if (keeper.changed || state !== 'written') await keeper.save();
    return outcome;
  } catch (error) {
    keeper.report(false);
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
