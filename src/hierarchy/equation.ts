import type { ComplexMatrix, MatrixEntry } from '../math/complex-matrix.js';
import type { Channel } from '../model/model.js';

/**
 * What each node holds.
 * - `density`: a Hermitian N × N matrix as N² reals, M = Re ρ + Im ρ, row-major.
 * - `ket`: a complex N-vector as (re, im) pairs: the ground–excited block of an ADO.
 */
export type NodeForm = 'density' | 'ket';

/**
 * A linear equation on a graph of nodes, ẏ = L y: all that a backend knows of the physics. For node n,
 *
 *     X = (H + Σ_d field_d · drives[d]) y_n + Σ_edges (re + i·im) · operator · y_source
 *     density:  ρ̇_n = −i (X − X†) − damping_n ρ_n − dephasing ∘ ρ_n + Σ_jumps rate · A ρ_n A†
 *     ket:      ψ̇_n = −i X − damping_n ψ_n
 *
 * In packed form, −i (Aρ − ρA†) with A = R + iI is  Mᵀ Rᵀ − R Mᵀ + I M + M Iᵀ.
 */
export interface Equation {
  form: NodeForm;
  /** N */
  dimension: number;
  nodes: number;
  /** Not Hermitian in general: loss and the anticommutators of dissipators are in it. */
  hamiltonian: ComplexMatrix;
  drives: ComplexMatrix[];
  /** Symmetric N × N rates; zero for kets. */
  dephasing: Float64Array;
  /** Only the A ρ A† part of each; a rate may be negative. None for kets. */
  jumps: Channel[];
  damping: Float64Array;
  /** Sparse matrices: bath couplings, the identity, and the like. */
  operators: MatrixEntry[][];
  terms: Term[];
  /** The edges into node n are edgeStart[n] … edgeStart[n + 1] − 1. */
  edgeStart: Uint32Array;
  edgeSource: Uint32Array;
  edgeTerm: Uint32Array;
  spectrum: SpectrumEstimate;
  /** A coordinate of each node that changes little along an edge, by which threads share them out. Only affects speed. */
  levels?: Uint8Array;
}

/** What an edge does to its source. Many edges share a term. */
export interface Term {
  operator: number;
  re: number;
  im: number;
  /** On a symmetric ring a density is read translated: ρ[i][j] = stored[i − shift][j − shift], modulo N. */
  shift: number;
}

/** Roughly where the eigenvalues of L lie. The stepper checks its own error, so this only affects speed. */
export interface SpectrumEstimate {
  /** The largest −Re λ. */
  decay: number;
  /** The largest |Im λ|. */
  frequency: number;
  /** The largest |Im λ| among the eigenvalues that hardly decay; `frequency` if left out. */
  slowFrequency?: number;
}

/** The number of reals in one node. */
export function nodeSize({ form, dimension }: Pick<Equation, 'form' | 'dimension'>): number {
  return form === 'density' ? dimension * dimension : 2 * dimension;
}
