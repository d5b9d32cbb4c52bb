// A model of the GPU kernels on an RTX 3060, for machines without one. The shipped shader runs on whatever adapter there
// is with its loads and stores logged, and their addresses pass through the card's cache. No time here is measured on a GPU.
// Usage: node bench/gpu-model.mjs [--all] [--line BYTES] [fmo | ring | chain | JOB.json ...]
//   --all   every kernel that can apply the equation, not only the one meant for it
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { importSource } from '../scripts/bundle.mjs';
import { Cache, Scheduler } from './gpu-model/cache.mjs';
import { ACCESSES, traceWarps, WARP } from './gpu-model/trace.mjs';

const CARD = { cacheBytes: 3 * 2 ** 20, bytesPerSecond: 360e9, processors: 28 };
const TARGETS = { loads: 0.5, series: 4, traffic: 1.25 };

/** For each kernel: the warps that its registers leave room for on a processor, and which loads give which their addresses. */
const KERNELS = {
  element: { warps: 48, needs: { entries: ['links'], input: ['entries'] } },
  pair: { warps: 24, needs: { entries: ['links'], input: ['links'] } },
  node: { warps: 12, needs: { entries: ['rows', 'links'], input: ['rows', 'links'] } },
  block: {
    warps: 24,
    needs: { rows: ['matrices'], entries: ['rows', 'links'], input: ['entries'] },
  },
};

const jobOn = (system, reorganization, hierarchy, rest = {}) => ({
  units: { energy: 'cm-1', time: 'fs' },
  temperature: 300,
  system,
  baths: [
    {
      coupling: 'sites',
      spectral_density: { type: 'drude', reorganization, cutoff: 106 },
      expansion: { method: 'high-temperature' },
    },
  ],
  hierarchy,
  initial: { site: 1 },
  time: { end: 500, output_step: 250 },
  task: { type: 'dynamics' },
  ...rest,
});
const JOBS = {
  fmo: jobOn({ preset: 'fmo' }, 35, { depth: 20 }),
  ring: jobOn({ ring: { sites: 20, hopping: 50 } }, 50, { depth: 5 }),
  chain: jobOn(
    { lattice: { shape: [200], hopping: 50 } },
    100,
    { depth: 16, element_importance: 1e-5 },
    {
      initial: { populations: Array(200).fill(1 / 200) },
      task: { type: 'dynamics', rho: false },
    },
  ),
};

const options = { all: { type: 'boolean' }, line: { type: 'string', default: '32' } };
const { values: flags, positionals } = parseArgs({ options, allowPositionals: true });
const lineBytes = Number(flags.line);
const sources = await importSource('bench/gpu-model/sources.ts');
const gpu = await sources.nodePlatform().gpu({ software: true });
const adapter = await gpu.requestAdapter();
const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
const device = await adapter.requestDevice({
  requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage: 9 },
});
const connection = await sources.Connection.open({ device }, true);

const [OUTPUT, SUM, STORE, LOOP] = ['output', 'sum', 'store output', 'loop'].map((name) => ACCESSES.indexOf(name));
const LINE_BITS = 26;

/** Counts a kernel's loads, and passes them through one cache with the sum and one without: every other stage has it. */
async function model(name, kernel, nodes) {
  const { warps: resident, needs } = KERNELS[name.split('-')[0]];
  const sizes = ACCESSES.map((access) => 4 * (kernel.elementWords[access] ?? kernel.valueSize));
  const sourcesOf = ACCESSES.map((access) => ({ links: ['rows'], ...needs })[access]?.map((s) => ACCESSES.indexOf(s)));
  const caches = [0, 1].map(() => new Cache(CARD.cacheBytes / lineBytes));
  const scheduler = new Scheduler(CARD.processors * resident, (access) => {
    caches[0].touch(access);
    if (access >> (LINE_BITS + 1) !== SUM) caches[1].touch(access);
  });
  const totals = { loads: 0, series: 0, longest: 0, warps: 0 };
  for await (const warps of traceWarps(sources, connection, kernel, nodes)) {
    for (const warp of warps) {
      const { accesses, loads } = linesOf(warp, sizes);
      const series = seriesOf(warp, sourcesOf);
      scheduler.start(accesses);
      totals.loads += loads;
      totals.series += series;
      totals.longest = Math.max(totals.longest, series);
      totals.warps++;
    }
  }
  scheduler.finish();
  return { ...totals, bytes: (lineBytes * (caches[0].transfers + caches[1].transfers)) / 2 };
}

