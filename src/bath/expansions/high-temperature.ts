import { complex } from '../../math/complex.js';
import type { Oscillator } from '../densities/oscillator.js';
import { singleMode } from '../exponents.js';
import type { Exponents } from '../types.js';

/** λ(2kT − iγ) e^(−γt) for each Drude pole. It has the exact ∫ Re C dt, so it leaves nothing to a terminator. */
export function highTemperatureExponents(poles: Oscillator[], temperature: number): Exponents {
  const modes = poles.map(({ decay, strength }) =>
    singleMode(decay, complex((2 * temperature * strength) / decay, -strength)),
  );
  return { modes, links: [], terminator: 0 };
}
