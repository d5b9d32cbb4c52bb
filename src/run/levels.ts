import { InputError } from '../errors.js';
import type { Job } from '../job/schema/job.js';
import type { Demands } from './task.js';

/** What keeps a job from holding sharp modes as oscillators, if anything does. They need one fixed, dense hierarchy. */
export function obstacleToLevels({ hierarchy, system }: Job, demands: Demands['hierarchy']): string | undefined {
  if (hierarchy?.filter) return 'hierarchy.filter';
  if (hierarchy?.element_importance || demands?.steps) return 'hierarchy.element_importance';
  if (demands?.translationSymmetry) return 'the translation symmetry of a uniform lattice';
  return system.orbitals && demands?.stationary ? 'a steady state of system.orbitals' : undefined;
}

export function checkLevels(job: Job, demands: Demands['hierarchy']): void {
  const obstacle = job.hierarchy?.levels && obstacleToLevels(job, demands);
  if (obstacle) throw new InputError('hierarchy.levels', `it cannot be used with ${obstacle}`, 'Leave it out');
  if (job.hierarchy?.centres && !job.hierarchy.levels) {
    throw new InputError('hierarchy.centres', 'it places oscillators, but there are none', 'Add hierarchy.levels');
  }
  if (job.hierarchy?.centres && job.system.orbitals) {
    throw new InputError('hierarchy.centres', 'it cannot be used with system.orbitals', 'Leave it out');
  }
}
