// Keys that only some tasks can honour. A task lists those that it takes, and the others are refused by name.
import { InputError } from '../errors.js';
import type { Job } from './schema/job.js';

const bathKey = ({ baths }: Job, name: 'exponents' | 'rotating_wave') => {
  const index = baths.findIndex((bath) => bath[name]);
  return index < 0 ? undefined : `baths.${index}.${name}`;
};

const FEATURES = {
  drop_common_bath: {
    keyIn: ({ hierarchy }: Job) =>
      (hierarchy?.drop_common_bath && 'hierarchy.drop_common_bath') || (hierarchy?.centres && 'hierarchy.centres'),
    needs: 'the couplings as they are, and not only their differences',
    remedy: 'Leave it out',
  },
  'time.points': {
    keyIn: (job: Job) => job.time?.points && 'time.points',
    needs: 'evenly spaced times, or none',
    remedy: 'Give time.end and time.output_step',
  },
  rotating_wave: {
    keyIn: (job: Job) => bathKey(job, 'rotating_wave'),
    needs: 'Hermitian couplings',
    remedy: 'Use a task such as dynamics or steady-state, without system.orbitals',
  },
  exponents: {
    keyIn: (job: Job) => bathKey(job, 'exponents'),
    needs: 'a bath in equilibrium at a known temperature',
    remedy: 'Give a spectral_density',
  },
};

export type Feature = keyof typeof FEATURES;

export function refuseFeatures(job: Job, taken: readonly Feature[] = []): void {
  for (const [feature, { keyIn, needs, remedy }] of Object.entries(FEATURES)) {
    const key = !taken.includes(feature as Feature) && keyIn(job);
    if (key) throw new InputError(key, `the task ${job.task.type} does not take it, since it needs ${needs}`, remedy);
  }
}
