// What every backend must do. `host(name, ...values)` calls a function of host.ts where the backend lives.
import { expect, test } from 'vitest';
import { anderson } from '../leads/jobs.js';
import { distance, readCase } from '../support/jobs.js';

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

const sites = (count) => Array(count).fill('site');
const split = { limits: { maxStorageBufferBindingSize: 16384 } };

/** [kernel, what, equation, further options]. A small equation gets none of these kernels unless it asks. */
const KERNEL_CASES = [
  ['node', 'site baths', { dimension: 4, nodes: 70, operators: sites(4), stages: 4 }],
  [
    'node',
    'every feature',
    { im: 'dense', operators: ['dense', 'single', 'none'], drives: 2, jumps: ['dense'], dephasing: true },
  ],
  [
    'node',
    'kets in pieces',
    { form: 'ket', nodes: 500, im: 'dense', drives: 1, operators: ['sparse'], stages: 4 },
    split,
  ],
  ['pair', 'a ring', { dimension: 20, re: 'ring', operators: [...sites(5), 'diagonal'], dephasing: true, stages: 4 }],
  [
    'pair',
    'an odd size, dense and driven',
    { dimension: 21, nodes: 4, im: 'sparse', drives: 2, operators: ['diagonal'], stages: 4 },
  ],
  ['pair', 'pieces', { dimension: 6, nodes: 150, im: 'diagonal', operators: sites(6), stages: 4 }, split],
  ['block-wide', 'many edges', { form: 'blocks', nodes: 20, sizes: [15, 32], edges: 9, stages: 4 }],
];

export function testBackend(backend, host) {
  const check = (...values) => host('check', backend, ...values);
  const precision = backend === 'cpu' ? 'double' : 'single';
  const rounding = { double: 1e-14, single: 1e-6 }[precision];

  test('says what it is, and that SwiftShader is no GPU', async () => {
    const identity = await check('identity');
    expect(identity).toMatchObject({ name: backend, precision });
    expect(identity.device.includes('software')).toBe(/swiftshader|^unnamed adapter \(/i.test(identity.device));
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
    const result = await host('run', backend, job);
    expect(result.run.backend).toBe(backend);
    for (const { path, value, abs } of expectations) {
      const got = path.split('.').reduce((node, key) => node[key], result);
      expect(distance(got, value), path).toBeLessThan(precision === 'single' ? 2e-5 : abs);
    }
  });
}

export function testKernels(host) {
  test('runs that share a device each match the oracle, even one that has to go alone', async () => {
    const specs = [{}, { seed: 2, nodes: 50, members: 3, stages: 5 }, { form: 'blocks' }, { drives: 3 }, { drives: 4 }];
    const { errors, wrong, abort } = await host('checkWebGpu', 'together', specs);
    expect(Math.max(...errors, abort.error)).toBeLessThan(1e-6);
    expect({ wrong, ...abort }).toMatchObject({
      wrong: 0,
      failure: expect.stringMatching(/^TimeoutError/),
      records: 1,
    });
  });

  test('leads give the same currents as on the processor, in time and in the steady state', async () => {
    for (const task of [{ type: 'dynamics' }, { type: 'steady-state' }]) {
      const job = anderson({ initial: { occupied: [1] }, time: { end: 4, output_step: 1 }, task });
      const [gpu, cpu] = [await host('run', 'webgpu', job), await host('run', 'cpu', job)];
      expect(gpu.run.backend).toBe('webgpu');
      expect(distance(gpu.lead_currents, cpu.lead_currents) + distance(gpu.occupations, cpu.occupations)).toBeLessThan(
        2e-5,
      );
    }
  });

  test.each(KERNEL_CASES)('the %s kernel matches the oracle on %s', async (kernel, _, spec, options = {}) => {
    const { offered, error, wrong } = await host('checkWebGpu', 'onKernel', { kernel, ...options }, spec);
    expect({ offered, wrong }).toEqual({ offered: true, wrong: 0 });
    expect(error).toBeLessThan(1e-6);
  });
}
