import { type Complex, complex, expComplex, magnitude, times } from '../../math/complex.js';
import { logGamma } from '../../math/special.js';
import type { SpectralDensity } from '../types.js';
import { type DensityNode, rayNodes } from './ray.js';

type Ohmic = Extract<SpectralDensity, { type: 'ohmic' }>;

/** πλ/Γ(s) (ω/ω_c)^s e^(−ω/ω_c) */
export function ohmicAt({ reorganization, cutoff, exponent }: Ohmic, frequency: Complex): Complex {
  const shape = expComplex(
    exponent * Math.log(magnitude(frequency) / cutoff) - frequency.re / cutoff - logGamma(exponent),
    exponent * Math.atan2(frequency.im, frequency.re) - frequency.im / cutoff,
  );
  return times(shape, complex(Math.PI * reorganization));
}

export function ohmicNodes(density: Ohmic, thermalRate: number): DensityNode[] {
  const { cutoff, exponent } = density;
  // J grows as 1/cos(angle)^s off the real axis, so a high exponent needs a flatter ray.
  const angle = Math.PI / 4 / Math.sqrt(Math.max(1, exponent / 2));
  return rayNodes((frequency) => ohmicAt(density, frequency), {
    angle,
    clearance: 0.8 * angle,
    slowest: Math.min(cutoff, thermalRate),
    end: (50 + 4 * exponent) * cutoff,
    power: exponent,
  });
}
