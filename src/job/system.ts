// A job's `system` as a Hamiltonian and a geometry.
import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { grouped } from '../input/wording.js';
import { type ComplexMatrix, fromRows, scaled } from '../math/complex-matrix.js';
import { checkedHermitian } from '../model/hermitian.js';
import { coordinatesOf, type Lattice, latticeHamiltonian, siteCount } from '../model/lattice.js';
import type { Model } from '../model/model.js';
import { FMO_WAVENUMBERS, spinBoson } from '../model/presets.js';
import { type Units, WAVENUMBERS_PER } from '../model/units.js';
import { requireOneOf } from './choices.js';
import { siteListOf } from './lists.js';
import { matrixOf } from './matrices.js';
import type { Job } from './schema/job.js';

export const SYSTEM_FORMS = ['hamiltonian', 'preset', 'spin_boson', 'ring', 'lattice', 'orbitals'] as const;

/** A sample of disorder has a plain matrix, and its sites lie as in the ring or lattice that it is `drawnFrom`. */
export type System = Job['system'] & { drawnFrom?: Pick<Job['system'], 'ring' | 'lattice'> };

/** H in the job's own energy unit, whichever way the job gives it. */
export function hamiltonianOf({ system, units }: Pick<Job, 'system' | 'units'>): ComplexMatrix {
  requireOneOf(system, SYSTEM_FORMS, 'system');
  if (system.hamiltonian) {
    return checkedHermitian(matrixOf(system.hamiltonian, 'system.hamiltonian'), 'system.hamiltonian', { loss: true });
  }
  if (system.orbitals) return checkedHermitian(matrixOf(system.orbitals, 'system.orbitals'), 'system.orbitals');
  const lattice = latticeOf(system);
  if (lattice) return latticeHamiltonian(lattice, siteEnergiesOf(system));
  if (system.spin_boson) return spinBoson(system.spin_boson.bias, system.spin_boson.tunneling);
  if (units === 'natural') {
    const remedy = 'Set units: { energy: cm-1, time: fs }';
    throw new InputError('system.preset', 'fmo has no meaning in natural units', remedy);
  }
  return scaled(fromRows(FMO_WAVENUMBERS), 1 / WAVENUMBERS_PER[units.energy]);
}

function siteEnergiesOf({ lattice }: System): number[] | undefined {
  const given = lattice?.site_energies;
  return given && siteListOf(given, 'system.lattice.site_energies', siteCount(lattice.shape));
}

/** In the job's own energy unit. A ring is a periodic chain. */
function latticeOf(system: System): Lattice | undefined {
  const { ring, lattice } = system;
  if (ring) return { shape: [ring.sites], periodic: true, hopping: ring.hopping, spacing: ring.spacing, uniform: true };
  if (!lattice) return undefined;
  const { shape, periodic = false, hopping, spacing } = lattice;
  if (siteCount(shape) > LIMITS.latticeSites) {
    const problem = `it makes ${grouped(siteCount(shape))} sites, and the limit is ${grouped(LIMITS.latticeSites)}`;
    throw new TooLargeError('system.lattice.shape', problem, 'Use a smaller lattice');
  }
  const uniform = siteEnergiesOf(system)?.every((energy, _, [first]) => energy === first) ?? true;
  return { shape, periodic, hopping, spacing, uniform };
}

export function geometryOf(
  system: System,
  size: number,
  units: Units,
): Pick<Model, 'lattice' | 'ring' | 'positions' | 'period'> {
  const { positions, period } = system;
  if (period !== undefined && !positions) {
    throw new InputError('system.period', `${period} is given without positions`, 'Add system.positions, or remove it');
  }
  if (positions && positions.length !== size) {
    const problem = `there are ${positions.length} positions for ${size} sites`;
    throw new InputError('system.positions', problem, 'Give one for each site');
  }
  const { drawnFrom } = system;
  const given = latticeOf(drawnFrom ?? system);
  const lattice = given && { ...given, hopping: given.hopping * units.energy, uniform: given.uniform && !drawnFrom };
  if (lattice?.spacing === undefined) return { lattice, positions, period };
  if (positions) {
    const problem = `${system.ring ? 'ring' : 'lattice'}.spacing places the sites already`;
    throw new InputError('system.positions', problem, 'Keep one of them');
  }
  const { shape, periodic, hopping, spacing, uniform } = lattice;
  const places = Array.from({ length: size }, (_, site) => coordinatesOf(lattice, site)[0] * spacing);
  if (!periodic || shape[0] < 3) return { lattice, positions: places };
  const ring = shape[0] === size && uniform ? { hopping, spacing } : undefined;
  return { lattice, ring, positions: places, period: shape[0] * spacing };
}
