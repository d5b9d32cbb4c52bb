// The time scales over which a bath is expanded.
import { complex, magnitude } from '../math/complex.js';
import { integrate } from '../math/quadrature.js';
import { exactTransform } from './correlation.js';
import { tableAt } from './densities/table.js';
import type { Bath, SpectralDensity } from './types.js';

/** Where a density has its weight, and the slowest rate at which its Im C(t) decays. */
function ratesOf(density: SpectralDensity): { typical: number; slowest: number } {
  if (density.type === 'drude') return { typical: density.cutoff, slowest: density.cutoff };
  if (density.type === 'ohmic') {
    return { typical: density.cutoff * Math.max(1, density.exponent), slowest: density.cutoff };
  }
  if (density.type === 'brownian') {
    const typical = density.frequency * Math.min(1, density.frequency / density.damping);
    return { typical, slowest: Math.min(typical, density.damping / 2) };
  }
  const highest = density.density.reduce((most, value) => Math.max(most, value));
  const shoulders = density.frequency.filter((frequency, k) => frequency > 0 && density.density[k] >= highest / 5);
  return { typical: shoulders[shoulders.length - 1], slowest: shoulders[0] };
}

/** An undamped exponent counts as a sharp resonance, and a constant one as slow beside the noise that it makes. */
function allRatesOf({ densities, given }: Bath): { typical: number; slowest: number }[] {
  if (!given) return densities.map(ratesOf);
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
  if (bath.given) return 0 - exactTransform(bath, [complex(0)])[0].im;
  const ofOne = (density: SpectralDensity) => {
    if (density.type !== 'table') return density.reorganization;
    const breaks = [0, ...density.frequency.filter((frequency) => frequency > 0)];
    return integrate((frequency) => tableAt(density, frequency) / frequency, breaks) / Math.PI;
  };
  return bath.densities.reduce((sum, density) => sum + ofOne(density), 0);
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
