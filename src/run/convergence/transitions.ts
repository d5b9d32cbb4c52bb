// What the baths do to the system, to lowest order: the ground of the checks that a search makes before it runs anything.
import { noiseSpectrumAt } from '../../bath/correlation.js';
import type { Line } from '../../bath/ladder.js';
import { reorganizationOf } from '../../bath/scales.js';
import { couplingWidth, eigenvalueRange, spectralWidth } from '../../hierarchy/spectrum.js';
import {
  adjoint,
  type ComplexMatrix,
  hermitianParts,
  isDiagonal,
  multiply,
  realDiagonalOf,
} from '../../math/complex-matrix.js';
import { hermitianEigen } from '../../math/hermitian-eigen.js';
import type { CoupledBath } from '../../model/model.js';
import type { HierarchySetup } from '../sizing.js';

/** A pair of eigenstates a and b of H between which a bath moves population. */
export interface Transition {
  /** The Bohr frequency. */
  gap: number;
  /** The most that the baths' relaxation adds to it. */
  shift: number;
  /** For each bath, summed over its copies: |Q_ab|², (Q_aa − Q_bb)², and Q_bb of the lower state. */
  baths: { mixing: number; displacement: number; lower: number }[];
  /** How long population has to move: the span, or less where the golden rule moves it sooner. */
  duration: number;
  /** The rates at which the coherence decays by pure dephasing, and in all. */
  dephasing: number;
  width: number;
}

/** Larger systems have lines too dense to be narrow, and are not diagonalised. */
const MOST_LEVELS = 40;
const ROUNDING = 1e-20;

export function transitionsOf({ model, hierarchy }: HierarchySetup): Transition[] | undefined {
  const [energy] = hermitianParts(hierarchy.hamiltonian ?? model.hamiltonian);
  const n = energy.size;
  if (n > MOST_LEVELS) return undefined;
  const { values, vectors } = hermitianEigen(energy);
  const rotated = model.baths.map(({ couplings, quadrature }) =>
    [...couplings, ...(quadrature ? [quadrature] : [])].map((coupling) =>
      multiply(adjoint(vectors), multiply(coupling, vectors)),
    ),
  );
  const summed = (bath: number, part: (coupling: ComplexMatrix) => number) =>
    rotated[bath].reduce((sum, coupling) => sum + part(coupling), 0);
  const lambdas = model.baths.map((bath) => Math.abs(reorganizationOf(bath)));
  const leaving = Array.from(values, () => 0);
  const pairs = [];
  for (let a = 0; a < n; a++) {
    for (let b = 0; b < a; b++) {
      const gap = values[a] - values[b];
      let [shift, dephasing, down, up] = [0, 0, 0, 0];
      const baths = model.baths.map((bath, k) => {
        const mixing = summed(k, ({ re, im }) => re[a * n + b] ** 2 + im[a * n + b] ** 2);
        const displacement = summed(k, ({ re }) => (re[a * (n + 1)] - re[b * (n + 1)]) ** 2);
        shift += lambdas[k] * Math.abs(summed(k, ({ re }) => re[a * (n + 1)] ** 2 - re[b * (n + 1)] ** 2));
        // kT·J′(0) if the bath is fast, and √(2λkT) if it is slow.
        const rates = [
          displacement * noiseSpectrumAt(bath, 0),
          Math.sqrt(2 * displacement * lambdas[k] * bath.temperature),
        ];
        dephasing += Math.max(0, Math.min(...rates.map((rate) => rate || 0)));
        down += Math.max(0, 2 * mixing * noiseSpectrumAt(bath, gap) || 0);
        up += Math.max(0, 2 * mixing * noiseSpectrumAt(bath, -gap) || 0);
        return { mixing, displacement, lower: summed(k, ({ re }) => re[b * (n + 1)]) };
      });
      leaving[a] += down;
      leaving[b] += up;
      if (baths.some(({ mixing }) => mixing > ROUNDING)) pairs.push({ a, b, gap, shift, baths, dephasing });
    }
  }
  return pairs.map(({ a, b, ...pair }) => {
    const lifetime = 1 / Math.max(leaving[a], leaving[b]);
    const duration = hierarchy.stationary && lifetime < Infinity ? lifetime : Math.min(hierarchy.span, lifetime);
    return { ...pair, duration, width: pair.dephasing + (leaving[a] + leaving[b]) / 2 };
  });
}

/** The transitions as one bath sees them. An error δ in its spectrum is one of 2|Q_ab|² δ in a rate. */
export function linesOf(transitions: Transition[], bath: number): Line[] {
  return transitions.flatMap(({ gap, width, duration, baths }) =>
    baths[bath].mixing > ROUNDING ? { frequency: gap, width, sensitivity: 2 * baths[bath].mixing * duration } : [],
  );
}

export interface Reach {
  /** The largest ΔQ² between two states, and the largest Q² of one, summed over a bath's copies. */
  spread: number;
  height: number;
  /** The lowest and highest Q, where the bath has one coupling and the task lets its oscillators be centred. */
  range?: number[];
}

export function reachOf(bath: CoupledBath, hasGroundState: boolean): Reach {
  const { couplings, quadrature } = bath;
  const [first] = couplings;
  if (quadrature) return { spread: couplingWidth(first) ** 2 + couplingWidth(quadrature) ** 2, height: 0 };
  const range = couplings.length === 1 && !hasGroundState ? eigenvalueRange(first) : undefined;
  if (first.size > MOST_LEVELS || !couplings.every(isDiagonal)) {
    // With one bath on each site, a coherence feels two.
    const spread = Math.min(2, couplings.length) * (hasGroundState ? couplingWidth : spectralWidth)(first) ** 2;
    return { spread, range, height: Math.max(...eigenvalueRange(first).map(Math.abs)) ** 2 };
  }
  const diagonals = couplings.map(realDiagonalOf);
  const states = diagonals[0].map((_, level) => diagonals.map((values) => values[level]));
  const distance = (a: number[], b: number[] = []) => a.reduce((sum, value, k) => sum + (value - (b[k] ?? 0)) ** 2, 0);
  const height = Math.max(...states.map((state) => distance(state)));
  const between = Math.max(...states.flatMap((a) => states.map((b) => distance(a, b))));
  return { spread: hasGroundState ? Math.max(height, between) : between, height, range };
}
