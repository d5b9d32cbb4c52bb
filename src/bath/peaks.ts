// The narrow peaks of a spectral density, which a fit that smooths the spectrum would not tell apart.
import { complex, expComplex, over, plus } from '../math/complex.js';
import { shapeOf } from './densities/catalogue.js';
import { appendPair } from './exponents.js';
import type { Bath, Exponents, SpectralDensity } from './types.js';

export interface Peak {
  frequency: number;
  /** Half the width at half the height. */
  width: number;
  /** The Huang–Rhys factor. */
  strength: number;
}

/** A narrow peak has a half-width under this share of its frequency. Stored fits rest on it. */
const NARROW = 0.1;

/** The narrow peak that a Brownian density is. */
export function polePeakOf(density: SpectralDensity): Peak | undefined {
  const [pole] = shapeOf(density).oscillators ?? [];
  const frequency = Math.sqrt(-(pole?.splitting ?? 0));
  if (!(pole?.strength > 0 && pole.decay < NARROW * frequency)) return undefined;
  return { frequency, width: pole.decay, strength: pole.strength / frequency ** 3 };
}

/** The maxima of a table that fall to half their height within a narrow band, on both sides. */
export function tablePeaksOf(table: SpectralDensity): Peak[] {
  if (table.type !== 'table') return [];
  const { frequency, density } = table;
  return frequency.flatMap((centre, top) => {
    if (!(density[top] > density[top - 1] && density[top] >= density[top + 1])) return [];
    const [left, right] = [-1, 1].map((side) => {
      let at = top + side;
      while (density[at] > density[top] / 2 && Math.abs(frequency[at] - centre) < 2 * NARROW * centre) at += side;
      return Math.abs(frequency[at] - centre);
    });
    const width = (left + right) / 2;
    return width < NARROW * centre ? { frequency: centre, width, strength: (density[top] * width) / centre ** 2 } : [];
  });
}

/** SΩ² [(n + 1) e^(−izt) + n* e^(iz*t)] for each narrow Brownian peak, with z = Ω − iκ and n the Bose function of z. */
export function peakExponents({ densities, temperature }: Bath): Exponents {
  const exponents: Exponents = { modes: [], links: [], terminator: 0 };
  for (const { frequency, width, strength } of densities.flatMap((density) => polePeakOf(density) ?? [])) {
    const boltzmann = temperature > 0 ? expComplex(-frequency / temperature, width / temperature) : complex(0);
    const bose = over(boltzmann, plus(complex(1), boltzmann, -1));
    const square = strength * frequency ** 2;
    appendPair(exponents, {
      decay: width,
      splitting: -(frequency ** 2),
      even: complex(square * (1 + 2 * bose.re)),
      odd: complex(2 * square * frequency * bose.im, -square * frequency),
    });
  }
  return exponents;
}
