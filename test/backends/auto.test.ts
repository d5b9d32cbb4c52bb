// How a GPU is chosen, tried, and given up.
import { afterAll, describe, expect, test } from 'vitest';
import { everyKindOfEdge } from '../../src/engine/gpu/samples.js';
import { dawnFailure } from '../../src/node/dawn.js';
import { distance, rhoDistance, spinBoson } from '../support/jobs.js';
import { HARDWARE } from './devices.js';
import { openInNode } from './in-node.js';
import { scenarioOf } from './scenario.js';

const { call, child } = await openInNode();
afterAll(() => void child.kill());

describe('auto', () => {
  const large = { reals: 1e7, applications: 1e3, cpuBytes: 4e8, doublePrecision: false };
  const cpu = { start: 0, perStage: 1e-6, perReal: 1e-9 };
  const webgpu = { start: 0.5, perStage: 1e-5, perReal: 1e-10 };
  const choice = async (info, work, gpu = {}) =>
    (await call('autoChoice', { ...HARDWARE, ...info }, { ...large, ...work }, { cpu, webgpu: { ...webgpu, ...gpu } }))
      .device;

  test('takes a hardware GPU where it is the faster, and single precision will do', async () => {
    expect(await choice({}, {})).toBe('nvidia ampere');
    expect(await choice({}, { reals: 2e4, applications: 1e6 })).toBe('nvidia ampere');
    expect(await choice({}, { reals: 2e3, applications: 1e6 })).toBe('cpu');
    expect(await choice({}, {}, { perReal: 2e-9 })).toBe('cpu');
    expect(await choice({}, {}, { start: 20 })).toBe('cpu');
    expect(await choice({}, { doublePrecision: true })).toBe('cpu');
    expect(await choice({ isFallbackAdapter: true }, {})).toBe('cpu');
    expect(await choice({ vendor: 'mesa', device: 'llvmpipe-llvm-15' }, {})).toBe('cpu');
  });

  test('takes even a slow GPU for what the CPU has no room for', async () => {
    expect(await choice({}, { memory: 1e8 }, { perReal: 1 })).toBe('nvidia ampere');
  });

  const job = spinBoson({ hierarchy: { depth: 2 }, tolerance: 1e-2 });

  test('stays with a sound GPU', async () => {
    expect(await call('runWithFault', job, 'none')).toMatchObject({ run: { backend: 'webgpu' }, warnings: [] });
  });

  test.each([
    ['fails the audit', ['miscompile', 'left -= denseRe', 'left += denseRe'], /trial step wrong.*graphics driver\.$/],
    ['cannot compile a shader', ['miscompile', 'fn update', 'fn broken'], /WebGPU failed/],
    ['runs out of memory', ['littleMemory', 1000], /of GPU memory/],
    ['cannot be opened', ['absent'], /Dawn\) is not installed\. Install it\.$/],
  ])('goes on with the CPU, and says so, when the GPU %s', async (_, fault, reason) => {
    const result = await call('runWithFault', job, ...fault);
    expect(result.run).toMatchObject({ backend: 'cpu', precision: 'double' });
    expect(result.warnings).toEqual([expect.stringMatching(/^The GPU could not be used/)]);
    expect(result.warnings[0]).toMatch(reason);
    expect(rhoDistance(result, await call('run', 'cpu', job))).toBeLessThan(1e-12);
  });
});

