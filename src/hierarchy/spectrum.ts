import {
  addScaled,
  adjoint,
  type ComplexMatrix,
  diagonal,
  entriesOf,
  hermitianParts,
  identity,
  isDiagonal,
  multiply,
  realDiagonalOf,
  rowSumNorm,
  scaled,
  zeros,
} from '../math/complex-matrix.js';
import { hermitianEigen } from '../math/hermitian-eigen.js';
import type { NodeForm, SpectrumEstimate } from './equation.js';
import type { LocalTerms } from './local-terms.js';
import { centred, oscillatorsOf } from './oscillators.js';
import type { OpenSystem, SystemMode } from './system.js';

const LARGEST_DIAGONALISED = 32;

/**
 * A ladder of n tiers with rungs √(n|c|) reaches 2√(n|c|) in frequency when n is large, and less when it is short. This
 * factor in place of the 2 takes the fewest applications of L.
 */
function ladderReach(tiers: number): number {
  return Math.min(1.8, 0.92 + 0.16 * Math.sqrt(tiers));
}

/** The lowest and highest eigenvalue of a Hermitian matrix; for a large one, Gershgorin's bounds. */
export function eigenvalueRange(matrix: ComplexMatrix): [number, number] {
  const { size } = matrix;
  if (size <= LARGEST_DIAGONALISED && !isDiagonal(matrix)) {
    const { values } = hermitianEigen(matrix);
    return [values[0], values[size - 1]];
  }
  const centres = realDiagonalOf(matrix);
  const radii = centres.map(() => 0);
  for (const { row, column, re, im } of entriesOf(matrix)) if (row !== column) radii[row] += Math.hypot(re, im);
  return [Math.min(...centres.map((c, i) => c - radii[i])), Math.max(...centres.map((c, i) => c + radii[i]))];
}

/** The largest Bohr frequency of a Hermitian matrix. */
export function spectralWidth(matrix: ComplexMatrix): number {
  const [lowest, highest] = eigenvalueRange(matrix);
  return highest - lowest;
}

/** ΔQ, the spread of a coupling's eigenvalues and of 0, which is what the ground state of a ket has. */
export function couplingWidth(coupling: ComplexMatrix): number {
  const [lowest, highest] = eigenvalueRange(coupling);
  return Math.max(highest, 0) - Math.min(lowest, 0);
}

/** The extremes over the ADOs of a tree. */
export interface TreeExtent {
  /** Of Σ n_k γ_k. */
  damping: number;
  /** Of Σ n_k ω_k, with ω_k the frequency at which a mode turns into its partner. */
  rotation: number;
  /** Of each mode's quanta. */
  quanta: number[];
}

export function rotationOf({ links }: SystemMode, modes: SystemMode[]): number {
  const turning = links.map(({ row, column, rate }) => {
    const back = modes[column].links.find((link) => link.column === row)?.rate ?? 0;
    return Math.max(0, -rate * back);
  });
  return Math.sqrt(turning.reduce((sum, square) => sum + square, 0));
}

/** The extent of the tree that a depth, weights and caps allow, without building it. */
export function extentWithin(
  modes: SystemMode[],
  { depth, weights, caps }: { depth: number; weights: number[]; caps: number[] },
): TreeExtent {
  const quanta = modes.map((_, k) => Math.min(caps[k], Math.floor(depth / weights[k])));
  const most = (rate: (mode: SystemMode) => number) =>
    modes.reduce((largest, mode, k) => Math.max(largest, quanta[k] * rate(mode)), 0);
  return { damping: most(({ decay }) => decay), rotation: most((mode) => rotationOf(mode, modes)), quanta };
}

export function estimateSpectrum(
  system: OpenSystem,
  modes: SystemMode[],
  form: NodeForm,
  local: LocalTerms,
  extent: TreeExtent,
): SpectrumEstimate {
  const [energy, loss] = hermitianParts(local.hamiltonian);
  const reach = (matrix: ComplexMatrix) =>
    form === 'density' ? spectralWidth(matrix) : Math.max(...eigenvalueRange(matrix).map(Math.abs));
  const feeding = local.jumps.reduce(
    (sum, { operator, rate }) => addScaled(sum, multiply(adjoint(operator), operator), Math.abs(rate)),
    zeros(energy.size),
  );
  const dephasing = local.dephasing.reduce((most, rate) => Math.max(most, rate), 0);

  const ladders = system.baths.map(() => 0);
  modes.forEach((mode, k) => {
    ladders[mode.bath] += (mode.amplitude / mode.group.length) * extent.quanta[k];
  });
  const strongestFirst = system.baths
    .map(({ coupling }, bath) => ladders[bath] * reach(coupling) ** 2)
    .sort((a, b) => b - a);
  // One matrix element feels the baths of two sites at the most.
  const coupling = (strongestFirst[0] ?? 0) + (form === 'density' ? (strongestFirst[1] ?? 0) : 0);
  const tiers = extent.quanta.reduce((most, quanta) => Math.max(most, quanta), 0);
  const oscillators = oscillatorSpectrum(system, energy);
  const slowFrequency = oscillators?.frequency ?? reach(energy);
  return {
    decay: extent.damping + (oscillators?.decay ?? 0) + dephasing + 2 * rowSumNorm(loss) + rowSumNorm(feeding),
    frequency: slowFrequency + extent.rotation + ladderReach(tiers) * Math.sqrt(coupling),
    slowFrequency,
  };
}

/**
 * With oscillators, in place of the reach of H. Their joint levels go as high as those of any one. A coupling moves the
 * top of a cut-off oscillator up by about 1.2 g|Q|√levels, and its bottom down by g²Q²/Ω.
 */
function oscillatorSpectrum(system: OpenSystem, energy: ComplexMatrix): SpectrumEstimate | undefined {
  const oscillators = oscillatorsOf(system);
  if (oscillators.length === 0) return undefined;
  const { hamiltonian, couplings } = centred(energy, system, oscillators);
  const sizes = couplings.map((coupling) =>
    isDiagonal(coupling)
      ? diagonal(realDiagonalOf(coupling).map(Math.abs))
      : scaled(identity(energy.size), rowSumNorm(coupling)),
  );
  const tops = oscillators.map(({ levels, frequency, coupling }, k) => {
    const [, highest] = eigenvalueRange(addScaled(hamiltonian, sizes[k], 1.2 * coupling * Math.sqrt(levels)));
    return highest + frequency * (levels - 1);
  });
  const relaxed = oscillators.reduce(
    (sum, { frequency, coupling }, k) =>
      addScaled(sum, multiply(couplings[k], couplings[k]), -(coupling ** 2) / frequency),
    hamiltonian,
  );
  return {
    decay: Math.max(...oscillators.map(({ levels, decay, occupation }) => 2 * decay * (2 * occupation + 1) * levels)),
    frequency: Math.max(...tops) - eigenvalueRange(relaxed)[0],
  };
}
