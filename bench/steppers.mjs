// Times a short pulse in a long run, a slow decay, FMO's 49 × 49 map and a loop of small solves, and sets `plan` beside
// the examples' true times. Usage: npm run build && node bench/steppers.mjs [LONGEST]
// Examples that are planned at more than LONGEST seconds (default 3) are left out.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../dist/node/index.js';
import { webheom, workload } from './processes.mjs';

const longest = Number(process.argv[2] ?? 3);
const rounded = (value) => Number(value.toPrecision(2));

/** A pulse of area π/2, which moves all the population. */
const SHORT_PULSE = {
  units: 'natural',
  system: {
    spin_boson: { bias: 0, tunneling: 0 },
    drive: [{ operator: 'sigma_x', amplitude: 100 * Math.sqrt(Math.PI / 8), frequency: 0, center: 437.3, width: 0.01 }],
  },
  initial: { site: 1 },
  time: { end: 1000, output_step: 100 },
  task: { type: 'dynamics' },
};

const pulse = webheom(SHORT_PULSE, 3);
const error = Math.abs(1 - pulse.result.populations.at(-1)[1]).toExponential(0);
console.table([
  { job: 'short pulse', seconds: rounded(pulse.seconds), target: 1, error: `${error}; target 1e-7` },
  { job: 'slow decay', seconds: rounded(webheom(workload('slow-decay'), 3).seconds), target: 5 },
  { job: 'gme, 49 × 49', seconds: rounded(webheom(workload('gme-fmo'), 3).seconds), target: 2 },
]);

const began = performance.now();
for (let k = 0; k < 200; k++) {
  const density = { type: 'drude', reorganization: 0.1, cutoff: 1.5 };
  await run({
    ...SHORT_PULSE,
    temperature: 1,
    system: { spin_boson: { bias: k / 200, tunneling: 1 } },
    baths: [{ coupling: 'sigma_z', spectral_density: density, expansion: { method: 'pade', terms: 2 } }],
    hierarchy: { depth: 6 },
    time: { end: 10, output_step: 0.1 },
  });
}
console.log(
  `200 two-level solves: ${rounded((performance.now() - began) / 200)} ms each. bench/in_process.py races QuTiP on them.`,
);

const folder = mkdtempSync(join(tmpdir(), 'webheom-plans-'));
const command = (...words) =>
  spawnSync(process.execPath, ['dist/cli.cjs', ...words, '--backend', 'cpu'], { encoding: 'utf8' });
const rows = readdirSync('examples')
  .filter((name) => name.endsWith('.yaml'))
  .map((name) => {
    const { seconds } = JSON.parse(command('plan', `examples/${name}`, '--json').stdout);
    const row = { example: name, planned: rounded(seconds ?? Number.NaN) };
    if (!(seconds <= longest)) return row;
    const start = performance.now();
    command('run', `examples/${name}`, '--out', join(folder, 'result.json'));
    const taken = (performance.now() - start) / 1000;
    return { ...row, taken: rounded(taken), ratio: rounded(seconds / taken) };
  });
rmSync(folder, { recursive: true });
console.table(rows);
const ratios = rows.flatMap(({ ratio }) => ratio ?? []);
console.log(
  `Plan over time, for ${ratios.length} of ${rows.length} examples: ${Math.min(...ratios)} to ${Math.max(...ratios)}; target 0.33 to 3.`,
);