describe('the runs of an ensemble', () => {
  const sweep = (parameter, values) =>
    spinBoson({ tolerance: 1e-2, hierarchy: { depth: 2 }, sweep: { [parameter]: values } });
  const job = sweep('system.spin_boson.bias', [0.2, 0.5, 1, 2, 4]);
  const together = (options, which = job) => call('runTogether', which, options);
  const error = async (result, which = job) =>
    distance(result.populations, (await call('run', 'cpu', which)).populations);

  test('share their dispatches where that is faster', async () => {
    const { result, rows, fractions } = await together({ secondsTogether: 0.5 });
    expect(result).toMatchObject({ run: { backend: 'webgpu' }, warnings: [] });
    expect(rows).toBeGreaterThanOrEqual(4);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(await error(result)).toBeLessThan(2e-5);
    expect((await together({ secondsTogether: 2 })).result.run.backend).toBe('cpu');
  });

  test('go to the CPU if the GPU is faulty', async () => {
    const { result } = await together({
      secondsTogether: 0.5,
      fault: ['miscompile', 'left -= denseRe', 'left += denseRe'],
    });
    expect(result.warnings.join()).toMatch(/GPU could not be used/);
    expect(await error(result)).toBeLessThan(1e-12);
  });

  test('wait for their turn if they need double precision', async () => {
    const mixed = sweep('tolerance', [1e-2, 1e-6, 1e-2, 1e-2]);
    const { result, rows } = await together({ secondsTogether: 0.5 }, mixed);
    expect(rows).toBeGreaterThan(1);
    expect(result.warnings).toEqual([]);
    expect(await error(result, mixed)).toBeLessThan(2e-5);
  });

  test('go on when the device that they share is lost', async () => {
    const { result } = await together({ backend: 'webgpu', fault: ['lostWithRows', 4] });
    expect(result.warnings.join()).toMatch(/GPU was lost/);
    expect(await error(result)).toBeLessThan(2e-5);
  });

  test('can be stopped', async () => {
    expect((await together({ backend: 'webgpu', stopAt: 0 })).result).toEqual({ name: 'StoppedError' });
  });
});

describe('the audit', () => {
  test.each([
    ['does nothing', 'index >= stage.end', 'true'],
    ['gets a sign wrong', 'left -= denseRe', 'left += denseRe'],
    ['measures nothing', 'index >= measure.threads', 'true'],
  ])('refuses a GPU that silently %s', async (_, text, replacement) => {
    expect(await call('runMiscompiled', spinBoson(), text, replacement)).toMatch(/^InputError: .*trial step wrong/);
  });

  test.each([
    [
      'on one site of a ring',
      { dimension: 7, operators: ['diagonal'] },
      'var total = 0.0;',
      'var total = 0.0; if row == 2 { return 0.0; }',
    ],
    ['in a translation', { shifts: true }, 'other + entry.tag / 2', 'other'],
    ['in a conjugate', { form: 'blocks' }, 'select(x.y, -x.y,', 'select(x.y, x.y,'],
    ['in a drive of blocks', { form: 'blocks' }, 'entry.flags / 64', '0'],
  ])('finds a fault %s', async (_, spec, text, replacement) => {
    await expect(call('checkWebGpu', 'audited', spec, text, replacement)).rejects.toThrow(/trial step wrong/);
  });

  test('tries every operator and kind of edge, even those that the first nodes lack', () => {
    const { equation } = scenarioOf({ dimension: 7, operators: Array(7).fill('site'), nodes: 1 });
    const sample = everyKindOfEdge(equation);
    const kinds = (terms) => new Set(terms.map(({ operator, re, im }) => `${operator} ${!re} ${!im}`));
    expect(kinds([...sample.edgeTerm].map((term) => sample.terms[term]))).toEqual(kinds(equation.terms));
  });

  test('leaves out a faulty kernel when it times those of a large equation', async () => {
    const spec = { dimension: 10, nodes: 330, members: 8, operators: [], stages: 1 };
    expect(await call('checkWebGpu', 'audited', spec, 'left -= denseRe', 'left += denseRe')).toBeLessThan(1e-6);
  });
});

test.each([
  [
    "/lib64/libstdc++.so.6: version `GLIBCXX_3.4.30' not found (required by dawn.node)",
    /libstdc\+\+.*GLIBCXX_3\.4\.30.*GCC 12/,
  ],
  ["/lib64/libm.so.6: version `GLIBC_2.29' not found (required by dawn.node)", /C library.*GLIBC_2\.29.*container/],
  ["Cannot find package 'webgpu' imported from cli.js", /not installed.*npm install webgpu/],
  ['invalid ELF header\nat dlopen', /did not load: invalid ELF header\. /],
])('says why Dawn did not load: %s', (message, explanation) => {
  expect(dawnFailure(new Error(message)).message).toMatch(explanation);
});
