// The time scales over which a bath is expanded.

import { complex, magnitude, over } from '../math/complex.js';
import { exactTransform } from './correlation.js';
import { shapeOf } from './densities/catalogue.js';
import type { Bath } from './types.js';

/** An undamped exponent counts as a sharp resonance, and a constant one as slow beside the noise that it makes. */
function allRatesOf({ densities, given }: Bath): { typical: number; slowest: number }[] {
  if (!given) return densities.map(shapeOf);
  return given.terms.map(({ amplitude, rate }) => {
    const typical = magnitude(rate) || Math.sqrt(magnitude(amplitude)) || 1;
    return { typical, slowest: rate.re || typical / 100 };
  });
}

/** The highest frequency at which any part of the bath has its weight. */
export function bathFrequency(bath: Bath): number {
  return Math.max(...allRatesOf(bath).map(({ typical }) => typical));
}

/** A time in which every part of C(t) has decayed, but for the tail of a power law. */
export function memoryTime(bath: Bath): number {
  return 10 / Math.min(...allRatesOf(bath).map(({ slowest }) => slowest));
}

/** λ = (1/π) ∫₀^∞ J/ω dω = −Im ∫₀^∞ C(t) dt */
export function reorganizationOf(bath: Bath): number {
  if (bath.given) {
    // A constant term is static disorder, which releases nothing.
    const terms = bath.given.terms.filter(({ rate }) => magnitude(rate) > 0);
    return terms.reduce((sum, { amplitude, rate }) => sum - over(amplitude, rate).im, 0);
  }
  return bath.densities.reduce((sum, density) => sum + shapeOf(density).reorganization, 0);
}

/** The rate κ = Re ∫ e^(−κt) C(t) dt at which the bath dephases a level: kT·J′(0) if it is fast, √C(0) if slow. */
function lineWidth(bath: Bath, strength = 1): number {
  let width = bathFrequency(bath);
  for (let step = 0; step < 6 && width > 0; step++) {
    width = Math.sqrt(strength * width * Math.max(0, exactTransform(bath, [complex(width)])[0].re));
  }
  return width;
}

/** The shortest time resolved by a system with this largest Bohr frequency, its lines being broadened by the bath. */
export function resolutionOf(bath: Bath, frequency: number): number {
  const band = frequency + 2 * lineWidth(bath) || bathFrequency(bath);
  return Number((1 / band).toPrecision(2));
}

/** How far from its centre a line reaches, wings and vibronic progression included. `strength` is the coupling squared. */
export function lineReach(bath: Bath, strength: number): number {
  const frequency = bathFrequency(bath);
  const reorganization = strength * Math.abs(exactTransform(bath, [complex(1 / memoryTime(bath))])[0].im);
  return 6 * lineWidth(bath, strength) + frequency + reorganization + 3 * Math.sqrt(reorganization * frequency);
}
