import { jobSchema } from '../../src/library/catalogue.js';
import { environmentOf } from '../../src/library/environment.js';
import { nodePlatform } from '../../src/node/platform.js';
import { JournalKeeper } from '../../src/run/checkpoint/journal.js';
import { shardFrom } from '../../src/run/ensemble/merge.js';
import { runJob } from '../../src/run/run.js';

/** Runs a job from some entries with a save at every safe point: each is what a kill could leave behind. */
export async function runSaving(job, entries = []) {
  const saves = [];
  let now = 0;
  const keeper = new JournalKeeper(entries, job.time?.end ?? null, {
    clock: () => now,
    tell() {},
    save: async (saved) => void saves.push(structuredClone(saved)),
  });
  const hurried = (journal) => ({
    active: true,
    remember: (key, compute) =>
      journal.remember(key, (inner) =>
        compute(hurried(inner)).finally(() => {
          now += 100;
        }),
      ),
    slot(key) {
      const slot = journal.slot(key);
      const snapshot = (take, last) => {
        now += 100;
        return slot.snapshot(take, last);
      };
      return Object.create(slot, { snapshot: { value: snapshot } });
    },
  });
  const result = await runJob(job, {
    ...environmentOf(nodePlatform(), { threads: 1 }),
    journal: hurried(keeper.journal()),
  });
  return { result, saves };
}

/** Each shard's result, as `merge` reads it from its file. */
export async function shardsOf(job, count) {
  const shards = [];
  for (let index = 1; index <= count; index++) {
    const result = await runJob(job, { ...environmentOf(nodePlatform(), {}), shard: { index, count } });
    shards.push(shardFrom(JSON.parse(JSON.stringify(result)), `${index}.json`, jobSchema));
  }
  return shards;
}
