import { type Complex, complex, over, plus, times } from '../../math/complex.js';
import type { SpectralDensity } from '../types.js';
import type { Oscillator } from './oscillator.js';
import { type DensityNode, rayNodes } from './ray.js';

type Drude = Extract<SpectralDensity, { type: 'drude' }>;

/** 2λγω / (ω² + γ²) */
export function drudeAt({ reorganization, cutoff }: Drude, frequency: Complex): Complex {
  const numerator = times(frequency, complex(2 * reorganization * cutoff));
  return over(numerator, plus(times(frequency, frequency), complex(cutoff ** 2)));
}

/** −Im C(t) = λγ e^(−γt) */
export function drudeOscillators({ reorganization, cutoff }: Drude): Oscillator[] {
  return [{ decay: cutoff, strength: reorganization * cutoff }];
}

export function drudeNodes(density: Drude, thermalRate: number): DensityNode[] {
  const angle = Math.PI / 4;
  const slowest = Math.min(density.cutoff, thermalRate);
  const ray = { angle, clearance: angle, slowest, end: 1e13 * density.cutoff, power: 1 };
  return rayNodes((frequency) => drudeAt(density, frequency), ray);
}
