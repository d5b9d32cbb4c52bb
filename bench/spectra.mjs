// Two-dimensional spectra of FMO at 77 K, as whole processes on the cpu backend, each figure beside its target.
// Usage: npm run build && node bench/spectra.mjs [pinned] [long] [converged] [webgpu]
// The first two take seconds, and are the default. `webgpu` runs the pinned reference cases, and gives no times.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withResourceUsage } from './processes.mjs';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const fmo = readJson('bench/workloads/2d-fmo-77k.json');
const rounded = (value) => Number(value.toPrecision(3));

function timed(job, target) {
  const { seconds, bytes, result } = withResourceUsage(job, 1);
  const { ados, error_estimate, converged } = result.run;
  const estimate = error_estimate === null ? {} : { 'error estimate': rounded(error_estimate), converged };
  return { ados, seconds: rounded(seconds), GB: rounded(bytes / 1e9), ...estimate, target };
}

/** The largest error of any expected array, relative to the largest expected value of its kind. */
function onWebGpu(name) {
  const { job, expect } = readJson(`test/cases/${name}.json`);
  const folder = mkdtempSync(join(tmpdir(), 'webheom-bench-'));
  writeFileSync(join(folder, 'job.json'), JSON.stringify(job));
  const command = ['dist/cli.cjs', 'run', join(folder, 'job.json'), '--backend', 'webgpu', '--quiet'];
  const { stdout, stderr, status } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 1e8 });
  rmSync(folder, { recursive: true });
  if (status !== 0) throw new Error(stderr);
  const result = JSON.parse(stdout);
  const flat = (value) => [value].flat(3);
  const kindOf = (path) => path.split('.')[0].replace(/^non/, '');
  const errors = expect.map(({ path, value }) => {
    const got = flat(path.split('.').reduce((node, key) => node[key], result));
    const alike = expect.filter((other) => kindOf(other.path) === kindOf(path)).flatMap((other) => flat(other.value));
    return Math.max(...flat(value).map((want, k) => Math.abs(got[k] - want))) / Math.max(...alike.map(Math.abs));
  });
  return { error: rounded(Math.max(...errors)), target: '1e-4 of the peak' };
}

const { hierarchy: _, ...open } = {
  ...fmo,
  baths: fmo.baths.map(({ expansion: _, ...bath }) => bath),
  tolerance: 1e-2,
};
const PARTS = {
  pinned: () => [['pinned, to 1 ps', timed(fmo, '30 s (aim: 10 s), 2 GB')]],
  long: () => [
    ['pinned, to 10 ps', timed({ ...fmo, task: { ...fmo.task, waiting_times: [0, 200, 1e3, 2e3, 5e3, 1e4] } }, '')],
  ],
  converged: () => [['nothing pinned', timed(open, '1e-2 within 300 s')]],
  webgpu: () =>
    ['2d-dimer', '2d-trimer-polarized', '2d-vibronic', '2d-dichroism'].map((name) => [
      `${name}, webgpu`,
      onWebGpu(name),
    ]),
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : ['pinned', 'long'];
console.table(Object.fromEntries(chosen.flatMap((part) => PARTS[part]())));
