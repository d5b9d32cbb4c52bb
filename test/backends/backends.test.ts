// One suite for every backend, really executed in Node and in headless Chromium. A missing backend fails it.
import { afterAll, describe, expect, test } from 'vitest';
import { openInChromium } from '../../scripts/in-chromium.mjs';
import { rhoDistance, spinBoson } from '../support/jobs.js';
import { openInNode } from './in-node.js';
import { testBackend, testKernels } from './suite.js';

const chromium = await openInChromium('test/backends/host-browser.ts');
const { call, child, ended } = await openInNode();

afterAll(async () => {
  child.kill();
  await chromium.close();
});

const hosts = { Node: call, 'a page': chromium.call, 'a worker': chromium.callInWorker };

describe.each([
  ['cpu', 'Node'],
  ['webgpu', 'Node'],
  ['cpu', 'a worker'],
  ['webgpu', 'a worker'],
  ['webgl', 'a worker'],
])('%s in %s', (backend, place) => testBackend(backend, hosts[place]));

describe.each([
  ['webgpu', 'Node'],
  ['webgpu', 'a page'],
  ['webgl', 'a page'],
])('%s in %s', (backend, place) => {
  test('resumes from the last state read back when the GPU is lost', async () => {
    const job = spinBoson({ hierarchy: { depth: 2 }, time: { end: 6, output_step: 0.5, step: 0.005 } });
    const result = await hosts[place]('runWithLoss', backend, job);
    const resumedAt = result.warnings.flatMap((warning) => /GPU was lost.* t = ([\d.]+)/.exec(warning)?.[1] ?? []);
    expect(resumedAt).toHaveLength(1);
    expect(Number(resumedAt[0])).toBeGreaterThan(0);
    expect(rhoDistance(result, await hosts.Node('run', 'cpu', job))).toBeLessThan(2e-5);
  });
});

describe.each(['Node', 'a page'])('WebGPU in %s', (place) => {
  const check = (...values) => hosts[place]('checkWebGpu', ...values);

  test.each([
    ['density', { nodes: 300, members: 3, drives: 1, shifts: true, operators: ['dense', 'site'] }],
    ['ket', { form: 'ket', nodes: 500, members: 3 }],
    ['blocks', { form: 'blocks', nodes: 200, sizes: [2, 7], members: 3, stages: 4 }],
  ])('splits a state of form %s across bindings and dispatches in two dimensions', async (_, spec) => {
    const limits = { maxStorageBufferBindingSize: 8192, maxComputeWorkgroupsPerDimension: 9 };
    const { error, largestBinding, widest, highest } = await check('withOptions', { limits, workgroupSize: 32 }, spec);
    expect(error).toBeLessThan(1e-6);
    expect(largestBinding).toBeLessThanOrEqual(8192);
    expect(widest).toBeLessThanOrEqual(9);
    expect(highest).toBeGreaterThan(1);
  });

  test('refuses what cannot be split, and a workgroup that is too large', async () => {
    expect(await check('refusal', { limits: { maxStorageBufferBindingSize: 8000 } }, { members: 1000 })).toMatch(
      /^TooLargeError: .*108 kB.* 8 kB/,
    );
    expect(await check('refusal', { workgroupSize: 4096 }, {})).toMatch(/^InputError: workgroupSize: received 4096/);
  });

  test("takes the adapter's limits; steps with one dispatch a stage, no allocation and no gap; compiles once", async () => {
    const expected = { limits: [1, 1], dispatches: 5000, created: 0, inFlight: 2, recompiled: 0 };
    expect(await check('stepLoop', 5000)).toEqual(expected);
  });

  test("shares a host's device, leaves it alive, and reports its loss", async () => {
    const { errors, failures } = await check('hostDevice');
    expect(Math.max(...errors)).toBeLessThan(1e-6);
    expect(failures).toEqual([expect.stringMatching(/^DeviceLostError/), expect.stringMatching(/handed in is lost/)]);
  });

  test('gives both figures when memory runs out, frees what it took, and goes on', async () => {
    const { failure, leaked, error } = await check('outOfMemory', 20e6);
    expect(failure).toMatch(/^TooLargeError: .*needs 4\d\.\d MB of GPU memory.*ran out after 18 MB/);
    expect(leaked).toBe(0);
    expect(error).toBeLessThan(1e-6);
  });
});

testKernels(call);

test('Chromium had threads, showed no error, and still has the name GPU for WebGPU', async () => {
  expect(await chromium.call('surroundings')).toEqual({ isolated: true, keepsGpuInterface: true });
  expect(chromium.errors).toEqual([]);
});

test('Node ends by itself after using Dawn', async () => {
  await hosts.Node('dispose');
  child.disconnect();
  expect(await ended).toEqual([0, null]);
});
