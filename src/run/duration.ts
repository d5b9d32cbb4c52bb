// How long a run takes, to a factor of three or so. The constants are those of a server core of about 2023.

import type { Exponents } from '../bath/types.js';
import type { BackendName } from '../engine/backend.js';
import { type Speed, secondsAt } from '../engine/speed.js';
import { applicationsWithLeaps } from '../engine/stepper/leap.js';
import type { Setup } from './setup.js';
import type { Sizing } from './sizing.js';

const SECONDS = {
  /** Starting the program, and compiling its loops as they warm up. */
  start: 0.3,
  /** Reading a job and setting up a run. */
  run: 6e-3,
  /** Expanding the baths ever more finely, and the many small trials of a search. */
  search: 0.25,
  /** Setting the fields and choosing the step, for each application of L in a driven run. */
  fields: 8e-6,
  /** Of a task's `Work`. */
  operation: 1e-9,
  /** Building the tree and its tables, and touching the memory for the first time, for each real of the state. */
  building: 8e-8,
};
/** Of one thread, and of a mid-range GPU, for a device that has not been timed. */
const USUAL_SPEED = {
  cpu: { start: 0, perStage: 2e-6, perReal: 2.5e-9 },
  gpu: { start: 0, perStage: 1e-5, perReal: 1e-10 },
};
/** A shared core is often half as fast as an idle one, so a plan aims between the two. */
const SHARED_CORE = 1.6;
/** A smaller share does not repay a thread. */
const REALS_PER_THREAD = 8192;
/** All the trials of a search take this many times its last. Each axis besides depth and expansion multiplies that. */
const SEARCH_COST = { plain: 3, perAxis: 3 };

export interface Propagations {
  size: Sizing;
  exponents: Exponents[];
  backend: BackendName;
  /** The backend's, if it was measured. */
  speed: Speed | undefined;
  /** How many settings a convergence search refines; 0 for a pinned job. */
  axes: number;
}

/** One run of a job without `sweep` or `disorder`, in a program that has started. */
export function runSeconds(setup: Setup, propagated?: Propagations): number {
  const { task, job, environment } = setup;
  const { size, exponents = [], backend, speed, axes = 0 } = propagated ?? {};
  const reals = size ? size.nodes * size.realsPerNode : 0;
  const stated = task
    .demands(setup)
    .work?.({ ados: size?.ados ?? 0, reals, applications: size?.applications ?? 0, exponents });
  const { propagations = 1, simulation = 0, analysis = 0 } = stated ?? {};

  const onProcessor = backend === 'cpu';
  const mayLeap = onProcessor && !job.time?.step && setup.model.drives.length === 0 && !setup.hierarchy?.size;
  const series = size?.applications ?? 0;
  const applications = propagations * (mayLeap ? applicationsWithLeaps(reals, series) : series);
  const threads = Math.min(
    environment.threads ?? environment.platform.threads,
    Math.ceil(reals / REALS_PER_THREAD) || 1,
  );
  const usual = onProcessor ? { ...USUAL_SPEED.cpu, perReal: USUAL_SPEED.cpu.perReal / threads } : USUAL_SPEED.gpu;
  const stepping = size ? secondsAt(speed ?? usual, { reals, applications }) : 0;
  const fields = setup.model.drives.length > 0 ? SECONDS.fields * applications : 0;
  const trial = SECONDS.building * reals + stepping + fields + SECONDS.operation * simulation;
  const search = (SECONDS.search + SEARCH_COST.plain * trial) * SEARCH_COST.perAxis ** Math.max(0, axes - 2);
  const trials = axes > 0 ? Math.min(search, job.budget?.seconds ?? Infinity) : trial;
  return SECONDS.run + trials + SECONDS.operation * analysis;
}

/** A whole job of so many runs, from the times of a few of them. */
export function jobSeconds(runs: number, sampled: number[]): number {
  return SHARED_CORE * (SECONDS.start + (runs * sampled.reduce((sum, seconds) => sum + seconds)) / sampled.length);
}
