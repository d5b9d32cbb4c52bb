// The speed of a backend's kernel, against what the device can do. Node, headless Chromium and the page all run this.

import type { Backend, BackendName, Stage } from '../engine/backend.js';
import { BackendPool } from '../engine/backend-pool.js';
import { bestRate, type Peaks } from '../engine/gpu/peaks.js';
import type { Platform } from '../engine/platform.js';
import { InputError } from '../errors.js';
import { type Equation, nodeSize } from '../hierarchy/equation.js';
import { environmentOf } from '../library/environment.js';
import type { BenchmarkCase } from './cases.js';
import { benchmarkCases, equationOf, fmoJob } from './cases.js';
import { costOf } from './cost.js';

export interface BenchmarkRow extends Pick<BenchmarkCase, 'family' | 'size' | 'members'> {
  ados: number;
  /** For one application of L to one ADO of one member. */
  nanoseconds: number;
  /** The least that must cross the memory bus, and the arithmetic that the equation asks for. */
  bytes: number;
  flops: number;
  bandwidthFraction: number;
  arithmeticFraction: number;
}

export interface BenchmarkReport {
  backend: BackendName;
  /** A software adapter says so. */
  device: string;
  runtime: string;
  peaks: Peaks;
  rows: BenchmarkRow[];
  /** WebGPU only. */
  workgroups: { size: number; nanoseconds: number }[];
}

const WORKGROUP_SIZES = [32, 64, 128, 256];
/** A family stops growing once one application takes this long. */
const LONGEST_APPLICATION_NS = 1.5e8;

/** Undefined if the backend cannot be had here. */
export async function benchmark(
  platform: Platform,
  name: BackendName,
  onRow: (row: BenchmarkRow) => void = () => {},
): Promise<BenchmarkReport | undefined> {
  const peaks = await peaksOf(platform, name);
  if (!peaks) return undefined;
  const pool = new BackendPool({ platform, backend: name });
  const rows: BenchmarkRow[] = [];
  let device: string;
  try {
    const backend = await pool.choose({ reals: 0, applications: 0, cpuBytes: 0, doublePrecision: false });
    for (const { family, size, members, job } of benchmarkCases()) {
      const last = rows.findLast((row) => row.family === family);
      if (last && last.nanoseconds * last.ados * members > LONGEST_APPLICATION_NS) continue;
      const equation = await equationOf(job, environmentOf(platform, {}));
      const nanoseconds = await timeApplication(backend, equation, members).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      if (!nanoseconds) continue;
      const { bytes, flops } = costOf(equation, backend.precision === 'double' ? 8 : 4);
      const bandwidthFraction = (1e9 * bytes) / nanoseconds / peaks.bytesPerSecond;
      const arithmeticFraction = (1e9 * flops) / nanoseconds / peaks.flopsPerSecond;
      rows.push({
        family,
        size,
        members,
        ados: equation.nodes,
        nanoseconds,
        bytes,
        flops,
        bandwidthFraction,
        arithmeticFraction,
      });
      onRow(rows[rows.length - 1]);
    }
    device = backend.device;
  } finally {
    await pool.dispose();
  }
  const workgroups = name === 'webgpu' ? await sweepWorkgroups(platform, device.includes('software')) : [];
  return { backend: name, device, runtime: platform.runtime, peaks, rows, workgroups };
}

async function peaksOf(platform: Platform, name: BackendName): Promise<Peaks | undefined> {
  if (name === 'cpu') return (await import('../engine/wasm/peaks.js')).measurePeaks(platform);
  if (name === 'webgl') return (await import('../engine/webgl/peaks.js')).measurePeaks();
  const gpu = await platform.gpu({ software: true }).catch(() => undefined);
  return gpu && (await import('../engine/webgpu/peaks.js')).measurePeaks({ gpu });
}

async function sweepWorkgroups(platform: Platform, software: boolean): Promise<BenchmarkReport['workgroups']> {
  const { createWebGpuBackend } = await import('../engine/webgpu/backend.js');
  const gpu = await platform.gpu({ software: true });
  const equation = await equationOf(fmoJob(software ? 7 : 14), environmentOf(platform, {}));
  const timings = [];
  for (const size of WORKGROUP_SIZES) {
    const backend = gpu && (await createWebGpuBackend({ gpu }, { allowSoftware: true, workgroupSize: size }));
    if (!backend) break;
    timings.push({ size, nanoseconds: await timeApplication(backend, equation, 1).finally(() => backend.dispose()) });
  }
  return timings;
}

/** Nanoseconds per ADO, over pairs of stages as the Faber stepper issues them. */
async function timeApplication(backend: Backend, equation: Equation, members: number): Promise<number> {
  await backend.load(equation, { members, probes: [0] });
  const state = new Float64Array(equation.nodes * nodeSize(equation)).map((_, k) => 1 + (k % 7));
  for (let member = 0; member < members; member++)
    for (const register of [0, 1, 2]) await backend.write(register, member, state);
  // The weights keep the state near its start, clear of overflow and of subnormal numbers.
  const scale = 1e-6 / (equation.spectrum.decay + equation.spectrum.frequency);
  const stage = (input: number, output: number): Stage => ({
    op: 'stage',
    input,
    output,
    base: output,
    scale,
    shift: 0.5,
    baseWeight: 0.5,
  });
  const pair: Stage[] = [stage(0, 1), { ...stage(1, 0), sum: { register: 2, keep: 1, input: 1e-3, output: 1e-3 } }];
  await backend.execute(pair);
  const rate = await bestRate(2 * members * equation.nodes, async (repeats) => {
    await backend.execute(Array.from({ length: repeats }, () => pair).flat());
  });
  return 1e9 / rate;
}
