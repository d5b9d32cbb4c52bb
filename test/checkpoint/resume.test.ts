import { describe, expect, it } from 'vitest';
import { JournalKeeper } from '../../src/job/checkpoint/journal.js';
import { environmentOf, runJob } from '../../src/job/run.js';
import { run } from '../../src/node/index.js';
import { nodePlatform } from '../../src/node/platform.js';
import { distance, drudeBath, spinBoson } from '../support/jobs.js';
import { numbersOf } from '../support/results.js';

/** Runs a job from some entries with a save at every safe point: each is what a kill could leave behind. */
async function runSaving(job, entries = []) {
  const saves = [];
  let now = 0;
  const keeper = new JournalKeeper(entries, job.time?.end ?? null, {
    clock: () => now,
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

const pade = { method: 'pade', terms: 1, terminator: true };
const dimer = (task, changes = {}) =>
  spinBoson({
    system: {
      hamiltonian: [
        [1, 0.5],
        [0.5, 0],
      ],
    },
    baths: [drudeBath('sites', 0.1, 1.5, pade)],
    hierarchy: { depth: 3 },
    time: { end: 20, output_step: 1 },
    task,
    ...changes,
  });
const dynamics = { type: 'dynamics' };
const sigmaX = [
  [0, 1],
  [1, 0],
];
const noStart = { initial: undefined };

const JOBS = {
  dynamics: dimer(dynamics),
  'a pinned step': dimer(dynamics, { time: { end: 20, output_step: 1, step: 0.02 } }),
  'a drive': spinBoson({
    system: { hamiltonian: sigmaX, drive: [{ operator: sigmaX, amplitude: 0.3, frequency: 2 }] },
    time: { end: 20, output_step: 1 },
  }),
  'a filter': dimer(dynamics, { hierarchy: { depth: 5, filter: 1e-4 }, time: { end: 4, output_step: 1 } }),
  'a convergence search': spinBoson({ hierarchy: undefined, baths: [drudeBath('sigma_z', 0.1, 1.5)] }),
  'a sweep of ensembles': spinBoson({ sweep: { temperature: [1, 2] }, disorder: { samples: 3, couplings: 0.2 } }),
  gme: dimer({ type: 'gme', projector: 'populations' }),
  'tcl-series': dimer({ type: 'tcl-series', order: 4 }, { initial: { site: 1, bath: 'relaxed' } }),
  rates: dimer({ type: 'rates', order: 2 }, { initial: { site: 1, bath: 'relaxed' }, hierarchy: { depth: 2 } }),
  transport: dimer(
    { type: 'transport' },
    {
      ...noStart,
      units: { energy: 'cm-1', time: 'fs' },
      temperature: 300,
      system: { ring: { sites: 3, hopping: 50, spacing: 5 } },
      baths: [drudeBath('sites', 50, 100, { method: 'high-temperature' })],
      time: { end: 800, output_step: 20 },
    },
  ),
  redfield: dimer({ type: 'redfield' }),
  jumps: dimer({ type: 'jumps', members: 100, seed: 1 }),
  'steady-state': dimer({ type: 'steady-state' }, { ...noStart, time: undefined }),
  correlation: dimer({ type: 'correlation', a: sigmaX, b: sigmaX }, noStart),
  absorption: dimer(
    {
      type: 'absorption',
      dipoles: [
        [1, 0, 0],
        [0, 1, 0],
      ],
    },
    noStart,
  ),
};

describe('a run with a journal', () => {
  it.each(Object.keys(JOBS))('resumes %s from any safe point, to the same bits', async (name) => {
    const unbroken = numbersOf(await run(JOBS[name]));
    const { result, saves } = await runSaving(JOBS[name]);
    expect(numbersOf(result)).toEqual(unbroken);
    expect(saves.length).toBeGreaterThan(2);
    for (const share of [0.6, 1]) {
      const resumed = await runSaving(JOBS[name], saves[Math.ceil(share * saves.length) - 1]);
      expect(numbersOf(resumed.result)).toEqual(unbroken);
      expect(resumed.saves.length).toBeLessThan(saves.length);
    }
  });

  it.each([
    ['dynamics', 'populations'],
    ['a pinned step', 'populations'],
    ['a drive', 'populations'],
    ['a sweep of ensembles', 'populations'],
    ['gme', 'populations'],
    ['redfield', 'populations'],
    ['jumps', 'populations'],
  ])('continues %s to a later end, with less work', async (name, key) => {
    const job = JOBS[name];
    const longer = { ...job, time: { ...job.time, end: 1.5 * job.time.end } };
    const afresh = await runSaving(longer);
    const continued = await runSaving(longer, (await runSaving(job)).saves.at(-1));
    expect(distance(continued.result[key], afresh.result[key])).toBeLessThan(1e-7);
    expect(continued.saves.length).toBeLessThan(afresh.saves.length);
  });
});
