import { complex } from '../../math/complex.js';
import { noiseSpectrumAt } from '../correlation.js';
import { shapeOf } from '../densities/catalogue.js';
import type { Oscillator } from '../densities/oscillator.js';
import { transformOf } from '../exponents.js';
import type { Bath, ExpansionSettings, Exponents } from '../types.js';
import { highTemperatureExponents } from './high-temperature.js';
import { matsubaraPoles } from './matsubara.js';
import { padePoles } from './pade.js';
import { residueExponents } from './residues.js';

/** The poles of each density, or undefined if one is not a rational function. */
export function oscillatorsOf({ densities }: Bath): Oscillator[][] | undefined {
  const all = densities.map((density) => shapeOf(density).oscillators);
  return all.every((oscillators) => oscillators !== undefined) ? all : undefined;
}

/** An expansion other than `fit`, of a bath above zero temperature. */
export function poleExponents(bath: Bath, oscillators: Oscillator[][], settings: ExpansionSettings): Exponents {
  const { method, terms = 0, terminator } = settings;
  if (method === 'high-temperature') return highTemperatureExponents(oscillators.flat(), bath.temperature);
  const poles = method === 'pade' ? padePoles(terms) : matsubaraPoles(terms);
  const exponents = residueExponents(oscillators, bath.temperature, poles);
  if (terminator) exponents.terminator = noiseSpectrumAt(bath, 0) - transformOf(exponents, complex(0)).re;
  return exponents;
}
