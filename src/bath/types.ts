import type { Complex } from '../math/complex.js';
import type { SpectralDensity } from './densities/catalogue.js';

// Throughout the engine ħ = k_B = 1: energies, frequencies and temperatures are per unit of the job's time.

export type { SpectralDensity };

/** A harmonic bath. Its spectral density is the sum of `densities`. */
export interface Bath {
  densities: SpectralDensity[];
  /** Infinity for given exponents in a job that names none. */
  temperature: number;
  /** Couples as A†B + AB†, so that ⟨B(t)B†⟩ and ⟨B†(t)B⟩ are needed apart. C(t) is their sum. */
  rotating?: boolean;
  /** C(t) as the job gives it. There are then no `densities`. */
  given?: { terms: ExponentialTerm[]; terminator: number };
}

/** One hierarchy index. See `Exponents`. */
export interface Mode {
  /** Γ_kk */
  decay: number;
  up: number;
  downRe: number;
  downIm: number;
  /** On both indices of a sharp mode that is kept as an oscillator with this many levels, and has no tiers. */
  levels?: number;
  /** Its levels are counted from its equilibrium where the coupling has this value; 0 if left out. */
  centre?: number;
}

/** An off-diagonal element Γ[row][column]: it joins a rotated conjugate pair, or nearly equal poles. */
export interface ModeLink {
  row: number;
  column: number;
  rate: number;
}

/**
 * C(t) = upᵀ exp(−Γt) down, with real `up` and Γ, so that every ADO is Hermitian.
 * `up` and `down` are balanced, of size √|c| each, which scales the ADOs (Shi et al. 2009).
 */
export interface Exponents {
  modes: Mode[];
  links: ModeLink[];
  /** Δ of the terminator −Δ[Q,[Q,ρ]]; 0 without one. */
  terminator: number;
  /** The modes are the pairs of a rotating-wave bath: see `rotating/pairs.ts`. */
  rotating?: boolean;
}

/** A job's `expansion`. */
export interface ExpansionSettings {
  method: 'matsubara' | 'pade' | 'high-temperature' | 'fit' | 'given';
  terms?: number;
  terminator: boolean;
  /** `fit` without `terms`: the `error` to reach. */
  tolerance?: number;
  /** `fit`: the time over which C(t) matters. */
  span?: number;
  /** `fit`: the shortest time that the system resolves, the inverse of its largest Bohr frequency. */
  resolution?: number;
  /** `fit`: the periods 2π/ω of narrow lines, at which the spectrum must hold as sharply as the span resolves it. */
  periods?: number[];
  /** `fit`: narrow Brownian peaks keep their own poles, and `terms` more are fitted to the rest. */
  exact_peaks?: boolean;
  /** `fit`: what it gave in an earlier run. */
  exponents?: RecordedFit;
}

/** `Exponents` as a resolved job holds them, per unit of its time. */
export interface RecordedFit {
  /** [decay, up, Re down, Im down] */
  modes: number[][];
  /** [row, column, rate], counted from 0. */
  links: number[][];
  terminator: number;
  error: number;
  /** Numbers that tell the bath and the settings of that run from others. */
  fitted_to: number[];
}

export interface Expansion {
  exponents: Exponents;
  /** Complete: these alone give the same exponents again. */
  settings: ExpansionSettings;
  /** How far the exponents and the terminator miss C(t), as a fraction. */
  error: number;
}

/** amplitude · exp(−rate · t) */
export interface ExponentialTerm {
  amplitude: Complex;
  rate: Complex;
}
