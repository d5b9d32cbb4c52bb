import { expect, test, vi } from 'vitest';
import { WasmBackend } from '../../src/engine/wasm/backend.js';
import { Memories } from '../../src/engine/wasm/memories.js';
import { FIELD } from '../../src/engine/wasm/memory-map.js';
import { BlockBuilder } from '../../src/hierarchy/block-builder.js';
import { mapOf, productMap, rectangle } from '../../src/hierarchy/block-maps.js';
import { stateSize } from '../../src/hierarchy/blocks.js';
import { entriesOf, hermitianParts, zeros } from '../../src/math/complex-matrix.js';
import { largestDifference } from '../../src/math/vector.js';
import { nodePlatform } from '../../src/node/platform.js';
import { randomBlocks, scattered } from '../support/block-models.js';
import { OracleBackend } from '../support/oracle.js';
import { layoutOf, siteSystem } from '../support/systems.js';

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

async function outcome(backend, equation, members = 2) {
  await backend.load(equation, { members, probes: [equation.nodes - 1, 0] });
  for (let member = 0; member < members; member++)
    await backend.write(0, member, scattered(stateSize(equation), member));
  const { records, magnitudes } = await backend.execute(PROGRAM);
  const state = await backend.read(2, members - 1);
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
      await backend.write(0, 0, scattered(stateSize(equation), 0));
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
  const post = ({ memories }) => lanes.push(new Int32Array(memories[0].buffer)[FIELD.lanes / 4]);
  const backend = new WasmBackend({ ...nodePlatform(), threads: 3, startThread: () => ({ post, async stop() {} }) });
  await backend.load(layoutOf(siteSystem(7, 1), 6).equation, { members: 1, probes: [0] });
  await backend.dispose();
  expect(lanes).toEqual([3, 3]);
});

test.each([1, 2, 3, 4, 5, 7])('a block equation with %i members equals the oracle', async (members) => {
  const equation = randomBlocks({ seed: members, sizes: [1, 2, 5, 12, 40] });
  const [fast, plain] = [
    await outcome(new WasmBackend(nodePlatform()), equation, members),
    await outcome(new OracleBackend(), equation, members),
  ];
  expect(largestDifference(fast, plain)).toBeLessThan(1e-13 * plain[0]);
});

test('long rows, empty nodes and maps of zeros equal the oracle', async () => {
  const builder = new BlockBuilder();
  const nodes = [0, 20, 0, 20, 0].map((elements) => builder.addNode(elements, 0.5));
  const products = [
    { left: entriesOf(dense(20, 1)), re: 1, im: 0 },
    { left: entriesOf({ ...dense(20, 2), im: new Float64Array(400) }), re: 0, im: 1 },
  ];
  for (const product of products)
    builder.addEdge(nodes[1], nodes[3], builder.addMap(productMap(rectangle(20, 1), rectangle(20, 1), [product])));
  builder.addEdge(
    nodes[3],
    nodes[1],
    builder.addMap({ ...mapOf([{ target: 3, source: 4, re: 1, im: 0 }]), re: Float64Array.of(0) }),
  );
  const equation = builder.finish({ driveCount: 1 });
  const [fast, plain] = [
    await outcome(new WasmBackend(nodePlatform()), equation),
    await outcome(new OracleBackend(), equation),
  ];
  expect(largestDifference(fast, plain)).toBeLessThan(1e-13 * plain[0]);
});

const driven = (sites, depth, symmetric = false) =>
  layoutOf({ ...siteSystem(sites, 1), drives: [{ operator: zeros(sites) }] }, depth, 'density', symmetric).equation;

test.each([
  ['dense, by ADO', () => driven(7, 6), 2],
  ['dense, by member', () => driven(7, 3), 11],
  ['translated, by ADO', () => driven(9, 6, true), 1],
  ['blocks, by node', () => randomBlocks({ nodes: 2000 }), 2],
  ['blocks, by member', () => randomBlocks({ nodes: 200 }), 23],
])('pieces give the same bits as one memory (%s)', async (_, make, members) => {
  const equation = make();
  const whole = await outcome(new WasmBackend(nodePlatform(), 1), equation, members);
  const take = vi.spyOn(Memories.prototype, 'take');
  const cut = await outcome(new WasmBackend({ ...nodePlatform(), threads: 3, pieceBytes: 2 ** 20 }), equation, members);
  expect(take.mock.lastCall[0].length).toBeGreaterThan(1);
  take.mockRestore();
  expect(largestDifference(cut, whole)).toBe(0);
});

