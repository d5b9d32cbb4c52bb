import { InputError } from '../errors.js';
import { Recent } from '../math/recent.js';
import { oscillatorsOf, poleExponents } from './expansions/poles.js';
import { recordedExpansion } from './recorded.js';
import { bathFrequency, memoryTime, resolutionOf } from './scales.js';
import { errorOf, type Target, targetOf } from './target.js';
import type { Bath, Expansion, ExpansionSettings } from './types.js';

const TARGETS = new Recent<Target>(8);
const FIT_KEYS = ['tolerance', 'span', 'resolution', 'periods', 'exact_peaks'] as const;

/**
 * The exponents that `settings` ask for. The job's `span` and `tolerance`, and the system's largest Bohr `frequency`,
 * stand in for what the settings of a fit leave out. `key` is the bath's place in the job.
 */
export async function expandBath(
  bath: Bath,
  settings: ExpansionSettings,
  span: number,
  tolerance: number,
  key = 'baths.0',
  frequency = bathFrequency(bath),
): Promise<Expansion> {
  const needed = span || memoryTime(bath);
  const where = `${key}.expansion`;
  if (settings.method !== 'fit') return expandOverPoles(bath, settings, needed, where);
  const sharpening = bath.rotating && (['periods', 'exact_peaks'] as const).find((name) => settings[name]);
  if (sharpening) throw new InputError(`${where}.${sharpening}`, 'a rotating-wave bath does not take it', 'Remove it');
  const { fitBath } = await import('./fit/sequence.js');
  const { span: fitted = needed, resolution = resolutionOf(bath, frequency) } = settings;
  const expansion =
    recordedExpansion(bath, settings, where) ??
    fitBath(bath, { tolerance, ...settings, span: fitted, resolution }, where);
  // A fit says nothing of C(t) past its own span, so a longer job is measured afresh.
  if (span > fitted) expansion.error = errorOf(expansion.exponents, targetOf(bath, span, resolution, settings.periods));
  return expansion;
}

function expandOverPoles(bath: Bath, settings: ExpansionSettings, span: number, where: string): Expansion {
  const { method, terms = 0, terminator } = settings;
  const refuse = (needs: string, remedy = 'Use method: fit') =>
    new InputError(`${where}.method`, `${method} needs ${needs}`, `${remedy}, or leave the expansion out`);
  const types = [...new Set(bath.densities.map(({ type }) => type))].join(' and ');
  const oscillators = oscillatorsOf(bath);
  if (!oscillators) throw refuse(`drude or brownian densities, but the bath has ${types}`);
  if (bath.temperature === 0) throw refuse('a temperature above 0');
  if (method === 'high-temperature' && types !== 'drude') {
    throw refuse(`a drude density, but the bath has ${types}`, 'Use method: pade');
  }
  if (method === 'high-temperature' && terms > 0) {
    const problem = `high-temperature has no further terms, but ${terms} are asked for`;
    throw new InputError(`${where}.terms`, problem, 'Remove terms, or use method: pade');
  }
  const stray = FIT_KEYS.find((name) => settings[name] !== undefined);
  if (stray) {
    const problem = `only fit takes ${stray}, but the method is ${method}`;
    throw new InputError(`${where}.${stray}`, problem, 'Remove it, or use method: fit');
  }
  const exponents = poleExponents(bath, oscillators, settings);
  const target = TARGETS.get(`${span} ${bath.temperature} ${JSON.stringify(bath.densities)}`, () =>
    targetOf(bath, span, resolutionOf(bath, bathFrequency(bath))),
  );
  return { exponents, settings: { method, terms, terminator }, error: errorOf(exponents, target) };
}
