// A strict program written against version 0.1.0, which uses every export. Every later version must compile and run it.
import {
  analyseMap,
  createHierarchy,
  DivergenceError,
  discretePropagators,
  type EnsembleResult,
  type Hierarchy,
  InputError,
  type Job,
  type MapAnalysis,
  type MapArrays,
  type MapOptions,
  type MatrixSeries,
  memoryKernel,
  type Plan,
  type Progress,
  plan,
  type Result,
  RunError,
  type RunOptions,
  run,
  StoppedError,
  TooLargeError,
  timeLocalGenerator,
  transferTensors,
  WebheomError,
} from 'webheom';

function near(name: string, value: number | null | undefined, expected: number, tolerance = 1e-6): void {
  if (!(Math.abs((value ?? Number.NaN) - expected) <= tolerance))
    throw new Error(`${name} is ${value}, not ${expected}`);
}

async function failureOf<Kind>(work: Promise<unknown>, kind: new (...args: never[]) => Kind): Promise<Kind> {
  const outcome = await work.catch((error: unknown) => error);
  if (outcome instanceof kind && outcome instanceof WebheomError) return outcome;
  throw new Error(`Expected ${kind.name}, and got ${outcome}`);
}

const flip = [
  [0, 1],
  [1, 0],
];
const job: Job = {
  units: 'natural',
  temperature: 1,
  system: { hamiltonian: { file: 'flip.csv' } },
  baths: [
    {
      coupling: 'sites',
      spectral_density: { type: 'drude', reorganization: 1e-9, cutoff: 1 },
      expansion: { method: 'pade', terms: 0 },
    },
  ],
  hierarchy: { depth: 2 },
  initial: { site: 1 },
  time: { end: 1, output_step: 0.5 },
  task: { type: 'dynamics' },
};
const reports: Progress[] = [];
const options: RunOptions = {
  backend: 'cpu',
  threads: 1,
  signal: new AbortController().signal,
  readFile: async () => new TextEncoder().encode('0,1\n1,0\n'),
  onProgress: (progress) => void reports.push(progress),
};
const rabi = Math.cos(1) ** 2;

const general: Result = await run(job, options);
const typed: Result<'dynamics'> = await run({ ...job, task: { type: 'dynamics' } }, options);
near('the population', typed.populations[2][0], rabi);
near('rho', typed.rho.re[2][0][0] + typed.rho.im[2][0][0], rabi);
near('the time', typed.time[2], 1);
const { ados, applications, seconds, error_estimate, converged, versions } = general.run;
const summary: [number, number, number, number | null, boolean | null, string] = [
  ados,
  applications,
  seconds,
  error_estimate,
  converged,
  versions.webheom,
];
near('the ADOs', summary[0], 6);
const again: Result = await run(general.job, options);
const end: number | undefined = again.job.time?.end;
const density: unknown = again.job.baths[0].spectral_density;
near('the end', density ? end : 0, 1);
near('the format', again.format, 1);
const { stage, fraction, secondsRemaining, curves }: Progress = reports[0];
near('the progress', [stage, secondsRemaining, curves?.labels].length && fraction, 0.5, 0.5);

const driven = await run(
  { ...job, task: { type: 'dynamics' } },
  { ...options, drives: [{ operator: flip, field: () => 1 }] },
);
near('the driven population', driven.populations[2][0], Math.cos(2) ** 2);

const swept: EnsembleResult = await run({ ...job, sweep: { temperature: [1, 2] } }, options);
near('the sweep', swept.axes?.temperature[1], 2);
near('its point', swept.sweep?.points[1].at.temperature, 2);
near('its populations', (swept.populations as number[][][])[1][2][0], rabi);

const planned: Plan = await plan(job, options);
near('the plan', planned.ados + planned.runs + planned.baths[0].modes.length + (planned.hierarchy?.depth ?? 0), 10);

const hierarchy: Hierarchy = await createHierarchy(job, options);
await hierarchy.step(1);
near('the stepped population', hierarchy.ado(0).re[0][0], rabi);
near('the hierarchy', hierarchy.time + hierarchy.size + hierarchy.quanta(1).reduce((sum, n) => sum + n), 8);
await hierarchy.dispose();

const refused: InputError = await failureOf(run({ ...job, temperature: -1 }, options), InputError);
near('the place of the error', Number(refused.where === 'temperature'), 1);
await failureOf(run({ ...job, system: { ring: { sites: 50, hopping: 1 } }, hierarchy: { depth: 40 } }), TooLargeError);
const diverged: DivergenceError = await failureOf(
  run({ ...job, time: { end: 900, output_step: 30, step: 30 } }, options),
  DivergenceError,
);
near('the divergence', Number(diverged instanceof RunError && diverged.time > 0), 1);
const stopped = await failureOf(run(job, { ...options, signal: AbortSignal.abort() }), StoppedError);
const partial: Result | undefined = stopped instanceof StoppedError ? stopped.partial : undefined;
near('what a run stopped at once has', Number(partial === undefined), 1);

// C(t) = exp(−t): the generator is −1, and there is no memory.
const time = Array.from({ length: 41 }, (_, k) => k / 20);
const arrays: MapArrays = { time, map: time.map((t) => [[Math.exp(-t)]]) };
const settings: MapOptions = { tolerance: 1e-3, initial: [1], discrete: true };
const analysis: MapAnalysis = analyseMap(arrays, settings);
const series: MatrixSeries[] = [
  timeLocalGenerator(arrays),
  memoryKernel(arrays),
  discretePropagators(arrays),
  transferTensors(arrays),
];
near('the analysed generator', analysis.generator.re[20][0][0], -1, 1e-3);
near('the generator', series[0].re[20][0][0], -1, 1e-3);
near('the kernel', series[1].re[20][0][0], 0, 1e-2);
near('the propagator', series[2].re[0][0][0], Math.exp(-0.05));
near('the transfer tensor', series[3].re[0][0][0], Math.exp(-0.05));

console.log('Every export works.');
