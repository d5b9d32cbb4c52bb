import { type Complex, complex, plus, times } from '../math/complex.js';
import { appendPair, singleMode } from './exponents.js';
import type { Bath, Expansion, Exponents } from './types.js';

/**
 * A job's own exponents as hierarchy indices: one for a real rate, and two for a complex rate and its conjugate, whether
 * or not that is given. Terms with the same rate share their indices.
 */
export function givenExpansion({ terms, terminator }: NonNullable<Bath['given']>): Expansion {
  const merged = new Map<string, { decay: number; frequency: number; even: Complex; odd: Complex }>();
  for (const { amplitude, rate } of terms) {
    if (amplitude.re === 0 && amplitude.im === 0) continue;
    const [decay, frequency] = [rate.re, Math.abs(rate.im)];
    const { even, odd } = merged.get(`${decay} ${frequency}`) ?? { even: complex(0), odd: complex(0) };
    // c e^(−iΩt) = c cos Ωt − iΩc sin(Ωt)/Ω
    const slope = times(amplitude, complex(0, -rate.im));
    merged.set(`${decay} ${frequency}`, { decay, frequency, even: plus(even, amplitude), odd: plus(odd, slope) });
  }
  const exponents: Exponents = { modes: [], links: [], terminator };
  for (const { decay, frequency, even, odd } of merged.values()) {
    if (frequency === 0) exponents.modes.push(singleMode(decay, even));
    else appendPair(exponents, { decay, splitting: -(frequency ** 2), even, odd });
  }
  const settings = { method: 'given', terms: exponents.modes.length, terminator: terminator !== 0 } as const;
  return { exponents, settings, error: 0 };
}
