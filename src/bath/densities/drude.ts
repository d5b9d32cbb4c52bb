import type { SpectralDensity } from '../types.js';
import type { Oscillator } from './oscillator.js';

type Drude = Extract<SpectralDensity, { type: 'drude' }>;

/** −Im C(t) = λγ e^(−γt) */
export function drudeOscillators({ reorganization, cutoff }: Drude): Oscillator[] {
  return [{ decay: cutoff, strength: reorganization * cutoff }];
}
