import { type Complex, complex, plus, times } from '../math/complex.js';
import { appendPair, singleMode } from './exponents.js';
import { rotatingExponents } from './rotating/pairs.js';
import type { Bath, Expansion, Exponents } from './types.js';

type Given = NonNullable<Bath['given']>;

/**
 * A job's own exponents as hierarchy indices: one for a real rate, and two for a complex rate and its conjugate, whether
 * or not that is given. Terms with the same rate share their indices.
 */
function realExponents({ terms, terminator }: Given): Exponents {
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
  return exponents;
}

/** In a rotating-wave bath the terms are those of ⟨B(t)B†⟩, and nothing is absorbed. */
export function givenExpansion(given: Given, rotating = false): Expansion {
  const exponents = rotating
    ? rotatingExponents(
        given.terms.map(({ amplitude, rate }) => ({ rate, emission: amplitude, absorption: complex(0) })),
      )
    : realExponents(given);
  const settings = { method: 'given', terms: exponents.modes.length, terminator: given.terminator !== 0 } as const;
  return { exponents, settings, error: 0 };
}
