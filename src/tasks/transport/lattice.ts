import { reorganizationOf } from '../../bath/scales.js';
import { InputError } from '../../errors.js';
import { type ComplexMatrix, entriesOf, isDiagonal } from '../../math/complex-matrix.js';
import type { Model } from '../../model/model.js';
import { FEMTOSECONDS_PER, unitsNamed } from '../../model/units.js';
import type { TaskSetting } from '../../run/task.js';
import { ambiguousBond, connectivity, currentOperator, displacement, type Geometry, symmetryOf } from './current.js';

/** What transport needs to know of a model. */
export interface Lattice {
  geometry: Geometry;
  current: ComplexMatrix;
  /** The shape of the lattice, if H, the distances and the baths are all invariant under its translations. */
  symmetry: number[] | undefined;
  /** Bonds join all the sites. */
  connected: boolean;
  /** No path of bonds leads around a period, so the carrier cannot get far. */
  confined: boolean;
  /** Bonds join all the sites and a bath dephases each, so nothing is conserved. */
  ergodic: boolean;
  /** A bath or a channel moves the carrier by itself. */
  assisted: boolean;
  /** kT, if there is just one. */
  temperature: number | undefined;
}

/** Every trial asks, and the answer takes scans of N² numbers. */
const KNOWN = new WeakMap<ComplexMatrix, Lattice>();

export function latticeOf(setting: TaskSetting<unknown>): Lattice {
  const lattice = KNOWN.get(setting.model.hamiltonian) ?? examined(setting);
  KNOWN.set(setting.model.hamiltonian, lattice);
  return lattice;
}

function examined({ job, model }: TaskSetting<unknown>): Lattice {
  const { hamiltonian, positions, period, baths, channels } = model;
  if (!positions && model.lattice) {
    throw new InputError(
      `system.${job.system.ring ? 'ring' : 'lattice'}.spacing`,
      'it is missing',
      'Give the distance between neighbours, in Å',
    );
  }
  if (!positions) {
    const remedy = "Give each site's place along the axis of transport, in Å, or use system.ring";
    throw new InputError('system.positions', 'it is missing', remedy);
  }
  if (entriesOf(hamiltonian).some(({ row, column, im }) => row === column && im !== 0)) {
    const problem = 'the diagonal has loss, so there is no equilibrium to find a current in';
    throw new InputError('system.hamiltonian', problem, 'Remove its imaginary parts');
  }
  const geometry = { positions, period };
  const ambiguous = ambiguousBond(hamiltonian, geometry);
  if (ambiguous) {
    const problem = `sites ${ambiguous[0] + 1} and ${ambiguous[1] + 1} are coupled and half of ${period} apart, so a hop between them has no direction`;
    throw new InputError('system.period', problem, 'Use a cell with more sites');
  }
  const current = currentOperator(hamiltonian, geometry);
  if (entriesOf(current).length === 0) {
    throw new InputError('system', 'no two sites at different places are coupled', 'Give a hopping that is not zero');
  }
  const { connected, winds } = connectivity(hamiltonian, geometry);
  const onSites = baths.map(({ equalOnSites }) => equalOnSites === true);
  const operators = [...baths.flatMap(({ couplings }) => couplings), ...channels.map(({ operator }) => operator)];
  const moves = (operator: ComplexMatrix) =>
    !isDiagonal(operator) && entriesOf(operator).some(({ row, column }) => displacement(geometry, row, column) !== 0);
  const felt = baths.map((bath) => reorganizationOf(bath) !== 0);
  return {
    geometry,
    current,
    symmetry:
      winds && channels.length === 0 && !onSites.includes(false) ? symmetryOf(hamiltonian, geometry) : undefined,
    connected,
    confined: !winds,
    ergodic: connected && onSites.some((each, bath) => each && felt[bath]),
    assisted: operators.some(moves),
    temperature: temperatureOf(model, job.temperature),
  };
}

export function temperatureOf({ baths, units }: Model, given: number | undefined): number | undefined {
  if (baths.length === 0) return given === undefined ? undefined : given * units.temperature;
  return baths.every(({ temperature }) => temperature === baths[0].temperature && temperature < Infinity)
    ? baths[0].temperature
    : undefined;
}

/** 1 Å²/fs in cm²/s. */
const SQUARE_CENTIMETRES_PER_SECOND = 0.1;

/**
 * Factors from engine units to those of results: Å²/fs² and Å²/fs whatever the job's time unit, and from D/kT to cm²/Vs.
 * In natural units the carrier's charge is 1, and lengths are those of the positions.
 */
export function resultUnits({ units: { names } }: Model): { current: number; diffusion: number; mobility: number } {
  if (names === 'natural') return { current: 1, diffusion: 1, mobility: 1 };
  const diffusion = 1 / FEMTOSECONDS_PER[names.time];
  const electronvolt = unitsNamed({ ...names, energy: 'eV' }).energy;
  return { current: diffusion ** 2, diffusion, mobility: diffusion * SQUARE_CENTIMETRES_PER_SECOND * electronvolt };
}
