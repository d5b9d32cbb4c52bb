import type { Lead } from '../bath/leads/types.js';
import type { Bath } from '../bath/types.js';
import type { ComplexMatrix } from '../math/complex-matrix.js';
import type { Lattice } from './lattice.js';
import type { Units } from './units.js';

/** The physics of a job in engine units (ħ = k_B = 1, the job's time unit), indices from 0. */
export interface Model {
  units: Units;
  /** As given: the mean of its diagonal is still in it. Negative imaginary parts on the diagonal are loss. */
  hamiltonian: ComplexMatrix;
  /** Set for `system.lattice` and `system.ring`. */
  lattice?: Lattice;
  /** Set when the system is a uniform ring of three sites or more, with a `spacing` (in Å). */
  ring?: { hopping: number; spacing: number };
  /** Site positions along one axis, in Å. On a lattice it is the first. */
  positions?: number[];
  /** The length after which `positions` repeat, in Å: a hop goes to the nearest image. */
  period?: number;
  /** One per entry of the job's `baths`. */
  baths: CoupledBath[];
  channels: Channel[];
  drives: Drive[];
  initial?: InitialState;
  /** Set for `system.orbitals`. The other operators are then in the orbitals' Fock space (see `fock.ts`). */
  orbitals?: Orbitals;
}

export interface Orbitals {
  /** h and U, both M × M. */
  energies: ComplexMatrix;
  interactions: ComplexMatrix;
  /** One per entry of the job's `leads`. */
  leads: CoupledLead[];
}

export type CoupledLead = Lead & {
  /** Each channel's D = Σ v_i d_i, with its own independent copy of the lead. */
  couplings: ComplexMatrix[];
  /** How much of the job's `bias` is in the chemical potential. */
  biasShare: number;
};

/** The sites, their energies and their places. */
export type SystemModel = Pick<Model, 'units' | 'hamiltonian' | 'lattice' | 'positions' | 'period'>;

export interface CoupledBath extends Bath {
  /** Each operator has its own independent copy of the bath: up to N for `sites`, the strongest first. Read-only. */
  couplings: ComplexMatrix[];
  /** The couplings are exactly the N projectors: equal, independent baths on all sites. */
  equalOnSites?: boolean;
  /** Of a `rotating` bath with A = Q₁ + iQ₂: this is Q₂, and Q₁ is the one coupling. */
  quadrature?: ComplexMatrix;
}

/** rate · (L ρ L† − {L†L, ρ}/2) */
export interface Channel {
  operator: ComplexMatrix;
  rate: number;
}

/** Adds operator × field(t) to H. */
export interface Drive {
  operator: ComplexMatrix;
  field(time: number): number;
  /** The times, ascending, at which the field or its slope may jump. It is linear between them. */
  breaks?: number[];
  /** The field is zero, to rounding, outside these times, which may be infinite. */
  window?: [from: number, to: number];
  /** The inverse of the shortest time over which the field changes; 0 when unknown. */
  bandwidth: number;
}

export interface InitialState {
  /** Any operator. */
  density: ComplexMatrix;
  bath: 'thermal' | 'relaxed';
}
