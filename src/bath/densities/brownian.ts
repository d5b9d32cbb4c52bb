import type { SpectralDensity } from '../types.js';
import type { Oscillator } from './oscillator.js';

type Brownian = Extract<SpectralDensity, { type: 'brownian' }>;

/** −Im C(t) = λω₀² e^(−γt/2) sinh(δt)/δ with δ² = γ²/4 − ω₀². Well past critical damping the two poles stand alone. */
export function brownianOscillators({ reorganization, frequency, damping }: Brownian): Oscillator[] {
  const decay = damping / 2;
  const strength = reorganization * frequency ** 2;
  const splitting = (decay - frequency) * (decay + frequency);
  if (splitting < decay ** 2 / 4) return [{ decay, strength, splitting }];
  const half = Math.sqrt(splitting);
  return [
    { decay: frequency ** 2 / (decay + half), strength: strength / (2 * half) },
    { decay: decay + half, strength: -strength / (2 * half) },
  ];
}