/** The cache lines that a warp asks for, in order, and the loads of its threads. */
function linesOf(warp, sizes) {
  const accesses = [];
  let loads = 0;
  for (let slot = 1, slots = Math.max(...warp.subarray(0, WARP)); slot <= slots; slot++) {
    for (let lane = 0, last = -1; lane < WARP; lane++) {
      const kind = warp[slot * WARP + lane] >>> 28;
      if (slot > warp[lane] || kind === LOOP) continue;
      if (kind < STORE) loads += kind === SUM ? 0.5 : 1;
      const line = Math.floor(((warp[slot * WARP + lane] & 0xfffffff) * sizes[kind]) / lineBytes);
      const buffer = kind < STORE ? kind : OUTPUT + kind - STORE;
      const access = 2 * ((buffer << LINE_BITS) + line) + Number(kind >= STORE);
      if (access !== last) accesses.push(access);
      last = access;
    }
  }
  return { accesses, loads };
}

/** The longest chain of loads, each waiting for the one before, in a warp's busiest thread. Turns of a loop do not overlap. */
function seriesOf(warp, sourcesOf) {
  const counts = warp.subarray(0, WARP);
  const lane = counts.indexOf(Math.max(...counts));
  const depths = ACCESSES.map(() => 0);
  let floor = 0;
  for (let slot = 1; slot <= counts[lane]; slot++) {
    const kind = warp[slot * WARP + lane] >>> 28;
    if (kind === LOOP) floor = Math.max(...depths);
    else if (sourcesOf[kind]) depths[kind] = 1 + sourcesOf[kind].reduce((most, k) => Math.max(most, depths[k]), floor);
    else depths[kind] = 1;
  }
  return Math.max(...depths);
}

/** Microseconds of the processor for each node. */
async function timeTables(maker, equation) {
  const all = { first: 0, count: equation.nodes };
  const began = process.cpuUsage().user;
  await sources.uploadGraph({ empty: async () => {}, write: async () => {} }, maker.make(equation), all, all);
  return (process.cpuUsage().user - began) / equation.nodes;
}

const against = (value, target) => `${value.toFixed(2)} (${value <= target ? 'meets' : 'MISSES'} ${target})`;
const table = {};
for (const name of positionals.length > 0 ? positionals : Object.keys(JOBS)) {
  const equation = await sources.firstEquationOf(JOBS[name] ?? JSON.parse(readFileSync(name, 'utf8')));
  const { nodes } = equation;
  const least = sources.costOf(equation, 4);
  for (const maker of sources.kernelsFor(equation).slice(flags.all ? 0 : -1)) {
    const kernel = maker.make(equation);
    const tableMicroseconds = Math.min(await timeTables(maker, equation), await timeTables(maker, equation));
    const { loads, series, longest, warps, bytes } = await model(maker.name, kernel, nodes);
    table[`${name}, ${maker.name}`] = {
      nodes,
      'loads an operation': against(loads / nodes / least.flops, TARGETS.loads),
      'in series, mean': against(series / warps, TARGETS.series),
      longest,
      'bytes a node': Math.round(bytes / nodes),
      'over the least': against(bytes / nodes / least.bytes, TARGETS.traffic),
      'modelled ns a node': Number(((1e9 * bytes) / nodes / CARD.bytesPerSecond).toFixed(2)),
      'tables, µs a node': against(tableMicroseconds, 1),
    };
  }
}
console.table(table);
console.log(
  `Operations are those that the equation asks for, a multiply-add being two. Cache lines have ${lineBytes} bytes.`,
);
console.log(
  'The modelled time is the traffic over the full bandwidth: a bound, not a measurement. Tables are timed here.',
);
device.destroy();
