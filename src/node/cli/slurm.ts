import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { withValue } from '../../job/paths.js';
import { prepareJob } from '../../job/prepare.js';
import { environmentOf } from '../../library/environment.js';
import { fileDigestsOf } from '../../run/checkpoint/identity.js';
import { checkEnsemble } from '../../run/ensemble/check.js';
import { firstPointOf, gridOf } from '../../run/ensemble/grid.js';
import { rangesOf, type ShardedJob, shardMismatch } from '../../run/ensemble/merge.js';
import { MAX_SHARDS } from '../../run/ensemble/shards.js';
import { setUp } from '../../run/setup.js';
import { nodePlatform } from '../platform.js';
import { SCRIPTS, SlurmFolder, shellWord } from '../slurm-folder.js';
import { cancel, checkSbatchOptions, type QueuedJob, queuedIn, submit } from '../slurm-queue.js';
import { addEngineOptions, type EngineOptions, wholeNumber } from './engine-options.js';
import { type JobFile, withJobFile } from './job-file.js';
import { addOutputOptions, checkedOutputs, type Outputs } from './outputs.js';
import { say } from './status.js';

const DEFAULT_SHARDS = 32;

interface Options extends EngineOptions, Partial<Outputs> {
  shards?: number;
  atOnce?: number;
  dryRun?: boolean;
}

const EPILOGUE = `
Run the same command again to submit only the shards that are neither finished nor queued.

Example:
  webheom slurm sweep.yaml --out sweep.npz --shards 40 -- --time=2:00:00 --cpus-per-task=8`;

export function addSlurmCommand(program: Command): void {
  const command = program
    .command('slurm')
    .description('submit a sweep or ensemble to Slurm, as a job array and a merge')
    .argument('<job>', 'a YAML or JSON file')
    .argument('[sbatch-options...]', 'after --, passed on to sbatch');
  addEngineOptions(addOutputOptions(command))
    .option('--shards <n>', `how many (default: one for each run, up to ${DEFAULT_SHARDS})`, wholeNumber(1, MAX_SHARDS))
    .option('--at-once <n>', 'the most shards that run at a time', wholeNumber(1, MAX_SHARDS))
    .option('--dry-run', 'write the scripts and print the sbatch commands, but submit nothing')
    .addHelpText('after', EPILOGUE)
    .action(slurm);
}

/** Finds here what would otherwise fail in every shard, after its wait in the queue. */
async function checkedJob({ input, readFile }: JobFile, count: number | undefined): Promise<ShardedJob> {
  const environment = environmentOf(nodePlatform(), { readFile });
  const job = await prepareJob(input, environment);
  const grid = gridOf(job);
  await checkEnsemble(job, grid, environment);
  await setUp(await prepareJob(firstPointOf(job), environment), environment);
  const files = await fileDigestsOf(job, readFile);
  return { job, shard: { count: count ?? Math.min(grid.points * grid.samples, DEFAULT_SHARDS), files } };
}

/** The shards' checkpoints let them go on to a later end; nothing else may change. */
function checkSameJob(folder: SlurmFolder, earlier: ShardedJob, wanted: ShardedJob, queued: QueuedJob[]): void {
  const [before, now] = [earlier.job.time?.end ?? 0, wanted.job.time?.end ?? 0];
  const continued = now > before && earlier.job.time;
  const difference = shardMismatch(continued ? withValue(earlier, 'job.time.end', now) : earlier, wanted);
  if (difference) {
    const problem = `${folder.path} holds the shards of another job (${difference})`;
    throw new InputError('--out', problem, 'Choose another --out, or delete that folder');
  }
  if (continued && queued.length > 0) {
    throw new InputError('time.end', `the run to ${before} is still in the queue`, 'Wait for it, or cancel it');
  }
}

