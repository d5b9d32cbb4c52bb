import type { SpectralDensity } from '../bath/types.js';
import { InputError } from '../errors.js';
import { alternatives } from '../input/wording.js';
import {
  adjoint,
  type ComplexMatrix,
  fromRows,
  hermitianParts,
  multiply,
  outer,
  scaled,
  siteProjectors,
} from '../math/complex-matrix.js';
import { hermitianEigen } from '../math/hermitian-eigen.js';
import { checkedPoints, tabulatedDensity } from '../model/density-table.js';
import { checkedHermitian } from '../model/hermitian.js';
import type { CoupledBath, Drive, InitialState, Model } from '../model/model.js';
import { FMO_WAVENUMBERS, pauli, ring, spinBoson } from '../model/presets.js';
import { type Units, unitsNamed, WAVENUMBERS_PER } from '../model/units.js';
import { matrixOf } from './matrices.js';
import type { DensityInput, Job } from './schema/job.js';
import type { MatrixInput } from './schema/parts.js';

export { matrixOf } from './matrices.js';
export { outputTimes } from './times.js';

const SYSTEM_FORMS = ['hamiltonian', 'preset', 'spin_boson', 'ring'] as const;
/** Levels closer than this share of the spectrum's width have no eigenvectors of their own. */
const DEGENERATE = 1e-10;
/** The spectrum of a Gaussian envelope has fallen to 1% at this many inverse widths. */
const ENVELOPE_REACH = 3;

/** The physics of a prepared job. Throws `InputError` for whatever the schema alone cannot see. */
export function buildModel(job: Job): Model {
  const units = unitsNamed(job.units);
  if (analysesDataAlone(job)) return { units, hamiltonian: fromRows([[0]]), baths: [], channels: [], drives: [] };
  const hamiltonian = scaled(hamiltonianOf(job), units.energy);
  const { size } = hamiltonian;
  return {
    units,
    hamiltonian,
    ...geometryOf(job.system, size, units),
    baths: job.baths.map((bath, b) => bathOf(bath, `baths.${b}`, job, size)),
    channels: (job.lindblad ?? []).map(({ operator, rate }, k) => ({
      operator: matrixOf(operator, `lindblad.${k}.operator`, size),
      rate,
    })),
    drives: (job.system.drive ?? []).map((drive, k) => driveOf(drive, `system.drive.${k}`, size, units)),
    initial: job.initial && initialStateOf(job.initial, hamiltonian),
  };
}

/** A task that brings its own data needs no system. */
function analysesDataAlone({ task, system }: Job): boolean {
  return 'data' in task && task.data !== undefined && SYSTEM_FORMS.every((form) => system[form] === undefined);
}

/** H in the job's own energy unit, whichever way the job gives it. */
export function hamiltonianOf({ system, units }: Pick<Job, 'system' | 'units'>): ComplexMatrix {
  requireOneOf(system, SYSTEM_FORMS, 'system');
  if (system.hamiltonian) {
    return checkedHermitian(matrixOf(system.hamiltonian, 'system.hamiltonian'), 'system.hamiltonian', { loss: true });
  }
  if (system.ring) return ring(system.ring.sites, system.ring.hopping);
  if (system.spin_boson) return spinBoson(system.spin_boson.bias, system.spin_boson.tunneling);
  if (units === 'natural') {
    throw new InputError(
      'system.preset',
      'fmo has no meaning in natural units',
      'Set units: { energy: cm-1, time: fs }',
    );
  }
  return scaled(fromRows(FMO_WAVENUMBERS), 1 / WAVENUMBERS_PER[units.energy]);
}

function requireOneOf<Parent>(parent: Parent, keys: readonly (keyof Parent & string)[], where: string): void {
  const given = keys.filter((key) => parent[key] !== undefined);
  if (given.length === 0) throw new InputError(where, `${alternatives(keys)} is missing`, 'Give one of them');
  if (given.length > 1) throw new InputError(where, `${given.join(' and ')} are given together`, 'Keep one of them');
}

function geometryOf(system: Job['system'], size: number, units: Units): Pick<Model, 'ring' | 'positions' | 'period'> {
  const { positions, period } = system;
  if (period !== undefined && !positions) {
    throw new InputError('system.period', `${period} is given without positions`, 'Add system.positions, or remove it');
  }
  if (positions && positions.length !== size) {
    const problem = `there are ${positions.length} positions for ${size} sites`;
    throw new InputError('system.positions', problem, 'Give one for each site');
  }
  if (system.ring?.spacing === undefined) return { positions, period };
  if (positions) throw new InputError('system.positions', 'ring.spacing places the sites already', 'Keep one of them');
  const { hopping, spacing } = system.ring;
  const places = Array.from({ length: size }, (_, site) => site * spacing);
  if (size === 2) return { positions: places };
  return { ring: { hopping: hopping * units.energy, spacing }, positions: places, period: size * spacing };
}

