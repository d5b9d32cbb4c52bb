import { InputError } from '../errors.js';
import { complex } from '../math/complex.js';
import { brownianOscillators } from './densities/brownian.js';
import { drudeOscillators } from './densities/drude.js';
import { responseAt } from './densities/oscillator.js';
import { highTemperatureExponents } from './expansions/high-temperature.js';
import { matsubaraPoles } from './expansions/matsubara.js';
import { padePoles } from './expansions/pade.js';
import { residueExponents } from './expansions/residues.js';
import { transformOf } from './exponents.js';
import type { Bath, Expansion, ExpansionSettings } from './types.js';

/** `span` and `tolerance` are the job's, for settings that leave them out. `key` is the bath's place in the job. */
export async function expandBath(
  bath: Bath,
  settings: ExpansionSettings,
  _span: number,
  _tolerance: number,
  key = 'baths.0',
): Promise<Expansion> {
  const { method, terms = 0, terminator } = settings;
  const { temperature } = bath;
  const densities = bath.densities.map((density) => {
    if (density.type === 'drude') return drudeOscillators(density);
    if (density.type === 'brownian') return brownianOscillators(density);
    throw new InputError(`${key}.expansion.method`, `${method} cannot expand ${density.type}`, 'Use fit');
  });
  const exponents =
    method === 'high-temperature'
      ? highTemperatureExponents(densities.flat(), temperature)
      : residueExponents(densities, temperature, method === 'pade' ? padePoles(terms) : matsubaraPoles(terms));
  let weight = 0;
  for (const part of densities.flat()) {
    const { decay, splitting } = part;
    weight +=
      2 *
      temperature *
      responseAt(part, 0) *
      (splitting === undefined ? 1 / decay : (2 * decay) / (decay ** 2 - splitting));
  }
  const missing = weight - transformOf(exponents, complex(0)).re;
  if (terminator) exponents.terminator = missing;
  return { exponents, settings: { method, terms, terminator }, error: weight && Math.abs(missing / weight) };
}
