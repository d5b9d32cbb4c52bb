import { describe, expect, it } from 'vitest';
import { run } from '../../src/node/index.js';
import { anderson } from '../leads/jobs.js';
import { distance, drudeBath, spinBoson } from '../support/jobs.js';
import { numbersOf } from '../support/results.js';
import { runSaving } from '../support/runs.js';
import { TASK_JOBS } from '../support/task-jobs.js';

const sigmaX = [
  [0, 1],
  [1, 0],
];

const JOBS = {
  ...TASK_JOBS,
  'a pinned step': { ...TASK_JOBS.dynamics, time: { end: 20, output_step: 1, step: 0.02 } },
  'a drive': spinBoson({
    system: { hamiltonian: sigmaX, drive: [{ operator: sigmaX, amplitude: 0.3, frequency: 2 }] },
    time: { end: 20, output_step: 1 },
  }),
  'a filter': { ...TASK_JOBS.dynamics, hierarchy: { depth: 5, filter: 1e-4 }, time: { end: 4, output_step: 1 } },
  'the dynamics of orbitals': anderson({ initial: { occupied: [] }, time: { end: 20 }, task: { type: 'dynamics' } }),
  'a spectral function': anderson({
    task: { type: 'spectral-function', frequencies: { points: 5 } },
    sweep: { bias: [0, 1] },
  }),
  'a convergence search': spinBoson({ hierarchy: undefined, baths: [drudeBath('sigma_z', 0.1, 1.5)] }),
  'a sweep of ensembles': spinBoson({ sweep: { temperature: [1, 2] }, disorder: { samples: 3, couplings: 0.2 } }),
};

describe('a run with a journal', () => {
  it.each(Object.keys(JOBS))('resumes %s from part of the way, to the same bits', async (name) => {
    const unbroken = numbersOf(await run(JOBS[name]));
    const { saves } = await runSaving(JOBS[name]);
    expect(saves.length).toBeGreaterThan(2);
    const resumed = await runSaving(JOBS[name], saves[Math.floor(0.6 * saves.length)]);
    expect(numbersOf(resumed.result)).toEqual(unbroken);
    expect(resumed.saves.length).toBeLessThan(saves.length);
  });

  it.each([
    ['dynamics', 'populations'],
    ['a pinned step', 'populations'],
    ['a sweep of ensembles', 'populations'],
    ['gme', 'populations'],
    ['jumps', 'populations'],
    ['transport', 'diffusion'],
    ['absorption', 'absorption'],
  ])('continues %s to a later end, with less work', async (name, key) => {
    const job = JOBS[name];
    const longer = { ...job, time: { ...job.time, end: 1.5 * job.time.end } };
    const afresh = await runSaving(longer);
    const continued = await runSaving(longer, (await runSaving(job)).saves.at(-1));
    expect(distance(continued.result[key], afresh.result[key])).toBeLessThan(1e-7);
    expect(continued.saves.length).toBeLessThan(afresh.saves.length);
  });
});