function bathOf(bath: Job['baths'][number], key: string, job: Job, size: number): CoupledBath {
  const units = unitsNamed(job.units);
  const temperature = bath.temperature ?? job.temperature;
  if (temperature === undefined) {
    const unit = job.units === 'natural' ? 'as kT' : 'in kelvin';
    throw new InputError('temperature', `it is missing, and ${key} has none of its own`, `Give it, ${unit}`);
  }
  const given = bath.spectral_density;
  return {
    densities: Array.isArray(given)
      ? given.map((density, k) => densityOf(density, `${key}.spectral_density.${k}`, units))
      : [densityOf(given, `${key}.spectral_density`, units)],
    temperature: temperature * units.temperature,
    couplings: couplingsOf(bath.coupling, `${key}.coupling`, size),
  };
}

function couplingsOf(coupling: Job['baths'][number]['coupling'], key: string, size: number): ComplexMatrix[] {
  if (coupling === 'sites') return siteProjectors(size);
  if (typeof coupling !== 'string') return [hermitianOf(coupling, key, size)];
  if (size === 2) return [pauli(coupling)];
  throw new InputError(
    key,
    `${coupling} is 2 × 2, but the Hamiltonian is ${size} × ${size}`,
    'Give sites, or a matrix',
  );
}

/** Like `matrixOf`, for an operator that must be Hermitian. */
function hermitianOf(input: MatrixInput, key: string, size: number): ComplexMatrix {
  return checkedHermitian(matrixOf(input, key, size), key);
}

function densityOf(density: DensityInput, key: string, { energy }: Units): SpectralDensity {
  if (density.type === 'table') {
    requireOneOf(density, ['file', 'points'], key);
    return tabulatedDensity(
      checkedPoints(density.points ?? [], (row) => `${key}.points.${row}`),
      energy,
    );
  }
  const reorganization = density.reorganization * energy;
  if (density.type === 'brownian') {
    return { ...density, reorganization, frequency: density.frequency * energy, damping: density.damping * energy };
  }
  if (density.type === 'ohmic') return { ...density, reorganization, cutoff: density.cutoff * energy };
  requireOneOf(density, ['cutoff', 'correlation_time'], key);
  const cutoff = density.correlation_time ? 1 / density.correlation_time : (density.cutoff as number) * energy;
  return { type: 'drude', reorganization, cutoff };
}

function driveOf(drive: NonNullable<Job['system']['drive']>[number], key: string, size: number, units: Units): Drive {
  const { center = 0, width = Infinity } = drive;
  const [amplitude, frequency] = [drive.amplitude * units.energy, drive.frequency * units.energy];
  return {
    operator: hermitianOf(drive.operator, `${key}.operator`, size),
    field: (time) =>
      amplitude * Math.cos(frequency * (time - center)) * Math.exp(-(((time - center) / width) ** 2) / 2),
    bandwidth: Math.abs(frequency) + ENVELOPE_REACH / width,
  };
}

function initialStateOf(initial: NonNullable<Job['initial']>, hamiltonian: ComplexMatrix): InitialState {
  requireOneOf(initial, ['site', 'exciton', 'density'], 'initial');
  const { size } = hamiltonian;
  const { bath = 'thermal' } = initial;
  if (initial.density) return { density: matrixOf(initial.density, 'initial.density', size), bath };
  const kind = initial.site === undefined ? 'exciton' : 'site';
  const number = initial[kind] as number;
  if (number > size) {
    throw new InputError(`initial.${kind}`, `there is no ${kind} ${number}`, `Give a number from 1 to ${size}`);
  }
  return { density: kind === 'site' ? outer(size, number - 1) : excitonProjector(hamiltonian, number - 1), bath };
}

function excitonProjector(hamiltonian: ComplexMatrix, level: number): ComplexMatrix {
  const { values, vectors } = hermitianEigen(hermitianParts(hamiltonian)[0]);
  const width = values[values.length - 1] - values[0];
  const twin = values.findIndex((value, k) => k !== level && Math.abs(value - values[level]) <= DEGENERATE * width);
  if (twin >= 0) {
    const problem = `exciton ${level + 1} is degenerate with exciton ${twin + 1}, so it names no single state`;
    throw new InputError('initial.exciton', problem, 'Give the state as initial.density');
  }
  return hermitianParts(multiply(multiply(vectors, outer(vectors.size, level)), adjoint(vectors)))[0];
}
