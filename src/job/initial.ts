// A job's `initial` as a density matrix.

import { InputError } from '../errors.js';
import { type Complex, complex, times } from '../math/complex.js';
import {
  adjoint,
  type ComplexMatrix,
  diagonal,
  hermitianParts,
  multiply,
  outer,
  zeros,
} from '../math/complex-matrix.js';
import { hermitianEigen } from '../math/hermitian-eigen.js';
import { levelsOf } from '../math/one-eigenvector.js';
import type { InitialState } from '../model/model.js';
import { requireOneOf } from './choices.js';
import { complexListOf, siteWeightsOf } from './lists.js';
import { matrixOf } from './matrices.js';
import type { Job } from './schema/job.js';

type Initial = NonNullable<Job['initial']>;

/** Levels closer than this share of the spectrum's width have no eigenvectors of their own. */
const DEGENERATE = 1e-10;
/** Past this, finding all the levels takes longer than a run. */
const LARGEST_DIAGONALISED = 64;

/** With `isDisordered`, an exciton may be degenerate: each sample splits the level, and starts from its own. */
export function initialStateOf(initial: Initial, hamiltonian: ComplexMatrix, isDisordered = false): InitialState {
  requireOneOf(initial, ['site', 'exciton', 'density', 'state', 'populations'], 'initial');
  return { density: initialDensityOf(initial, hamiltonian, isDisordered), bath: initial.bath ?? 'thermal' };
}

function initialDensityOf(initial: Initial, hamiltonian: ComplexMatrix, isDisordered: boolean): ComplexMatrix {
  const { size } = hamiltonian;
  if (initial.density) return matrixOf(initial.density, 'initial.density', size);
  if (initial.state) return projectorOn(ketOf(initial.state, size));
  if (initial.populations) {
    const populations = siteWeightsOf(initial.populations, 'initial.populations', size);
    if (populations.some((population) => population > 0)) return diagonal(populations);
    throw new InputError('initial.populations', 'they are all 0', 'Occupy at least one site');
  }
  const kind = initial.site === undefined ? 'exciton' : 'site';
  const number = initial[kind] as number;
  if (number > size) {
    throw new InputError(
      `initial.${kind}`,
      `there is no ${kind} ${number}`,
      `Give a number from 1 to ${size}${number > 100 && size < 100 ? ': sites count by their order, whatever their labels' : ''}`,
    );
  }
  return kind === 'site' ? outer(size, number - 1) : excitonProjector(hamiltonian, number - 1, isDisordered);
}

function ketOf(state: NonNullable<Initial['state']>, size: number): Complex[] {
  const factors =
    'tensor' in state
      ? state.tensor.map((one, k) => complexListOf(one, `initial.state.tensor.${k}`))
      : [complexListOf(state, 'initial.state')];
  if (factors.reduce((length, factor) => length * factor.length, 1) !== size) {
    const problem = `it has ${factors.map(({ length }) => length).join(' × ')} amplitudes for ${size} sites`;
    throw new InputError('initial.state', problem, 'Give one for each site');
  }
  return factors.reduce((ket, factor) => ket.flatMap((left) => factor.map((right) => times(left, right))));
}

/** |ψ⟩⟨ψ| / ⟨ψ|ψ⟩ */
function projectorOn(ket: Complex[]): ComplexMatrix {
  const norm = Math.hypot(...ket.flatMap(({ re, im }) => [re, im]));
  if (norm === 0) throw new InputError('initial.state', 'its amplitudes are all 0', 'Occupy at least one site');
  const unit = ket.map(({ re, im }) => complex(re / norm, im / norm));
  const matrix = zeros(ket.length);
  unit.forEach((left, i) => {
    unit.forEach((right, j) => {
      matrix.re[i * ket.length + j] = left.re * right.re + left.im * right.im;
      matrix.im[i * ket.length + j] = left.im * right.re - left.re * right.im;
    });
  });
  return matrix;
}

function excitonProjector(hamiltonian: ComplexMatrix, level: number, mayBeDegenerate: boolean): ComplexMatrix {
  const [energy] = hermitianParts(hamiltonian);
  if (energy.size > LARGEST_DIAGONALISED) {
    const { valueAt, vectorAt } = levelsOf(energy);
    if (!mayBeDegenerate) requireSingleLevel(valueAt, energy.size, level);
    return projectorOn(vectorAt(level));
  }
  const { values, vectors } = hermitianEigen(energy);
  if (!mayBeDegenerate) requireSingleLevel((k) => values[k], energy.size, level);
  return hermitianParts(multiply(multiply(vectors, outer(vectors.size, level)), adjoint(vectors)))[0];
}

function requireSingleLevel(valueAt: (level: number) => number, size: number, level: number): void {
  const width = valueAt(size - 1) - valueAt(0);
  const isTwin = (k: number) => k >= 0 && k < size && Math.abs(valueAt(k) - valueAt(level)) <= DEGENERATE * width;
  const twin = [level - 1, level + 1].find(isTwin);
  if (twin === undefined) return;
  const problem = `exciton ${level + 1} is degenerate with exciton ${twin + 1}, so it names no single state`;
  throw new InputError('initial.exciton', problem, 'Give the state as initial.density');
}
