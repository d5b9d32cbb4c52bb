import { expect, test } from 'vitest';
import { plan } from '../../src/node/index.js';
import { drudeBath, spinBoson } from '../support/jobs.js';

const ON_ONE_THREAD = { backend: 'cpu', threads: 1 };
const fmo = (changes) =>
  spinBoson({
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system: { preset: 'fmo' },
    baths: [drudeBath('sites', 35, 106, { method: 'high-temperature' })],
    time: { end: 1000, output_step: 10 },
    ...changes,
  });
const secondsOf = async (changes) => (await plan(fmo(changes), ON_ONE_THREAD)).seconds;

test("a plan counts a task's own work", async () => {
  const hierarchy = { depth: 1 };
  expect(await secondsOf({ hierarchy, task: 'gme' })).toBeGreaterThan(4 * (await secondsOf({ hierarchy })));
  const jumps = (members) => secondsOf({ task: { type: 'jumps', members } });
  expect(await jumps(1e8)).toBeGreaterThan(100 * (await jumps(1e4)));
});

test('a plan looks beyond the first point of a sweep', async () => {
  const deepest = await secondsOf({ hierarchy: { depth: 16 } });
  expect((await secondsOf({ sweep: { 'hierarchy.depth': [1, 2, 16] } })) / deepest).toBeCloseTo(1, 1);
  expect(await plan(fmo({ sweep: { 'hierarchy.depth': [1, 100] } }), ON_ONE_THREAD)).toMatchObject({
    ados: 8,
    fits: false,
  });
});
