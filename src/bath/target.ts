// What an expansion is measured against: the Laplace transform of C(t), at the frequencies that a system responds to.
import { type Complex, complex, conjugate, plus } from '../math/complex.js';
import { exactTransform } from './correlation.js';
import { transformOf } from './exponents.js';
import { bathFrequency } from './scales.js';
import type { Bath, Exponents } from './types.js';

/** One frequency ω ≥ 0, which stands for −ω too. */
export interface Sample {
  /** s = blur + iω. The blur damps C(t) past the span, and smooths what is far from resonance. */
  point: Complex;
  /** The transforms of Re C and of Im C. */
  real: Complex;
  imaginary: Complex;
  /** Turns a difference in either into its share of the relative error. */
  weight: number;
}

export interface Target {
  /** Ascending in frequency. Empty for a bath without coupling. */
  samples: Sample[];
  /** The higher of the system's band and the bath's peaks. */
  band: number;
}

/** The blur at ω = 0, times the span. */
export const SPAN_BLUR = 2;
/** Features narrower than this fraction of their frequency are smoothed. */
export const RELATIVE_BLUR = 0.02;
/** Past the band and the bath's peaks, and away from a narrow line, the blur grows by this fraction of the distance. */
const OFF_BAND_BLUR = 0.3;
/** Errors are relative to the spectrum plus this multiple of its geometric mean, so that gaps do not dominate. */
const FLOOR = 2;
/** Past the band a difference δ moves the line shape by δ/ω, however weak the spectrum. This is the weight of that. */
const SLIP = 1;

/**
 * Samples as dense as the blur, weighted evenly in ω and in ln ω up to 1/resolution, and ever less beyond. The lines with
 * these `periods` are resolved as ω = 0 is, and share as much weight again.
 */
export function targetOf(bath: Bath, span: number, resolution: number, periods: number[] = []): Target {
  const lines = periods.map((period) => (2 * Math.PI) / period);
  const least = SPAN_BLUR / span;
  const band = Math.max(1 / resolution, least);
  const sharp = Math.max(band, 1.2 * bathFrequency(bath));
  const reach = Math.max(100 * band, 10 * sharp);
  const decades = Math.log1p(band / least);
  const points: Complex[] = [];
  const shares: number[] = [];
  for (let frequency = 0; frequency < reach; ) {
    const distances = lines.map((line) => Math.abs(frequency - line));
    const blur = Math.min(
      least + RELATIVE_BLUR * frequency + OFF_BAND_BLUR * Math.max(0, frequency - sharp),
      least + OFF_BAND_BLUR * Math.min(...distances),
    );
    const inBand = 1 / (1 + (frequency / band) ** 2);
    points.push(complex(blur, frequency));
    const density = inBand ** 2 * (1 / (decades * Math.hypot(least, frequency)) + 1 / band);
    const nearLines = distances.reduce((sum, distance) => sum + inBand / (decades * Math.hypot(least, distance)), 0);
    shares.push((frequency === 0 ? 0.5 : 1) * blur * (density + nearLines / (lines.length || 1)));
    frequency += blur;
  }
  const total = shares.reduce((sum, share) => sum + share);
  const exact = exactTransform(bath, [...points, ...points.map(conjugate)]);
  const parts = points.map((_, k) => partsOf(exact[k], exact[points.length + k]));
  if (parts.some(({ real }) => !(real.re > 0))) return { samples: [], band: sharp };
  const typical = Math.exp(parts.reduce((sum, { real }, k) => sum + (shares[k] / total) * Math.log(real.re), 0));
  const samples = points.map((point, k) => {
    const relative = ((1 + FLOOR) * Math.sqrt(shares[k] / total)) / (parts[k].real.re + FLOOR * typical);
    const slip = (SLIP * Math.sqrt(point.re * point.im)) / (point.im ** 2 + (3 * band) ** 2);
    return { ...parts[k], point, weight: Math.hypot(relative, slip) };
  });
  return { samples, band: sharp };
}

/** The transforms of Re C and Im C at s, from those of C at s and at its conjugate. */
function partsOf(at: Complex, mirrored: Complex): Pick<Sample, 'real' | 'imaginary'> {
  return {
    real: complex((at.re + mirrored.re) / 2, (at.im - mirrored.im) / 2),
    imaginary: complex((at.im + mirrored.im) / 2, (mirrored.re - at.re) / 2),
  };
}

/** What these exponents leave of a target. */
export function remainderOf(target: Target, exponents: Exponents): Target {
  const samples = target.samples.map(({ point, real, imaginary, weight }) => {
    const kept = partsOf(transformOf(exponents, point), transformOf(exponents, conjugate(point)));
    return { point, weight, real: plus(real, kept.real, -1), imaginary: plus(imaginary, kept.imaginary, -1) };
  });
  return { ...target, samples };
}

/** The root mean square error of the transform, relative to the symmetrised noise spectrum. */
export function errorOf(exponents: Exponents, target: Target): number {
  let sum = 0;
  for (const { real, imaginary, weight } of remainderOf(target, exponents).samples) {
    for (const { re, im } of [real, imaginary]) sum += (weight * re) ** 2 + (weight * im) ** 2;
  }
  return Math.sqrt(sum);
}
