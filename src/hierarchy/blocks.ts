import type { SpectrumEstimate } from './equation.js';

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
