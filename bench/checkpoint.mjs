// The share of a run that goes to its checkpoints. It is timed inside the run, since two whole runs differ by more.
// Usage: node bench/checkpoint.mjs
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { importSource } from '../scripts/bundle.mjs';

const { withCheckpoint } = await importSource('src/node/checkpoint.ts');
const { prepareJob } = await importSource('src/job/prepare.ts');
const { environmentOf } = await importSource('src/library/environment.ts');
const { runJob } = await importSource('src/run/run.ts');
const { nodePlatform } = await importSource('src/node/platform.ts');

const fmo = JSON.parse(readFileSync('bench/workloads/fmo-depth8.json', 'utf8'));
const environment = environmentOf(nodePlatform(), { backend: 'cpu' });

/** The same journal, which adds the time that its snapshots take to `spent.ms`. */
function timed(journal, spent) {
  return {
    active: true,
    remember: (key, compute) => journal.remember(key, (inner) => compute(timed(inner, spent))),
    slot(key) {
      const slot = journal.slot(key);
      async function snapshot(...request) {
        const began = performance.now();
        await slot.snapshot(...request);
        spent.ms += performance.now() - began;
      }
      return { stored: slot.stored, snapshot };
    },
  };
}

async function measure(depth, end) {
  const job = await prepareJob({ ...fmo, hierarchy: { depth }, time: { end, output_step: 10 } }, environment);
  const folder = mkdtempSync(join(tmpdir(), 'webheom-bench-'));
  const path = join(folder, 'checkpoint');
  const spent = { ms: 0 };
  const began = performance.now();
  let finished;
  await withCheckpoint(path, job, environment, console.log, async (journal) => {
    await runJob(job, { ...environment, journal: timed(journal, spent) });
    finished = performance.now();
  });
  const ended = performance.now();
  const megabytes = Math.round(statSync(path).size / 1e6);
  rmSync(folder, { recursive: true });
  const percent = (100 * (spent.ms + ended - finished)) / (ended - began);
  return { depth, end, megabytes, seconds: Math.round((ended - began) / 1000), percent: Number(percent.toFixed(1)) };
}

console.table([await measure(8, 40_000), await measure(12, 5000), await measure(16, 2000)]);
