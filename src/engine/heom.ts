import type { Equation, NodeForm } from '../hierarchy/equation.js';
import type { ComplexMatrix } from '../math/complex-matrix.js';
import type { PropagationRequest, Samples } from './propagation.js';

export interface HeomOptions {
  form?: NodeForm;
  /** Stores one ADO of each orbit under translation. The system must be a uniform ring, and every state invariant. */
  translationSymmetry?: boolean;
  /** Replaces the model's Hamiltonian. Either way the mean of the real diagonal is subtracted. */
  hamiltonian?: ComplexMatrix;
}

/** A system operator times a bath state. */
export interface ProductState {
  /** In the node's form: a packed Hermitian matrix, or a ket. */
  top: Float64Array;
  /** The bath is in equilibrium with this site (from 0) occupied; left out, it is thermal. */
  relaxedOn?: number;
}

/** A batch of hierarchy states. Each member is [node][element], and zero past its end. */
export interface HierarchyState {
  members: Float64Array[];
}

/** A model's hierarchy on a backend. */
export interface Heom {
  readonly equation: Equation;
  readonly precision: 'single' | 'double';
  /** Each member of the batch is a sum of product states. */
  prepare(members: ProductState[][]): HierarchyState;
  propagate(state: HierarchyState, request: PropagationRequest): Promise<{ samples: Samples; final?: HierarchyState }>;
  /** L · state */
  apply(state: HierarchyState): Promise<HierarchyState>;
  /** The node with one quantum in a mode of one coupling of one of the model's baths, if it is kept. */
  firstTier(bath: number, coupling: number, mode: number): number | undefined;
  /** The same backend and stepper on an equation derived from this one, such as an extended hierarchy. */
  withEquation(equation: Equation): Heom;
}
