import { fromRows, scaled } from '../math/complex-matrix.js';
import type { Model } from '../model/model.js';
import { unitsNamed } from '../model/units.js';
import { bathOf } from './baths.js';
import { driveOf } from './drives.js';
import { initialStateOf } from './initial.js';
import { checkLabels } from './labels.js';
import { matrixOf } from './matrices.js';
import { modelOfOrbitals, refuseLeadKeys } from './orbitals.js';
import type { Job } from './schema/job.js';
import { geometryOf, hamiltonianOf, SYSTEM_FORMS } from './system.js';

export { matrixOf } from './matrices.js';
export { hamiltonianOf } from './system.js';
export { outputTimes } from './times.js';

/** The physics of a prepared job. Throws `InputError` for whatever the schema alone cannot see. */
export function buildModel(job: Job): Model {
  if (job.system.orbitals) return modelOfOrbitals(job, modelOfSites);
  refuseLeadKeys(job);
  return modelOfSites(job);
}

function modelOfSites(job: Job): Model {
  const units = unitsNamed(job.units);
  if (analysesDataAlone(job)) return { units, hamiltonian: fromRows([[0]]), baths: [], channels: [], drives: [] };
  const hamiltonian = scaled(hamiltonianOf(job), units.energy);
  const { size } = hamiltonian;
  const system = { units, hamiltonian, ...geometryOf(job.system, size, units) };
  checkLabels(job, size);
  return {
    ...system,
    baths: job.baths.map((bath, b) => bathOf(bath, `baths.${b}`, job, system)),
    channels: (job.lindblad ?? []).map(({ operator, rate }, k) => ({
      operator: matrixOf(operator, `lindblad.${k}.operator`, size),
      rate,
    })),
    drives: (job.system.drive ?? []).map((drive, k) => driveOf(drive, `system.drive.${k}`, size, units)),
    initial: job.initial && initialStateOf(job.initial, hamiltonian, job.disorder !== undefined),
  };
}

/** A task that brings its own data needs no system. */
function analysesDataAlone({ task, system }: Job): boolean {
  return 'data' in task && task.data !== undefined && SYSTEM_FORMS.every((form) => system[form] === undefined);
}
