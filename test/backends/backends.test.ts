// One suite for every backend, really executed in Node and in headless Chromium. A missing backend fails it.
import { afterAll, describe, expect, test } from 'vitest';
import { openInChromium } from '../../scripts/in-chromium.mjs';
import { distance, readCase, rhoDistance, spinBoson } from '../support/jobs.js';
import { openInNode } from './in-node.js';
import { KERNEL_CASES } from './kernel-cases.js';

const chromium = await openInChromium('test/backends/host-browser.ts');
const { call, child, ended } = await openInNode();

afterAll(async () => {
  child.kill();
  await chromium.close();
});

const hosts = { Node: call, 'a page': chromium.call, 'a worker': chromium.callInWorker };

const everything = { drives: 5, jumps: ['dense', 'single', 'sparse'], dephasing: true, shifts: true };
const EQUATIONS = {
  'one level and no edges': { dimension: 1, nodes: 1, members: 1, operators: [] },
  'a real H with site baths': { dimension: 7, nodes: 1000, members: 1, stages: 2, operators: Array(7).fill('site') },
  'every feature at once': {
    dimension: 5,
    im: 'dense',
    operators: ['dense', 'sparse', 'single', 'none'],
    ...everything,
  },
  'a lossy ring read translated': { dimension: 8, re: 'ring', im: 'diagonal', shifts: true, members: 5 },
  'a ring of 200 sites': { dimension: 200, nodes: 2, members: 1, re: 'ring', stages: 1 },
  'a dense H of 40 sites': { dimension: 40, nodes: 3, members: 1, im: 'sparse', stages: 2 },
  'driven kets': { form: 'ket', dimension: 4, im: 'dense', drives: 2, operators: ['dense', 'site', 'sparse'] },
  'kets on a ring': { form: 'ket', dimension: 9, re: 'ring', im: 'diagonal' },
};
const BLOCKS = {
  'single elements': { form: 'blocks', nodes: 40, sizes: [1] },
  'small blocks of unequal size': { form: 'blocks', nodes: 60, members: 3 },
  'wide blocks with many edges': { form: 'blocks', nodes: 12, sizes: [28, 64, 90], edges: 9, stages: 4 },
  'blocks without edges': { form: 'blocks', nodes: 3, edges: 0 },
};
const CASES = ['dynamics-coherence-start', 'dynamics-trap', 'probe-pulse', 'probe-absorption'];

describe.each([
  ['cpu', 'Node'],
  ['webgpu', 'Node'],
  ['cpu', 'a worker'],
  ['webgpu', 'a worker'],
  ['webgl', 'a worker'],
])('%s in %s', (backend, place) => {
  const check = (...values) => hosts[place]('check', backend, ...values);
  const precision = backend === 'cpu' ? 'double' : 'single';
  const rounding = { double: 1e-14, single: 1e-6 }[precision];

  test('says what it is, and that SwiftShader is no GPU', async () => {
    const identity = await check('identity');
    expect(identity).toMatchObject({ name: backend, precision });
    expect(identity.device.includes('software')).toBe(/swiftshader/i.test(identity.device));
  });

  test.each(Object.entries(EQUATIONS))('matches the oracle on %s', async (_, spec) => {
    expect(await check('matchOracle', spec)).toBeLessThan(rounding);
  });

  if (backend === 'webgl') {
    test('refuses a block equation, and says what to use', async () => {
      await expect(check('matchOracle', BLOCKS['single elements'])).rejects.toThrow(/whole matrices.*Use the webgpu/);
    });
  } else {
    test.each(Object.entries(BLOCKS))('matches the oracle on %s', async (_, spec) => {
      expect(await check('matchOracle', spec)).toBeLessThan(rounding);
    });
  }

  test('reads and writes ranges', async () => {
    expect(await check('wrongInRange', {})).toBe(0);
  });

  test('does not read a register that has no weight', async () => {
    expect(await check('ignoreUnusedRegisters')).toEqual(['0', '0']);
  });

  test('measures the very last element, and counts NaN as Infinity', async () => {
    expect(await check('measureOutlier', '-1000')).toBe('1000');
    expect(await check('measureOutlier', '-Infinity')).toBe('Infinity');
    expect(await check('measureOutlier', 'NaN')).toBe('Infinity');
  });

  test('keeps the order of a program that takes many submissions', async () => {
    expect(await check('count', 2500)).toEqual(Array.from({ length: 2500 }, (_, k) => k + 1));
  });

  test('stops on a signal, and can be used again', async () => {
    const { failure, records, error } = await check('abort');
    expect(failure).toMatch(/^TimeoutError/);
    expect(records).toBe(1);
    expect(error).toBeLessThan(rounding);
  });

  test.each(CASES)('holds the case %s', async (name) => {
    const { job, expect: expectations } = readCase(name);
    const result = await hosts[place]('run', backend, job);
    expect(result.run.backend).toBe(backend);
    for (const { path, value, abs } of expectations) {
      const got = path.split('.').reduce((node, key) => node[key], result);
      expect(distance(got, value), path).toBeLessThan(precision === 'single' ? 2e-5 : abs);
    }
  });
});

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

test.each(KERNEL_CASES)('the %s kernel matches the oracle on %s', async (kernel, _, spec, options = {}) => {
  const { offered, error, wrong } = await call('checkWebGpu', 'onKernel', { kernel, ...options }, spec);
  expect({ offered, wrong }).toEqual({ offered: true, wrong: 0 });
  expect(error).toBeLessThan(1e-6);
});

test('Chromium had threads, showed no error, and still has the name GPU for WebGPU', async () => {
  expect(await chromium.call('surroundings')).toEqual({ isolated: true, keepsGpuInterface: true });
  expect(chromium.errors).toEqual([]);
});

test('Node ends by itself after using Dawn', async () => {
  await hosts.Node('dispose');
  child.disconnect();
  expect(await ended).toEqual([0, null]);
});
