import type { Complex } from '../../math/complex.js';
import type { ExponentialTerm, ModeLink } from '../types.js';

/** Γ(ω) = strength · width² / ((ω − μ)² + width²), filled by the Fermi function. */
export interface LorentzianBand {
  strength: number;
  width: number;
  temperature: number;
}

/** The terms of C⁺(t) and C⁻(t). The k-th of each are partners, whose rates are complex conjugates. */
export interface LeadTerms {
  plus: ExponentialTerm[];
  minus: ExponentialTerm[];
}

/** A reservoir of fermions. Its band, or its given terms, are moved up in energy by the chemical potential. */
export type Lead = { chemicalPotential: number } & ({ band: LorentzianBand } | { band?: undefined; given: LeadTerms });

/** An exponent of C⁺ and its partner in C⁻: two hierarchy indices. */
export interface LeadPair {
  up: number;
  plus: { rate: Complex; down: Complex };
  minus: { rate: Complex; down: Complex };
}

/** C^±(t) = upᵀ exp(−Γ^± t) down^±, with the rates on the diagonal of Γ^± and the links off it. */
export interface LeadExponents {
  pairs: LeadPair[];
  /** Only between two rates that nearly coincide, whose own amplitudes would be huge. */
  links: ModeLink[];
}

/** One term of f(x) ≈ ½ − Σ 2 weight · x / (x² + rate²), with x the energy above the chemical potential. */
export interface FermiPole {
  rate: number;
  weight: number;
}

/** The energies, counted from the chemical potential, at which the Fermi function must hold. */
export interface FermiWindow {
  /** It matters less beyond this. */
  range: number;
  /** It also matters less within this, since the levels are broadened. */
  resolution: number;
}
