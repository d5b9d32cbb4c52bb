// The files in fixtures/format-1 were written by version 0.1.0. They stand for what users hold, so they are never
// written again. Those in interrupted/ are what a kill would have left part of the way through each job.
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { sourceIn } from '../../src/app/job/link.js';
import { environmentOf } from '../../src/library/environment.js';
import { checkpointFile } from '../../src/node/checkpoint.js';
import { run } from '../../src/node/index.js';
import { nodePlatform } from '../../src/node/platform.js';
import { resumably } from '../../src/run/checkpoint/resume.js';
import { decode, encode } from '../../src/run/checkpoint/values.js';
import { runJob } from '../../src/run/run.js';
import { workspace } from '../support/cli.js';
import { distance, prepareWith } from '../support/jobs.js';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/format-1/${name}`, import.meta.url));
const released = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));

/** Finishes an interrupted run. `alter` changes its stored values first, which shows whether they are used. */
async function resumed(name, alter = (value) => value) {
  const { path } = workspace();
  copyFileSync(fixture(`interrupted/${name}.ckpt`), path('run.ckpt'));
  const store = await checkpointFile(path('run.ckpt'));
  const checkpoint = await store.load();
  for (const entry of checkpoint.entries) entry.value = encode(alter(decode(entry.value)));
  const job = await prepareWith(released(`interrupted/${name}.json`).job);
  const environment = environmentOf(nodePlatform(), { threads: 1 });
  const told = [];
  const result = await resumably(
    { ...store, load: async () => checkpoint },
    job,
    environment,
    (message) => told.push(message),
    (journal) => runJob(job, { ...environment, journal }),
  );
  return { result, told: told.join('\n') };
}

describe('a run that version 0.1.0 left unfinished', () => {
  it.each([
    ['propagation', /1 propagation/, 1e-7],
    ['pinned-step', /1 propagation/, 1e-12],
    ['filter', /1 propagation/, 1e-4],
    ['jumps', /1 propagation/, 1e-12],
    ['sweep', /3 run groups, 1 propagation/, 1e-7],
    ['disorder', /1 run group, 1 propagation/, 1e-7],
    ['search', /\d trials/, 1e-3],
  ])('is finished from its stored work: %s', async (name, reused, tolerance) => {
    const { result, told } = await resumed(name);
    expect(told).toMatch(/written by webheom 0.1.0/);
    expect(/Reused from the checkpoint: (.*)/.exec(told)?.[1]).toMatch(reused);
    expect(told).not.toMatch(/computed again/);
    expect(distance(result.populations, released(`interrupted/${name}.json`).populations)).toBeLessThan(tolerance);
  });

  it.each(['propagation', 'pinned-step', 'filter'])('goes on from the stored state itself: %s', async (name) => {
    const halved = (snapshot) => {
      const members = snapshot.state.members.map((member) => member.map((value) => value / 2));
      return { ...snapshot, state: { ...snapshot.state, members } };
    };
    const { result } = await resumed(name, halved);
    expect(result.populations.at(-1).reduce((sum, value) => sum + value)).toBeCloseTo(0.5, 6);
  });

  it('takes the finished points of a sweep as they are stored', async () => {
    const marked = (value) => (value.warnings ? { ...value, run: { ...value.run, device: 'stored' } } : value);
    const { result } = await resumed('sweep', marked);
    expect(result.sweep.points.map(({ run }) => run.device === 'stored')).toEqual([true, true, true, false]);
  });

  it('computes again what is not valid, and says so', async () => {
    const { result, told } = await resumed('propagation', (snapshot) => ({ ...snapshot, samples: 'lost' }));
    expect(told).toMatch(/propagation is computed again: its data is not valid at "samples"/);
    expect(distance(result.populations, released('interrupted/propagation.json').populations)).toBeLessThan(1e-7);
  });

  it('does not trust its search under a filter', async () => {
    const { result, told } = await resumed('filtered-search');
    expect(told).toMatch(/Nothing is reused .* under a filter/);
    expect(result.populations).toEqual((await run(released('interrupted/filtered-search.json').job)).populations);
  });
});

/** The keys at which `now` lacks something of `before`, or has other numbers. */
function losses(before, now, key = '') {
  if (typeof before === 'number') return Math.abs(now - before) <= 1e-6 * Math.max(1, Math.abs(before)) ? [] : [key];
  if (typeof before !== 'object' || before === null) return now === before ? [] : [key];
  if (Array.isArray(before) && now?.length !== before.length) return [key];
  return Object.keys(before).flatMap((name) => losses(before[name], now?.[name], `${key}.${name}`));
}

/** Keys that report on a run, or estimate its rounding: they must be there, but their values may differ. */
const REPORTS = /\.(run\.\w+|warnings|noise|error|error_estimate)(\.|$)/;

describe('the finished work of version 0.1.0', () => {
  const results = readdirSync(fixture('results')).filter((name) => name.endsWith('.json'));

  it.each(results)('has a job that reruns to every key and number of %s', async (name) => {
    const before = released(`results/${name}`);
    const now = JSON.parse(JSON.stringify(await run(before.job, { threads: 1 })));
    expect(losses(before, now).filter((key) => !REPORTS.test(key))).toEqual([]);
    expect(Object.keys(now.run)).toEqual(
      expect.arrayContaining(Object.keys(before.run).filter((key) => key !== 'search')),
    );
  });

  it('gives a checkpoint’s result back, and continues it', async () => {
    const { write, read, path, webheom } = workspace();
    const resume = () => webheom('run', 'job.json', '--out', 'out.json', '--checkpoint', 'job.ckpt').stderr;
    const job = released('job.json');
    copyFileSync(fixture('job.ckpt'), path('job.ckpt'));
    write('job.json', job);
    expect(resume()).toMatch(/Reused from the checkpoint: 1 trial/);
    expect(read('out.json').rho).toEqual(released('result.json').rho);

    const longer = { ...job, time: { ...job.time, end: 2 * job.time.end } };
    write('job.json', longer);
    expect(resume()).toMatch(/Reused from the checkpoint: 1 propagation/);
    expect(distance(read('out.json').populations, (await run(longer)).populations)).toBeLessThan(1e-7);
  });

  it('merges shards, also with those of this version', async () => {
    const { read, write, webheom } = workspace();
    const { job } = released('shard-1.json');
    write('job.json', job);
    expect(webheom('run', 'job.json', '--shard', '2/2', '--out', 'new.json').status).toBe(0);
    const today = await run(job);
    for (const second of [fixture('shard-2.json'), 'new.json']) {
      expect(webheom('merge', fixture('shard-1.json'), second, '--out', 'out.json').status).toBe(0);
      const merged = read('out.json');
      expect(distance(merged.populations, today.populations)).toBeLessThan(1e-7);
      expect(distance(merged.standard_error.populations, today.standard_error.populations)).toBeLessThan(1e-7);
    }
  });

  it('opens a link of the page, with its file', async () => {
    const { text, files } = await sourceIn(readFileSync(fixture('link.txt'), 'utf8').trim());
    expect(text).toMatch(/^title: A dimer, 300 K ± ħ\n.*file: h.csv/s);
    expect(new TextDecoder().decode(files['h.csv'])).toBe('0,1\n1,0\n');
  });
});
