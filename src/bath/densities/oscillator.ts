/**
 * A part of −Im C(t) that is one real pole, or a pair of poles:
 * strength · exp(−decay · t), or with a `splitting` δ², strength · exp(−decay · t) · sinh(δt)/δ.
 * δ² is negative for an underdamped pair and zero for a double pole.
 */
export interface Oscillator {
  decay: number;
  strength: number;
  splitting?: number;
}

/** ∫₀^∞ e^(−zt) of that part, continued to any real z. */
export function responseAt({ decay, strength, splitting }: Oscillator, z: number): number {
  return splitting === undefined ? strength / (z + decay) : strength / ((z + decay) ** 2 - splitting);
}
