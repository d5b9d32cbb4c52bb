// Compiled, strictly, against the installed package. It is never run.
import { type EnsembleResult, InputError, type Job, plan, type Result, run } from 'webheom';
import schema from 'webheom/job.schema.json' with { type: 'json' };

const result = await run({ units: 'natural', task: { type: 'dynamics' } }, { backend: 'cpu' });
export const population: number = result.populations[0][0] + result.rho.im[0][0][1];
// @ts-expect-error: a transport key
result.mobility;
// @ts-expect-error: no such task
await run({ units: 'natural', task: { type: 'dynamic' } });
// @ts-expect-error: no GPUDevice
await run({ units: 'natural', task: { type: 'dynamics' } }, { device: 1 });
// @ts-expect-error: a misspelt key
await run({ units: 'natural', temprature: 1, task: { type: 'dynamics' } });
// @ts-expect-error: a misspelt key
await plan({ units: 'natural', temprature: 1, task: { type: 'dynamics' } });
// @ts-expect-error: a misspelt key
export const misspelt: Job = { units: 'natural', temprature: 1, task: { type: 'dynamics' } };
export const where = (error: unknown) => (error instanceof InputError ? error.where : schema.title);

const job: Job = { units: 'natural', task: { type: 'dynamics' } };
export const declared: number[][] = (await run(job)).populations;
export const changed: number[][] = (await run({ ...job, temperature: 2 })).populations;
export const rerun: number[][] = (await run(result.job)).populations;
const named: Job<'steady-state'> = { units: 'natural', task: { type: 'steady-state' } };
export const steady: number[][] = (await run(named)).rho.re;

const swept = await run({ ...job, sweep: { temperature: [1, 2] } });
export const stacked: [number[][][], number[][][][], number[], number[]] = [
  swept.populations,
  swept.rho.re,
  swept.time,
  swept.axes.temperature,
];
// @ts-expect-error: a sweep adds an axis
export const flat: number[][] = swept.populations;
export const sweptAgain: number[][][] = (await run(swept.job)).populations;
export const twoAxes: number[][][][] = (await run({ ...job, sweep: { temperature: [1], tolerance: [1] } })).populations;
const sweep: Job = { units: 'natural', task: { type: 'dynamics' }, sweep: { temperature: [1, 2] } };
export const declaredSweep: number = (await run(sweep)).populations[0][0][0];
const disordered = await run({ ...job, disorder: { samples: 4, couplings: 1 } });
export const mean: [number[][], EnsembleResult] = [disordered.populations, disordered];

// What compiled against version 0.1.0.
export const anyJob = (given: Job): Promise<Result> => run(given);
export const wrapped = <Given extends Job>(given: Given) => run(given);
export const withTask = (task: Job['task']): Job => ({ units: 'natural', task });
export const withSweep = (axes: Job['sweep']): Job => ({ ...job, sweep: axes });
export const merged = (first: Job, second: Partial<Job>): Job => ({ ...first, ...second });
export const end: number | undefined = result.job.time?.end;
export const span: number = result.job.time ? result.job.time.end : 0;
export const filter: number | undefined = result.job.hierarchy?.filter;
export const density: object = result.job.baths[0].spectral_density;
export const couplings = result.job.baths.map((bath) => [bath.coupling, bath.expansion?.terms]);
export const currents: (number[][] | undefined)[] = [result.occupations, result.lead_currents];
