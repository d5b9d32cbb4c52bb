// Equal baths on N sites are N − 1 baths on differences of the sites and one on the identity, which commutes with ρ and so
// does nothing. The rotation keeps each tier, so the N − 1 alone give the same numbers at the same depth and weights.
import { InputError } from '../errors.js';
import type { Job } from '../job/schema/job.js';
import { diagonal } from '../math/complex-matrix.js';
import type { CoupledBath } from '../model/model.js';
import type { AnyTask } from './task.js';

/** With more sites, a limit on the excited baths saves more, and that needs each bath to be on one site. */
const MOST_SITES = 4;

/** Site k + 1 against the k before it (Helmert's basis). */
export function withoutCommonBath(bath: CoupledBath): CoupledBath {
  const sites = bath.couplings.length;
  if (!bath.equalOnSites || sites < 2) return bath;
  const couplings = Array.from({ length: sites - 1 }, (_, before) => {
    const k = before + 1;
    const level = Math.sqrt(1 / (k * (k + 1)));
    return diagonal(Array.from({ length: sites }, (_, site) => (site < k ? level : site === k ? -k * level : 0)));
  });
  return { ...bath, couplings, equalOnSites: false };
}

/** As the job says; or where it leaves the hierarchy to the search, whenever that makes it smaller. */
export function dropsCommonBath({ hierarchy, system }: Job, task: AnyTask, baths: CoupledBath[]): boolean {
  const hasOrbitals = 'orbitals' in system && system.orbitals !== undefined;
  if (!hierarchy) {
    const gains = baths.some(
      ({ equalOnSites, couplings: { length } }) => equalOnSites && length > 1 && length <= MOST_SITES,
    );
    return gains && !hasOrbitals && Boolean(task.takes?.includes('drop_common_bath'));
  }
  if (!hierarchy.drop_common_bath) return false;
  const clash = hasOrbitals ? 'system.orbitals' : hierarchy.element_importance && 'hierarchy.element_importance';
  if (clash) throw new InputError('hierarchy.drop_common_bath', `it cannot be used with ${clash}`, 'Leave it out');
  return true;
}
