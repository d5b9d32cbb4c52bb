import { unzipSync } from 'fflate';
import { afterEach, expect, test, vi } from 'vitest';
import { BackendPool } from '../../src/engine/backend-pool.js';
import { WasmBackend } from '../../src/engine/wasm/backend.js';
import { libraryOn } from '../../src/library/functions.js';
import { run } from '../../src/node/index.js';
import { nodePlatform } from '../../src/node/platform.js';
import { toNpz } from '../../src/output/npz.js';
import { drudeBath, spinBoson } from '../support/jobs.js';

afterEach(() => vi.restoreAllMocks());

/** A machine on which a second passes at every look at the clock, and this thread has had a share of it. */
function machineWith(share) {
  let seconds = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => 1000 * seconds++);
  return libraryOn(() => ({ ...nodePlatform(), threadSeconds: () => share * seconds }));
}

const open = spinBoson({ baths: [drudeBath('sigma_z', 0.2, 1.5)], hierarchy: undefined, budget: { seconds: 200 } });

test('the budget counts processor time, so a busy machine does not end a search', async () => {
  expect((await machineWith(1e-4).run(open)).run.converged).toBe(true);
  const alone = await machineWith(1).run(open);
  expect(alone.run.converged).toBe(false);
  expect(alone.warnings.join()).toMatch(/Raise budget\.seconds/);
});

test('a first trial that overruns is cut short, and what it reached is kept', async () => {
  const driven = { ...open, time: { end: 400, output_step: 1, step: 0.01 } };
  const result = await machineWith(1).run(driven);
  expect(result.run).toMatchObject({ converged: false, error_estimate: null });
  expect(result.warnings.join()).toMatch(/before any trial gave a result/);
  expect(result.time.at(-1)).toBeLessThan(400);
});

/** Every run that may have a GPU gets a backend that calls itself one. The sizes that it measures are true. */
function pretendGpu() {
  vi.spyOn(BackendPool.prototype, 'choose').mockImplementation(async ({ doublePrecision }) => {
    const backend = new WasmBackend(nodePlatform(), 1);
    return doublePrecision ? backend : Object.assign(backend, { name: 'webgpu', precision: 'single' });
  });
}

const strong = spinBoson({
  baths: [drudeBath('sigma_z', 20, 0.5, { method: 'high-temperature' })],
  hierarchy: { depth: 140 },
  time: { end: 5, output_step: 1 },
});

test('where deep ADOs dwarf ρ, auto goes on in double precision, and a named GPU is not converged', async () => {
  pretendGpu();
  const automatic = await run(strong);
  expect(automatic.run).toMatchObject({ precision: 'double', converged: null, error_estimate: null });
  const named = await run(strong, { backend: 'webgpu' });
  expect(named.run).toMatchObject({ precision: 'single', converged: false, error_estimate: null });
  expect(named.warnings.join()).toMatch(/Single precision may err.*deep ADOs reach/);
});

test('rounding is not shown as the error of a pinned job', async () => {
  pretendGpu();
  const { run: summary } = await run(spinBoson());
  expect(summary).toMatchObject({ precision: 'single', converged: null, error_estimate: null });
  expect(summary.error_by_source).toEqual({ rounding: expect.closeTo(0, 4) });
});

test.each([true, false, null])('an NPZ of a run whose converged is %s has a boolean within_tolerance', (converged) => {
  const file = unzipSync(toNpz({ run: { converged } }))['run.within_tolerance.npy'];
  expect(new TextDecoder().decode(file)).toContain("'|b1'");
  expect(file.at(-1)).toBe(Number(converged === true));
});
