// Large systems as whole processes, each figure beside its target. About two minutes, half of it for B850.
// Usage: npm run build && node bench/large.mjs [references] [b850] [scaling] [mobility] [webgpu]
import { readFileSync } from 'node:fs';
import { run } from '../dist/node/index.js';
import { withResourceUsage } from './processes.mjs';

const read = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8'));
const rounded = (value) => Number(value.toPrecision(3));
const rows = [];

function report(figure, value, most) {
  rows.push({ figure, value: rounded(value), 'at most': most ?? '', met: most === undefined ? '' : value <= most });
}

function distance(a, b) {
  const other = [b].flat(Infinity);
  return [a].flat(Infinity).reduce((most, value, k) => Math.max(most, Math.abs(value - other[k])), 0);
}

const thousand = read('workloads/large-chain-1000.json');

/** The bath and hopping of the chain of 1,000, with every tenth site occupied and nothing left to converge. */
function pinnedChain(sites, importance) {
  return {
    ...thousand.job,
    system: { lattice: { shape: [sites], hopping: 50 } },
    initial: { populations: Array.from({ length: sites }, (_, site) => Number(site % 10 === 5)) },
    hierarchy: { depth: 20, element_importance: importance },
  };
}

const parts = {
  references() {
    const small = ['large-chain-50', 'large-fmo-trimer'].map((name) => [name, read(`../test/cases/${name}.json`), 60]);
    for (const [name, { job, expect }, mostSeconds] of [...small, ['large-chain-1000', thousand, 120]]) {
      const { seconds, bytes, result } = withResourceUsage(job, 1);
      const errors = expect.map(({ path, value }) =>
        distance(
          path.split('.').reduce((node, key) => node[key], result),
          value,
        ),
      );
      report(`${name}: error`, Math.max(...errors), expect[0].abs);
      report(`${name}: seconds`, seconds, mostSeconds);
      report(`${name}: GB`, bytes / 1e9, 4);
    }
  },

  b850() {
    const { seconds, bytes, result } = withResourceUsage(read('workloads/b850.json'), 1);
    report('B850: error estimate', result.run.error_estimate, 1e-3);
    report('B850: seconds', seconds, 300);
    report('B850: GB', bytes / 1e9);
  },

  scaling() {
    const [short, long] = [100, 1000].map((sites) => withResourceUsage(pinnedChain(sites, 1e-4), 1));
    report('1,000 sites over 100: time', long.seconds / short.seconds, 12);
    report('1,000 sites over 100: memory', long.bytes / short.bytes, 12);
    report('1,000 sites over 100: ADOs', long.result.run.ados / short.result.run.ados);
  },

  mobility() {
    const { job } = read('../test/cases/transport-headline.json');
    const [six, ten, ring] = [6, 10, 1000].map((sites) =>
      withResourceUsage({ ...job, system: { ring: { ...job.system.ring, sites } } }, 1),
    );
    report('ring of 1,000: relative distance of D from 0.04678', Math.abs(ring.result.diffusion / 0.04678 - 1), 0.005);
    report('ring of 1,000: seconds', ring.seconds);
    report('ring of 1,000 over the ring of 6 in whole ADOs: time', ring.seconds / six.seconds, 2);
    report('ring of 1,000 over the ring of 10: time', ring.seconds / ten.seconds);
    const { initial: _, ...chain } = thousand.job;
    const system = { lattice: { shape: [20, 20], hopping: 50, periodic: true, spacing: 5 } };
    const time = { end: 1000, output_step: 10 };
    const square = withResourceUsage({ ...chain, system, time, tolerance: 1e-2, task: { type: 'transport' } }, 1);
    report('20 × 20: error estimate of the mobility', square.result.run.error_estimate, 1e-2);
    report('20 × 20: seconds', square.seconds, 300);
  },

  async webgpu() {
    const job = pinnedChain(200, 3e-3);
    const [cpu, gpu] = [await run(job, { backend: 'cpu' }), await run(job, { backend: 'webgpu' })];
    report(`200 sites: the processor against ${gpu.run.device}`, distance(cpu.populations, gpu.populations), 2e-5);
  },
};

const named = process.argv.slice(2);
for (const name of named.length > 0 ? named : Object.keys(parts)) await parts[name]();
console.table(rows);
