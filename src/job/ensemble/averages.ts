import { InputError } from '../../errors.js';
import type { Job } from '../schema.js';
import type { TaskType } from '../tasks/index.js';

/** The dotted keys of a task's output that survive an average over disorder. Those that a result lacks are skipped. */
interface Averages {
  /** The same for every sample, and copied. */
  grids: string[];
  means: string[];
}

const POPULATIONS = { grids: ['time'], means: ['populations', 'exciton_populations', 'mean_exciton_populations'] };

const AVERAGES: Record<TaskType, Averages | { refusal: string }> = {
  dynamics: { grids: ['time'], means: ['populations', 'rho'] },
  // Generators and kernels are not linear in the map, and a generator's poles move from sample to sample.
  gme: { grids: ['time', 'extended.time'], means: ['map', 'extended.time_local', 'extended.time_nonlocal'] },
  'tcl-series': { refusal: 'whether a series converges is a property of one Hamiltonian, and has no mean' },
  rates: { grids: ['orders', 'time'], means: ['forward', 'backward', 'donor_equilibrium', 'donor'] },
  transport: { grids: ['time'], means: ['current', 'diffusion', 'mobility'] },
  redfield: POPULATIONS,
  jumps: POPULATIONS,
  'steady-state': { grids: [], means: ['rho'] },
  correlation: { grids: ['time'], means: ['correlation'] },
  absorption: { grids: ['time', 'frequency'], means: ['response', 'absorption'] },
};

export function averagesOf({ task }: Job): Averages {
  const averages = AVERAGES[task.type];
  if ('refusal' in averages) {
    const remedy = 'Remove disorder, or use sweep to see how the result depends on the site energies';
    throw new InputError('disorder', `does not apply to ${task.type}: ${averages.refusal}`, remedy);
  }
  return averages;
}
