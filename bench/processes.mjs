// Whole-process timings of the command line: against QuTiP, by thread count, by size, and of the convergence search.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { qutipPython } from './python.mjs';

const folder = mkdtempSync(join(tmpdir(), 'webheom-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const [jobFile, resultFile] = ['job.json', 'result.json'].map((name) => join(folder, name));
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
export const workload = (name) => readJson(`bench/workloads/${name}.json`);
const rounded = (value) => Number(value.toPrecision(3));

function timed(job, command, args) {
  writeFileSync(jobFile, JSON.stringify(job));
  const began = performance.now();
  const { status, stderr, stdout } = spawnSync(command, args, { encoding: 'utf8' });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds, stdout, result: readJson(resultFile) };
}

/** One run of a Python script that takes a job file and a result file. */
export function peerRun(job, python, script) {
  return timed(job, python, [script, jobFile, resultFile]);
}

/** The median of several runs on the cpu backend. */
export function webheom(job, repeats, flags = [], nodeFlags = []) {
  const args = [...nodeFlags, 'dist/cli.cjs', 'run', jobFile, '--out', resultFile, '--backend', 'cpu', ...flags];
  const runs = Array.from({ length: repeats }, () => timed(job, process.execPath, args));
  return runs.sort((a, b) => a.seconds - b.seconds)[Math.floor(repeats / 2)];
}

/** The same, with the process's peak memory and its processor time. */
export function withResourceUsage(job, repeats) {
  const report = 'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.resourceUsage())))';
  const { seconds, stdout, result } = webheom(job, repeats, [], ['--import', report]);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stdout.trim().split('\n').at(-1));
  return { seconds, result, bytes: 1024 * maxRSS, coreSeconds: (userCPUTime + systemCPUTime) / 1e6 };
}

export function againstQutip({ peer = 'bench/qutip_peer.py', python: given }) {
  const { python, version } = qutipPython(given);
  console.log(`QuTiP ${version}`);
  return ['fmo-depth8', 'fmo-77k', 'ring-20'].map((name) => {
    const job = workload(name);
    const own = webheom(job, 5);
    const row = { workload: name, ados: own.result.run.ados, seconds: rounded(own.seconds) };
    const other = timed(job, python, [peer, jobFile, resultFile]);
    const theirs = other.result.populations.flat();
    const difference = Math.max(...own.result.populations.flat().map((value, k) => Math.abs(value - theirs[k])));
    return {
      ...row,
      qutip: rounded(other.seconds),
      ratio: rounded(other.seconds / own.seconds),
      target: 25,
      difference: rounded(difference),
    };
  });
}

export function byThreads() {
  return [12, 16].map((depth) => {
    const job = {
      ...workload('fmo-depth8'),
      hierarchy: { depth },
      time: { end: depth > 12 ? 250 : 1000, output_step: 10 },
    };
    // The two take turns, so that a slow spell of the machine falls on both.
    const pairs = [0, 1, 2].map(() => ['1', '2'].map((threads) => webheom(job, 1, ['--threads', threads]).seconds));
    const [one, two] = pairs.sort((a, b) => a[0] / a[1] - b[0] / b[1])[1];
    return { depth, 'one thread': rounded(one), 'two threads': rounded(two), ratio: rounded(one / two) };
  });
}

export function bySize() {
  const fmo = { ...workload('fmo-depth8'), time: { end: 200, output_step: 10 } };
  const dense = Array.from({ length: 30 }, (_, i) =>
    Array.from({ length: 30 }, (_, j) => 50 * Math.cos(i * j + i + j)),
  );
  const jobs = {
    'two levels': { ...fmo, system: { spin_boson: { bias: 50, tunneling: 100 } } },
    'dense, 30 sites, depth 3': { ...fmo, system: { hamiltonian: dense }, hierarchy: { depth: 3 } },
    'ring, 100 sites, depth 2': { ...fmo, system: { ring: { sites: 100, hopping: 50 } }, hierarchy: { depth: 2 } },
    ...Object.fromEntries([12, 16, 20].map((depth) => [`FMO, depth ${depth}`, { ...fmo, hierarchy: { depth } }])),
  };
  return Object.entries(jobs).map(([name, job], index) => {
    const { seconds, bytes, result } = withResourceUsage(job, index === 0 ? 5 : 1);
    const { ados, applications } = result.run;
    return {
      job: name,
      ados,
      applications,
      seconds: rounded(seconds),
      MB: rounded(bytes / 1e6),
      'ns per ADO and application': rounded((1e9 * seconds) / ados / applications),
      'bytes per ADO': rounded(bytes / ados),
    };
  });
}

/** FMO in one WebAssembly memory, and in several. */
export function pastFourGibibytes() {
  if (totalmem() < 14e9) return console.log('This needs 14 GB of memory.');
  const rows = [20, 27].map((depth) => {
    const job = {
      ...workload('fmo-depth8'),
      hierarchy: { depth },
      time: { end: 20, output_step: 10 },
      budget: { memory_gb: 13 },
    };
    const { seconds, bytes, result } = withResourceUsage(job, 1);
    const { ados, applications } = result.run;
    return { depth, ados, applications, seconds, GB: bytes / 1e9, nanoseconds: (1e9 * seconds) / ados / applications };
  });
  return rows.map(({ seconds, GB, nanoseconds, ...counts }) => ({
    ...counts,
    seconds: rounded(seconds),
    'GB (at most 13)': rounded(GB),
    'ns per ADO and application': rounded(nanoseconds),
    'ratio (at most 1.5)': rounded(nanoseconds / rows[0].nanoseconds),
  }));
}

export function searchCost() {
  return ['fmo-depth8', 'fmo-77k'].map((name) => {
    const { hierarchy: _, baths, ...physics } = workload(name);
    const search = webheom({ ...physics, baths: baths.map((bath) => ({ ...bath, expansion: undefined })) }, 3);
    const { ados, error_estimate, search: trials } = search.result.run;
    const final = webheom(search.result.job, 3);
    return {
      kelvin: physics.temperature,
      ados,
      trials: trials.length,
      'error estimate': rounded(error_estimate),
      seconds: rounded(search.seconds),
      'final run alone': rounded(final.seconds),
      ratio: rounded(search.seconds / final.seconds),
    };
  });
}
