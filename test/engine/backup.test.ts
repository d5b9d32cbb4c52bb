import { afterEach, expect, test, vi } from 'vitest';
import { Backup, PART_REALS } from '../../src/engine/backup.js';
import { Evolution } from '../../src/engine/evolution.js';
import { WasmBackend } from '../../src/engine/wasm/backend.js';
import { DeviceLostError } from '../../src/errors.js';
import { BlockBuilder } from '../../src/hierarchy/block-builder.js';
import { largestDifference } from '../../src/math/vector.js';
import { run, StoppedError } from '../../src/node/index.js';
import { nodePlatform } from '../../src/node/platform.js';
import { decode, encode } from '../../src/run/checkpoint/values.js';
import { TASK_JOBS } from '../support/task-jobs.js';

afterEach(() => vi.restoreAllMocks());

/** A GPU on a clock of its own, where reading a real takes `milliseconds`. */
function slowDevice(milliseconds) {
  const device = { now: 0, copying: 0, longest: 0, lost: false, precision: 'single' };
  vi.spyOn(performance, 'now').mockImplementation(() => device.now);
  const read = async (_register, _member, first, count) => {
    if (device.lost && first > 0) throw new DeviceLostError('lost');
    device.now += milliseconds * count;
    device.copying += milliseconds * count;
    device.longest = Math.max(device.longest, count);
    return new Float64Array(count);
  };
  return Object.assign(device, { read });
}

test('backups of a GPU cost under 3% of the run, come in parts, and are never half new', async () => {
  const device = slowDevice(2e-4);
  const backup = new Backup({ time: 0 }, { state: { members: [new Float64Array(1)] } });
  const work = async (seconds) => {
    for (let time = 1; time <= seconds; time++) {
      device.now += 1000;
      await backup.renewIfDue(device, 0, PART_REALS + 5, { time });
    }
  };
  await work(11);
  const [first, since] = [backup.latest.parts[0], { ...device }];
  await work(100);
  expect((device.copying - since.copying) / (device.now - since.now)).toBeLessThan(0.03);
  expect(backup.latest.position.time).toBeGreaterThan(60);
  expect(device.longest).toBe(PART_REALS);
  expect(first.map(({ byteLength }) => byteLength)).toEqual([4 * PART_REALS, 20]);
  expect(backup.latest.parts[0][0] === first[0]).toBe(true);
  device.lost = true;
  await expect(work(100)).rejects.toThrow('lost');
  expect(backup.latest).toBe(backup.origin);
});

test('a large state is saved in parts, and continued from them', async () => {
  const builder = new BlockBuilder();
  for (let node = 0; node <= PART_REALS / 2048; node++) builder.addNode(1024, 1 + node / 2048);
  const equation = builder.finish();
  const start = new Float64Array(2 * builder.elements).fill(1);
  const backend = new WasmBackend(nodePlatform(), 1);
  let stored = encode(undefined);
  const slot = ({ stored: { shape } }) => ({
    restore: (use) => decode(stored) && use(shape().parse(decode(stored))),
    async snapshot(take, last) {
      if (last) stored = encode(await take());
    },
  });
  const propagate = async (times) => {
    const usage = { ados: 0, applications: 0, propagations: 0, precision: 'double' };
    const session = { backend, journal: { active: true, slot }, report() {}, usage, step: 0.01 };
    const { final } = await new Evolution(session, equation).propagate(
      { members: [start] },
      { times, keepFinal: true },
    );
    return final.members[0];
  };
  await propagate([0, 0.01]);
  expect(decode(stored).parts[0].map(({ length }) => length)).toEqual([PART_REALS, 2048]);
  start.fill(0.5);
  const continued = await propagate([0, 0.01, 0.02]);
  expect(largestDifference([continued[0], continued.at(-1)], [Math.exp(-0.02), Math.exp(-0.04)])).toBeLessThan(1e-9);
});

test('a run that is stopped within its first step keeps every point that its curves showed', async () => {
  const job = {
    units: { energy: 'cm-1', time: 'fs' },
    temperature: 300,
    system: { preset: 'fmo' },
    baths: [
      {
        coupling: 'sites',
        spectral_density: { type: 'drude', reorganization: 35, cutoff: 106 },
        expansion: { method: 'matsubara', terms: 0, terminator: false },
      },
    ],
    hierarchy: { depth: 11 },
    initial: { site: 1 },
    time: { end: 200, output_step: 2 },
    task: { type: 'dynamics' },
  };
  const stop = new AbortController();
  let shown = 0;
  // The backend looks at the signal when its turn is over.
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 50));
  const onProgress = ({ curves }) => {
    shown += curves?.time.length ?? 0;
    if (shown > 10) stop.abort();
  };
  const error = await run(job, { backend: 'cpu', threads: 1, signal: stop.signal, onProgress }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(StoppedError);
  const { time, populations, warnings } = error.partial;
  expect(time.length).toBe(shown);
  expect(warnings.join()).toContain('from t = 0 on come from a time step that was not finished');
  const whole = await run({ ...job, time: { end: time.at(-1), output_step: 2 } }, { backend: 'cpu', threads: 1 });
  expect(largestDifference(populations.flat(), whole.populations.flat())).toBeLessThan(1e-4);
});

test.each(['gme', 'rates', 'transport'])(
  '%s has numbers to show when it is stopped as its curves end',
  async (task) => {
    const stop = new AbortController();
    const onProgress = ({ fraction, curves }) => curves && fraction === 1 && stop.abort();
    const error = await run(TASK_JOBS[task], { threads: 1, signal: stop.signal, onProgress }).catch((thrown) => thrown);
    expect(error.partial.warnings.join()).toContain('stopped');
  },
);
