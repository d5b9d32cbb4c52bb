import { type Equation, nodeSize, type SpectrumEstimate } from './equation.js';

/**
 * A linear equation on nodes of unequal shape. A node is a list of complex elements, stored as (re, im) pairs; which
 * elements of which ADO they are is known only to the code that built the equation. For node n,
 *
 *     ẏ_n = −damping_n y_n + Σ_edges weight · map(y_source)
 *
 * What acts within a node, such as the Hamiltonian, is an edge from the node to itself.
 */
export interface BlockEquation {
  form: 'blocks';
  nodes: number;
  /** Node n holds the elements nodeStart[n] … nodeStart[n + 1] − 1 of a state. */
  nodeStart: Uint32Array;
  damping: Float64Array;
  maps: BlockMap[];
  /** How many fields each stage brings. */
  driveCount: number;
  /** The edges into node n are edgeStart[n] … edgeStart[n + 1] − 1. */
  edgeStart: Uint32Array;
  edgeSource: Uint32Array;
  edgeMap: Uint32Array;
  edgeWeight: Float64Array;
  spectrum: SpectrumEstimate;
}

/**
 * A sparse superoperator from one shape of node to another, shared by many edges. Entry k adds (re[k] + i·im[k]) times
 * element source[k] of the source to element target[k] of the target. Entries ascend by target.
 */
export interface BlockMap {
  target: Uint32Array;
  source: Uint32Array;
  re: Float64Array;
  im: Float64Array;
  /** 1 where an entry takes the complex conjugate of its source, so that one triangle of a Hermitian ADO is enough. */
  conjugate?: Uint8Array;
  /** The map is multiplied by this drive's field. */
  drive?: number;
}

/** Either form of equation that a backend can load. */
export type AnyEquation = Equation | BlockEquation;

/** Where a node starts in a state, in reals. */
export function nodeOffset(equation: AnyEquation, node: number): number {
  return equation.form === 'blocks' ? 2 * equation.nodeStart[node] : node * nodeSize(equation);
}

/** The number of reals in one member's state. */
export function stateSize(equation: AnyEquation): number {
  return nodeOffset(equation, equation.nodes);
}

/** The number of reals in these nodes together. */
export function probedSize(equation: AnyEquation, probes: number[]): number {
  return probes.reduce((sum, node) => sum + nodeOffset(equation, node + 1) - nodeOffset(equation, node), 0);
}

export function driveCountOf(equation: AnyEquation): number {
  return equation.form === 'blocks' ? equation.driveCount : equation.drives.length;
}