async function slurm(path: string, sbatchOptions: string[], options: Options): Promise<void> {
  checkSbatchOptions(sbatchOptions);
  if (!options.out || options.out.includes('-')) {
    throw new InputError('--out', 'the merge needs a file to write', 'Give one, such as --out result.npz');
  }
  const { out, plot } = await checkedOutputs(options, path);
  const folder = new SlurmFolder(out[0]);
  const earlier = folder.earlier();
  await withJobFile(path, async (file) => {
    const wanted = await checkedJob(file, options.shards ?? earlier?.shard.count);
    // The queue is read before the files, so that a shard that finishes in between is seen in one of them.
    const queued = options.dryRun && !earlier ? [] : queuedIn(folder.path);
    if (earlier && (queued.length > 0 || folder.holdsWork())) checkSameJob(folder, earlier, wanted, queued);
    const finishTimes = await folder.finishTimes(wanted);
    const outputs = [...out.map((name) => ['--out', resolve(name)]), ...(plot ? [['--plot', resolve(plot)]] : [])];
    const finished = finishTimes.filter((time) => time !== undefined);
    const isFresh = (name: string) =>
      finished.every((time) => time <= (statSync(name, { throwIfNoEntry: false })?.mtimeMs ?? 0));
    if (finished.length === finishTimes.length && outputs.every(([, name]) => isFresh(name))) {
      say(`Every shard has finished, and the result is in ${out.join(', ')}.`);
      return;
    }
    const threads = options.threads ? ['--threads', String(options.threads)] : [];
    await folder.fill(wanted, file.pathOf, {
      run: ['--backend', options.backend ?? 'auto', ...threads],
      merge: outputs.flat(),
    });
    if (!options.dryRun) await folder.record(wanted);
    submitMissing(folder, finishTimes, queued, sbatchOptions, options);
  });
}

function submitMissing(
  folder: SlurmFolder,
  finishTimes: (number | undefined)[],
  queued: QueuedJob[],
  sbatchOptions: string[],
  { atOnce, dryRun }: Options,
): void {
  const sbatch = (script: keyof typeof SCRIPTS, log: string, own: string[]) => {
    const defaults = [
      `--job-name=webheom-${script}`,
      `--output=${join(folder.path.replaceAll('%', '%%'), log)}`,
      '--open-mode=append',
    ];
    const args = [
      ...defaults,
      ...sbatchOptions,
      '--parsable',
      `--chdir=${folder.path}`,
      ...own,
      join(folder.path, SCRIPTS[script]),
    ];
    if (!dryRun) return submit(args);
    process.stdout.write(`sbatch ${args.map(shellWord).join(' ')}\n`);
    return 'ARRAY_ID';
  };
  const waiting = new Set(queued.map(({ shard }) => shard));
  const unfinished = finishTimes.flatMap((time, index) => (time === undefined ? [index + 1] : []));
  const missing = unfinished.filter((shard) => !waiting.has(shard));
  const arrays = new Set(queued.filter(({ shard }) => shard !== undefined).map(({ id }) => id));
  const merges = queued.filter(({ shard }) => shard === undefined).map(({ id }) => id);
  const count = finishTimes.length;
  say(
    `Of ${count} shards, ${count - unfinished.length} have finished and ${unfinished.length - missing.length} are in the queue.`,
  );
  if (missing.length === 0 && merges.length > 0) {
    say(`Nothing is missing. The merge is job ${merges[0]}.`);
    return;
  }
  if (missing.length > 0) {
    const id = sbatch('shard', 'shard-%a.log', [`--array=${rangesOf(missing)}${atOnce ? `%${atOnce}` : ''}`]);
    arrays.add(id);
    if (!dryRun) say(`Submitted shards ${rangesOf(missing)} as job array ${id}.`);
  }
  // An earlier merge would not wait for the new shards.
  if (!dryRun) cancel(merges);
  // After `afterok`, one failed shard would leave the merge pending for ever; this way it runs, and names the shard.
  const id = sbatch('merge', 'merge.log', arrays.size > 0 ? [`--dependency=afterany:${[...arrays].join(':')}`] : []);
  if (!dryRun) say(`Submitted the merge as job ${id}. The logs are in ${folder.path}.`);
}
