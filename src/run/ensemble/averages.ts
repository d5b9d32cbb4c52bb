import { InputError } from '../../errors.js';
import type { Job } from '../../job/schema/job.js';
import type { TaskType } from '../../tasks/index.js';

/** The dotted keys of a task's output that survive an average over disorder. Those that a result lacks are skipped. */
interface Averages {
  /** The same for every sample, and copied. */
  grids: string[];
  means: string[];
}

const SECULAR = {
  grids: ['time'],
  means: ['populations', 'exciton_populations', 'mean_populations', 'mean_exciton_populations', 'rho'],
};

const SPREADING = ['franck_condon', 'relaxed'].flatMap((start) =>
  ['msd', 'running_diffusion'].map((name) => `population_route.${start}.${name}`),
);

const AVERAGES: Record<Exclude<TaskType, 'tcl-series'>, Averages> = {
  dynamics: { grids: ['time'], means: ['populations', 'rho'] },
  // Generators and kernels are not linear in the map, and a generator's poles move from sample to sample.
  gme: {
    grids: ['time', 'extended.time'],
    means: ['map', 'populations', 'extended.time_local', 'extended.time_nonlocal'],
  },
  rates: {
    grids: ['orders', 'time', 'laplace.z'],
    means: [
      'forward',
      'backward',
      'donor_equilibrium',
      'donor.resummed',
      'donor.exact',
      'laplace.forward',
      'laplace.backward',
    ],
  },
  transport: {
    grids: ['time', 'frequency', 'population_route.time'],
    means: ['current', 'diffusion', 'mobility', 'running_diffusion', 'conductivity', 'kubo.current', ...SPREADING],
  },
  redfield: SECULAR,
  jumps: SECULAR,
  'steady-state': { grids: [], means: ['rho', 'populations', 'heat_currents'] },
  correlation: { grids: ['time', 'frequency'], means: ['correlation', 'spectrum', 'mean_a', 'mean_b'] },
  absorption: {
    grids: ['time', 'frequency'],
    means: ['response', 'absorption', 'fluorescence_response', 'fluorescence'],
  },
};

export function averagesOf({ task }: Job): Averages {
  if (task.type === 'tcl-series') {
    const problem = 'does not apply to tcl-series: whether a series converges is a property of one Hamiltonian';
    throw new InputError('disorder', problem, 'Remove it, or sweep the site energies');
  }
  if (task.type === 'gme' && task.data) {
    throw new InputError('disorder', 'does not apply to a map that is read from task.data', 'Remove one of them');
  }
  if (task.type === 'transport' && task.back_mapping) {
    throw new InputError(
      'disorder',
      'does not apply to task.back_mapping, which fits a uniform ring',
      'Remove one of them',
    );
  }
  return AVERAGES[task.type];
}
