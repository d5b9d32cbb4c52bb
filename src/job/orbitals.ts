// A job with `system.orbitals`, as a model in their Fock space.
import { describeBytes } from '../engine/footprint.js';
import { InputError, TooLargeError } from '../errors.js';
import { LIMITS } from '../input/limits.js';
import { type ComplexMatrix, entriesOf, outer, scaled, zeros } from '../math/complex-matrix.js';
import { fockHamiltonian, oddElementOf, secondQuantised, stateOf } from '../model/fock.js';
import { checkedHermitian } from '../model/hermitian.js';
import type { InitialState, Model } from '../model/model.js';
import { refuseBeside, requireOneOf } from './choices.js';
import { initialStateOf } from './initial.js';
import { leadsOf } from './leads.js';
import { matrixOf } from './matrices.js';
import { valueAt } from './paths.js';
import type { Job } from './schema/job.js';
import type { MatrixInput } from './schema/parts.js';
import { hamiltonianOf } from './system.js';

const KEYS_OF_ORBITALS = ['leads', 'bias', 'system.interactions', 'initial.occupied', 'hierarchy.lead_depth'];

export function refuseLeadKeys(job: Job): void {
  const key = KEYS_OF_ORBITALS.find((one) => valueAt(job, one) !== undefined);
  if (!key) return;
  const remedy = 'Give the one-particle Hamiltonian as system.orbitals, or remove this key';
  throw new InputError(key, 'it needs a system of fermions, but there is no system.orbitals', remedy);
}

/** `modelOfSites` reads the M × M operators, which stand for Σ X_ij d_i† d_j. */
export function modelOfOrbitals(job: Job, modelOfSites: (job: Job) => Model): Model {
  refuseTooMany(hamiltonianOf(job).size);
  refuseBeside(job.system, ['positions', 'period', 'labels'], 'orbitals', 'system');
  const { units, hamiltonian: energies, baths, channels, drives } = modelOfSites({ ...job, initial: undefined });
  const interactions = scaled(interactionsOf(job.system.interactions, energies.size), units.energy);
  const hamiltonian = fockHamiltonian(energies, interactions);
  return {
    units,
    hamiltonian,
    baths: baths.map((bath) => ({ ...bath, couplings: bath.couplings.map(secondQuantised), equalOnSites: false })),
    channels: channels.map((channel) => ({ ...channel, operator: secondQuantised(channel.operator) })),
    drives: drives.map((drive) => ({ ...drive, operator: secondQuantised(drive.operator) })),
    initial: job.initial && fockStateOf(job.initial, hamiltonian, energies.size),
    orbitals: { energies, interactions, leads: leadsOf(job, energies.size) },
  };
}

function refuseTooMany(orbitals: number): void {
  if (orbitals <= LIMITS.orbitals) return;
  const states = orbitals <= 40 ? (2 ** orbitals).toLocaleString('en-US') : `2^${orbitals}`;
  const matrix = orbitals <= 500 ? `, and one density matrix of them takes ${describeBytes(16 * 4 ** orbitals)}` : '';
  throw new TooLargeError(
    'system.orbitals',
    `${orbitals} orbitals have ${states} Fock states${matrix}; the limit is ${LIMITS.orbitals} orbitals, or ${2 ** LIMITS.orbitals} states`,
    'Keep the orbitals near the chemical potentials, and leave out those that stay full or empty',
  );
}

function interactionsOf(given: MatrixInput | undefined, orbitals: number): ComplexMatrix {
  if (!given) return zeros(orbitals);
  const key = 'system.interactions';
  const matrix = checkedHermitian(matrixOf(given, key, orbitals), key);
  for (const { row, column, re, im } of entriesOf(matrix)) {
    const element = `element (${row + 1}, ${column + 1})`;
    if (im !== 0) throw new InputError(key, `${element} has the imaginary part ${im}`, 'Give real energies');
    if (row !== column) continue;
    const remedy = 'Each spin is an orbital of its own: put U between the two, and 0 on the diagonal';
    throw new InputError(key, `${element} is ${re}, but an orbital holds one fermion at the most`, remedy);
  }
  return matrix;
}

function fockStateOf(initial: NonNullable<Job['initial']>, hamiltonian: ComplexMatrix, orbitals: number): InitialState {
  const stray = (['site', 'exciton'] as const).find((key) => initial[key] !== undefined);
  if (stray)
    throw new InputError(
      `initial.${stray}`,
      'it has no meaning with system.orbitals',
      'Give, for example, occupied: [1]',
    );
  if (initial.bath === 'relaxed')
    throw new InputError('initial.bath', 'with system.orbitals the baths start thermal', 'Remove it');
  const key = requireOneOf(initial, ['occupied', 'density', 'state', 'populations'], 'initial');
  if (initial.occupied)
    return { density: outer(hamiltonian.size, occupiedState(initial.occupied, orbitals)), bath: 'thermal' };
  const given = initial[key];
  if (Array.isArray(given) && given.length !== hamiltonian.size) {
    const problem = `it has the size ${given.length}, but ${orbitals} orbitals have ${hamiltonian.size} Fock states`;
    throw new InputError(`initial.${key}`, problem, 'Give it in the Fock basis, or give initial.occupied');
  }
  const state = initialStateOf(initial, hamiltonian);
  requireEven(state.density, `initial.${key}`);
  return state;
}

function occupiedState(occupied: number[], orbitals: number): number {
  return occupied.reduce((state, orbital, k) => {
    const key = `initial.occupied.${k}`;
    if (orbital > orbitals)
      throw new InputError(key, `there is no orbital ${orbital}`, `Give a number from 1 to ${orbitals}`);
    if (occupied.indexOf(orbital) < k)
      throw new InputError(key, `orbital ${orbital} is listed twice`, 'List each occupied orbital once');
    return state | stateOf(orbital - 1, orbitals);
  }, 0);
}

/** Refuses an operator on the Fock space that breaks the parity of the particle number. */
export function requireEven(operator: ComplexMatrix, key: string): void {
  const odd = oddElementOf(operator);
  if (!odd) return;
  const problem = `element (${odd.row + 1}, ${odd.column + 1}) joins an even and an odd number of particles, which fermions do not allow`;
  throw new InputError(key, problem, 'Set such elements to 0');
}

/** A task's `observables`: each is M × M and stands for Σ X_ij d_i† d_j, or is given on the Fock space. */
export function fockObservablesOf(
  given: Record<string, MatrixInput> | undefined,
  orbitals: number,
): [string, ComplexMatrix][] {
  return Object.entries(given ?? {}).map(([name, input]) => {
    const key = `task.observables.${name}`;
    try {
      return [name, secondQuantised(matrixOf(input, key, orbitals))];
    } catch (asOneParticle) {
      try {
        return [name, matrixOf(input, key, 2 ** orbitals)];
      } catch {
        throw asOneParticle;
      }
    }
  });
}