test('threads follow the work from piece to piece', async () => {
  const equation = driven(7, 6);
  const stage = (input, output) => ({ op: 'stage', input, output, base: 0, scale: 0.01, shift: 1, baseWeight: 0 });
  const states = [];
  for (const platform of [{ threads: 1 }, { threads: 3, pieceBytes: 2 ** 20 }]) {
    const backend = new WasmBackend({ ...nodePlatform(), ...platform });
    await backend.load(equation, { members: 1, probes: [0] });
    await backend.write(0, 0, scattered(stateSize(equation), 0));
    await backend.execute(Array.from({ length: 600 }, (_, k) => stage(k % 2, 1 - (k % 2))));
    states.push(await backend.read(0, 0));
    await backend.dispose();
  }
  expect(largestDifference(states[0], states[1])).toBe(0);
});

test.each([
  ['dense', () => driven(7, 6), 2 ** 20],
  ['blocks', () => randomBlocks({ nodes: 2000 }), 2 ** 20],
  ['interleaved blocks', () => randomBlocks({ nodes: 2000 }), undefined],
])('ranges are read and written anywhere (%s)', async (_, make, pieceBytes) => {
  const equation = make();
  const backend = new WasmBackend({ ...nodePlatform(), pieceBytes }, 1);
  await backend.load(equation, { members: 3, probes: [0] });
  const expected = scattered(stateSize(equation), 1);
  for (const member of [0, 1, 2]) await backend.write(2, member, expected);
  const patch = scattered(expected.length - 1001, 2);
  await backend.write(2, 1, patch, 333);
  await backend.write(2, 0, patch.subarray(0, 5));
  expect(largestDifference(await backend.read(2, 2), expected)).toBe(0);
  expect([...(await backend.read(2, 0, 3, 4))]).toEqual([patch[3], patch[4], 0, 0]);
  expected.set(patch, 333);
  expect(largestDifference(await backend.read(2, 1, 7), expected.subarray(7))).toBe(0);
  await expect(backend.read(2, 1, 7, expected.length)).rejects.toThrow('not in a state');
});

test('a memory that is refused is asked for again, smaller', async () => {
  const { Memory } = WebAssembly;
  const stingy = vi.spyOn(WebAssembly, 'Memory').mockImplementation(
    class {
      constructor(descriptor) {
        if (descriptor.maximum > 4096) throw new RangeError('Out of memory');
        Object.assign(this, { memory: new Memory(descriptor) });
      }
    },
  );
  const { capacity } = new Memories(true);
  stingy.mockRestore();
  expect(capacity).toBeGreaterThan(2 ** 27);
  expect(capacity).toBeLessThanOrEqual(2 ** 28);
});

test('pieces that cannot be had are refused with their size, and the backend stays usable', async () => {
  const batch = { members: 1, probes: [0] };
  const backend = new WasmBackend({ ...nodePlatform(), threads: 1, pieceBytes: 2 ** 19, memory: 4e6 });
  await expect(backend.load(driven(7, 6), batch)).rejects.toThrow(/cut into pieces it needs .* MB, more than the 4 MB/);
  await expect(backend.load(driven(40, 1), batch)).rejects.toThrow('one ADO with its neighbours');
  expect((await outcome(backend, driven(3, 2)))[0]).toBeGreaterThan(0);
});

test('a stage large enough for fused multiply-add on any Node equals the oracle', async () => {
  const equation = randomBlocks({ nodes: 5000, sizes: [3, 40] });
  const platform = { ...nodePlatform(), threads: 1 };
  const enableRelaxedSimd = vi.fn(platform.enableRelaxedSimd);
  const fast = await outcome(new WasmBackend({ ...platform, enableRelaxedSimd }), equation, 4);
  const plain = await outcome(new OracleBackend(), equation, 4);
  expect(enableRelaxedSimd).toHaveBeenCalled();
  expect(largestDifference(fast, plain)).toBeLessThan(1e-13 * plain[0]);
});
