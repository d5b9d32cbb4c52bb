// The exponents of a Lorentzian band at a chemical potential of 0, where C⁺ and C⁻ are equal.
import { complex } from '../../math/complex.js';
import { cotangentLessPole } from '../../math/special.js';
import { padePoles } from '../expansions/pade.js';
import { exponentsOfTerms, filledDensity } from './exponents.js';
import type { FermiPole, LeadExponents, LorentzianBand } from './types.js';

/** A pole within this share of the band's width is linked to the band's own exponent. */
const NEAR = 0.1;
const ERROR_SAMPLES = 200;

export function matsubaraFermiPoles(temperature: number, terms: number): FermiPole[] {
  return Array.from({ length: terms }, (_, j) => ({ rate: (2 * j + 1) * Math.PI * temperature, weight: temperature }));
}

/** Of the [N−1/N] Padé form (Hu, Xu and Yan 2010). */
export function padeFermiPoles(temperature: number, terms: number): FermiPole[] {
  return padePoles(terms, 1).map(({ position, weight }) => ({
    rate: 2 * temperature * position,
    weight: weight * temperature,
  }));
}

/**
 * C(t) = (ΓW/4) e^(−Wt) + Σ c_j (e^(−ν_j t) − e^(−Wt)), with c_j = i r_j ΓW² / (ν_j² − W²) for a pole ν_j of weight r_j.
 * With `matsubara`, the sum in the amplitude of e^(−Wt) runs over all of them, and not only over those that are kept.
 */
export function lorentzianExponents(band: LorentzianBand, poles: FermiPole[], matsubara = false): LeadExponents {
  const { strength, width, temperature } = band;
  const distances = poles.map(({ rate }) => Math.abs(rate - width));
  const nearest = Math.min(...distances);
  const near = nearest < NEAR * width ? distances.indexOf(nearest) : -1;
  // c_j (ν_j − W), which is finite where the two rates meet.
  const slopes = poles.map(({ rate, weight }) => (weight * strength * width ** 2) / (rate + width));
  const amplitudes = poles.map(({ rate }, j) => (j === near ? 0 : slopes[j] / (rate - width)));
  const sum = matsubara
    ? ((strength * width) / 4) * tangentWithout(width / temperature / 2, near)
    : amplitudes.reduce((total, amplitude) => total + amplitude, 0);
  const terms = [
    { amplitude: complex((strength * width) / 4, -sum), rate: complex(width) },
    ...poles.map(({ rate }, j) => ({ amplitude: complex(0, amplitudes[j]), rate: complex(rate) })),
  ];
  const exponents = exponentsOfTerms({ plus: terms, minus: terms });
  if (near < 0) return exponents;
  // The link puts W (e^(−νt) − e^(−Wt)) / (W − ν) into exp(−Γt).
  const mode = { rate: complex(poles[near].rate), down: complex(0, -slopes[near] / width / exponents.pairs[0].up) };
  return {
    pairs: exponents.pairs.with(near + 1, { up: 0, plus: mode, minus: mode }),
    links: [{ row: 0, column: near + 1, rate: -width }],
  };
}

/** tan y = Σ_j 2y / (y_j² − y²) with y_j = (j + ½)π, leaving out the term `pole` unless that is −1. */
function tangentWithout(y: number, pole: number): number {
  const position = (pole + 0.5) * Math.PI;
  return pole < 0 ? Math.tan(y) : 1 / (y + position) - cotangentLessPole(complex(y - position)).re;
}

/** The largest error of Γ(ω) f(ω), as a share of Γ, within `range` of the chemical potential but no closer than `gap`. */
export function bandError(
  { strength, width, temperature }: LorentzianBand,
  exponents: LeadExponents,
  range: number,
  gap: number,
): number {
  let error = 0;
  for (let k = 0; k <= ERROR_SAMPLES && strength > 0; k++) {
    const energy = gap * (range / gap) ** (k / ERROR_SAMPLES);
    const exact = 1 / (1 + (energy / width) ** 2) / (Math.exp(energy / temperature) + 1);
    error = Math.max(error, Math.abs(filledDensity(exponents, 'plus', energy) / strength - exact));
  }
  return error;
}
