import type { BosePole } from './bose.js';

/** The first poles of the Bose function itself, at rates 2πk·kT. */
export function matsubaraPoles(terms: number): BosePole[] {
  return Array.from({ length: terms }, (_, k) => ({ position: (k + 1) * Math.PI, weight: 1 }));
}
