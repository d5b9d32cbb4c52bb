// Options that must not change an answer, on seeded jobs of every task under every truncation that it takes.
import { describe, expect, it } from 'vitest';
import { InputError } from '../src/errors.js';
import { TASKS } from '../src/library/catalogue.js';
import { Random } from '../src/math/random.js';
import { plan, run } from '../src/node/index.js';
import { mergeShards } from '../src/run/ensemble/merge.js';
import { workspace } from './support/cli.js';
import { distance, drudeBath, spinBoson } from './support/jobs.js';
import { numbersOf } from './support/results.js';
import { runSaving, shardsOf } from './support/runs.js';
import { TASK_JOBS } from './support/task-jobs.js';

const SEED = Number(process.env.SEED ?? 1);
/** More of each task's truncations are tried with a larger number here. */
const PER_TASK = Number(process.env.TRUNCATIONS ?? 2);

const sharpMode = { type: 'brownian', reorganization: 0.2, frequency: 1, damping: 0.1 };
const TRUNCATIONS = {
  'a depth': ({ hierarchy }) => ({ hierarchy }),
  weights: () => ({ hierarchy: { depth: 3, weights: [1, 2] } }),
  caps: () => ({ hierarchy: { depth: 3, caps: [2, 1] } }),
  'one excited bath': () => ({ hierarchy: { depth: 3, max_excited_baths: 1 } }),
  importance: () => ({ hierarchy: { depth: 4, importance: 1e-3 } }),
  'the importance of elements': () => ({ hierarchy: { depth: 3, element_importance: 1e-4 } }),
  'a filter': () => ({ hierarchy: { depth: 3, filter: 1e-5 } }),
  'a search': () => ({ hierarchy: undefined, tolerance: 3e-2 }),
  'a search under a filter': () => ({ hierarchy: { filter: 1e-6 }, tolerance: 3e-2 }),
  'no common bath': () => ({ hierarchy: { depth: 3, drop_common_bath: true } }),
  'an oscillator': () => ({
    baths: [
      {
        coupling: [
          [1, 0],
          [0, 0],
        ],
        spectral_density: sharpMode,
        expansion: { method: 'pade', terms: 0 },
      },
    ],
    hierarchy: { depth: 1, levels: [4] },
  }),
};

/** For each task, the result that stands for it. */
const WATCHED = {
  dynamics: 'populations',
  gme: 'populations',
  'tcl-series': 'generator.re',
  rates: 'donor.exact',
  transport: 'current.re',
  redfield: 'populations',
  jumps: 'populations',
  'steady-state': 'rho.re',
  correlation: 'correlation.re',
  absorption: 'response.re',
  '2d-spectrum': 'rephasing.se.re',
  'spectral-function': 'spectral_function',
};
const watched = (result) => WATCHED[result.job.task.type].split('.').reduce((tree, key) => tree[key], result);
const sizeOf = (values) => Math.max(...values.flat(3).map(Math.abs));

/** Each task with its share of the truncations, which go round so that all are used. Refused pairs are passed over. */
async function drawnJobs() {
  const random = new Random(SEED);
  const names = Object.keys(TRUNCATIONS);
  const jobs = [];
  let next = Math.floor(random.uniform() * names.length);
  for (const [type, base] of Object.entries(TASK_JOBS)) {
    const hasHierarchy = (await plan(base)).ados > 0;
    const wanted = jobs.length + (type === 'dynamics' ? names.length : hasHierarchy ? PER_TASK : 1);
    for (let tried = 0; tried < names.length && jobs.length < wanted; tried++) {
      const name = names[next++ % names.length];
      const shorter = base.time && {
        time: { ...base.time, end: Math.min(base.time.end, (type === 'transport' ? 40 : 6) * base.time.output_step) },
      };
      const job = {
        ...base,
        ...shorter,
        ...TRUNCATIONS[name](base),
        temperature: base.temperature * (1 + random.uniform()),
      };
      const refusal = await plan(job).catch((error) => (error instanceof InputError ? error : Promise.reject(error)));
      if (!(refusal instanceof InputError)) jobs.push([type, name, job, random.uniform()]);
    }
  }
  return jobs;
}

const JOBS = await drawnJobs();

it('draws every task and every truncation', () => {
  expect(new Set(JOBS.map(([type]) => type))).toEqual(new Set(Object.keys(TASKS)));
  expect(new Set(JOBS.map(([, name]) => name))).toEqual(new Set(Object.keys(TRUNCATIONS)));
});

describe.each(JOBS)('%s with %s', (type, name, job, chance) => {
  it('is the same with a checkpoint, after a resume, on more threads and in shards', async () => {
    const plain = await run(job, { threads: 2 });
    const { result, saves } = await runSaving(job);
    expect(numbersOf(result)).toEqual(numbersOf(plain));
    expect(numbersOf((await runSaving(job, saves[Math.floor(chance * saves.length)])).result)).toEqual(
      numbersOf(plain),
    );
    const merged = mergeShards(await shardsOf({ ...job, sweep: { temperature: [job.temperature] } }, 2));
    expect(watched(merged)[0]).toEqual(numbersOf(watched(plain)));
  });

  // The jumps that a seed draws depend on the grid.
  if (job.time && type !== 'jumps') {
    it('is the same on another output grid', async () => {
      const [fine, coarse] = [
        await run(job),
        await run({ ...job, time: { ...job.time, output_step: 2 * job.time.output_step } }),
      ];
      // A search may end elsewhere, and a filter looks at other times: each within its own error.
      const allowed = name.includes('search') ? 2 * job.tolerance : name.includes('filter') ? 1e-3 : 1e-7;
      const even = (list) => list.filter((_, index) => index % 2 === 0);
      const shared = type === '2d-spectrum' ? watched(fine).map((plane) => even(plane).map(even)) : even(watched(fine));
      expect(distance(watched(coarse), shared)).toBeLessThan(allowed * sizeOf(shared));
    });
  }
});

it.each(JOBS.filter(([, , , chance], index) => chance < 0.35 || index === 0))(
  '%s with %s is the same on WebGPU, or refused',
  async (_, name, job) => {
    const { write, webheom } = workspace();
    const expected = await run(job);
    write('job.json', name.includes('search') ? expected.job : job);
    const { status, stdout, stderr } = webheom('run', 'job.json', '--backend', 'webgpu', '--quiet');
    if (status === 2) expect(stderr).toMatch(/double precision/);
    else
      expect(distance(watched(JSON.parse(stdout)), watched(expected))).toBeLessThan(
        (name.includes('filter') ? 1e-3 : 1e-4) * sizeOf(watched(expected)),
      );
  },
);

it('a search under a filter is right with a checkpoint', async () => {
  const job = spinBoson({
    system: {
      hamiltonian: [
        [0.5, 1],
        [1, -0.5],
      ],
    },
    baths: [drudeBath('sigma_z', 0.5, 1.5, { method: 'pade', terms: 1, terminator: true })],
    hierarchy: { filter: 1e-7 },
    time: { end: 4, output_step: 1 },
  });
  const deep = await run({ ...job, hierarchy: { depth: 20 } });
  expect(deep.populations[4][0]).toBeCloseTo(0.325, 3);
  expect(distance((await runSaving(job)).result.populations, deep.populations)).toBeLessThan(1e-3);
});
