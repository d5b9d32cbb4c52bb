import { expect, test } from 'vitest';
import { WasmBackend } from '../../src/engine/wasm/backend.js';
import { FIELD } from '../../src/engine/wasm/memory-map.js';
import { nodeSize } from '../../src/hierarchy/equation.js';
import { hermitianParts, zeros } from '../../src/math/complex-matrix.js';
import { largestDifference } from '../../src/math/vector.js';
import { nodePlatform } from '../../src/node/platform.js';
import { OracleBackend } from '../support/oracle.js';
import { layoutOf, siteSystem } from '../support/systems.js';

const scattered = (length, seed) => Float64Array.from({ length }, (_, k) => Math.sin(seed + 1.7 * k * k));
const dense = (size, seed) => ({ size, re: scattered(size * size, seed), im: scattered(size * size, seed + 0.5) });

const PROGRAM = [
  {
    op: 'stage',
    input: 0,
    output: 1,
    base: 2,
    scale: 0.1,
    shift: 0.5,
    baseWeight: 0,
    fields: [0.3],
    sum: { register: 3, keep: 0, input: 2, output: 3 },
  },
  {
    op: 'stage',
    input: 1,
    output: 0,
    base: 0,
    scale: 0.2,
    shift: 0,
    baseWeight: -0.5,
    fields: [-1],
    sum: { register: 3, keep: 1, input: -1, output: 0.5 },
  },
  { op: 'stage', input: 3, output: 2, base: 0, scale: 0.05, shift: 1, baseWeight: 1, fields: [0] },
  { op: 'record', register: 2 },
  { op: 'measure', register: 2 },
];

async function outcome(backend, equation) {
  await backend.load(equation, { members: 2, probes: [equation.nodes - 1, 0] });
  for (const member of [0, 1]) await backend.write(0, member, scattered(equation.nodes * nodeSize(equation), member));
  const { records, magnitudes } = await backend.execute(PROGRAM);
  const state = await backend.read(2, 1);
  await backend.dispose();
  return Float64Array.from([...magnitudes, ...records[0], ...state]);
}

function generalSystem(size) {
  const system = siteSystem(size, 1, dense(size, 1));
  const links = [
    { row: 0, column: 1, rate: 0.8 },
    { row: 1, column: 0, rate: -0.8 },
  ];
  const pair = { ...siteSystem(1, 2).baths[0].exponents, links, terminator: 0.1 };
  system.baths = [
    { ...system.baths[0], exponents: pair },
    { coupling: hermitianParts(dense(size, 2))[0], exponents: pair },
  ];
  system.channels = [{ operator: dense(size, 3), rate: 0.2 }];
  system.drives = [{ operator: dense(size, 4) }];
  return system;
}

test.each([1, 2, 3, 4, 5, 8, 13, 47].flatMap((size) => ['density', 'ket'].map((form) => [size, form])))(
  'the kernel for N = %i (%s) equals the oracle',
  async (size, form) => {
    const { equation } = layoutOf(generalSystem(size), size > 8 ? 1 : 2, form);
    const [fast, plain] = [
      await outcome(new WasmBackend(nodePlatform()), equation),
      await outcome(new OracleBackend(), equation),
    ];
    expect(largestDifference(fast, plain)).toBeLessThan(1e-12 * plain[0]);
  },
);

test('translated sources equal the oracle', async () => {
  const system = { ...siteSystem(5, 2), drives: [{ operator: zeros(5) }] };
  const { equation } = layoutOf(system, 3, 'density', true);
  const [fast, plain] = [
    await outcome(new WasmBackend(nodePlatform()), equation),
    await outcome(new OracleBackend(), equation),
  ];
  expect(largestDifference(fast, plain)).toBeLessThan(1e-13 * plain[0]);
});

test('every thread count gives the same bits, across a change of module', async () => {
  const equations = [7, 6].map(
    (size) => layoutOf({ ...siteSystem(size, 1, dense(size, 1)), drives: [{ operator: zeros(size) }] }, 6).equation,
  );
  const states = [];
  for (const threads of [1, 2, 5]) {
    const backend = new WasmBackend({ ...nodePlatform(), threads: 8 }, threads);
    for (const equation of equations) {
      await backend.load(equation, { members: 1, probes: [0] });
      await backend.write(0, 0, scattered(equation.nodes * nodeSize(equation), 0));
      // Long enough for the threads to have started.
      const stage = (input, output) => ({ op: 'stage', input, output, base: 0, scale: 0.01, shift: 1, baseWeight: 0 });
      await backend.execute(Array.from({ length: 600 }, (_, k) => stage(k % 2, 1 - (k % 2))));
    }
    expect(backend.device).toContain(`${Math.min(threads, 4)} thread`);
    states.push(await backend.read(0, 0));
    await backend.dispose();
  }
  expect(largestDifference(states[0], states[1])).toBe(0);
  expect(largestDifference(states[0], states[2])).toBe(0);
});

test('a thread that answers at once finds the number of lanes written', async () => {
  const lanes = [];
  const post = ({ memory }) => lanes.push(new Int32Array(memory.buffer)[FIELD.lanes / 4]);
  const backend = new WasmBackend({ ...nodePlatform(), threads: 3, startThread: () => ({ post, async stop() {} }) });
  await backend.load(layoutOf(siteSystem(7, 1), 6).equation, { members: 1, probes: [0] });
  await backend.dispose();
  expect(lanes).toEqual([3, 3]);
});
