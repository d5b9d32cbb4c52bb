import { InputError } from '../../errors.js';
import { rotatingFits } from '../rotating/fit.js';
import { errorOf, targetOf } from '../target.js';
import type { Bath, Expansion, ExpansionSettings } from '../types.js';
import { fits } from './fit.js';

const MOST_TERMS = 60;
/** Below this error, rounding decides where further terms go. */
const EXACT = 1e-8;

interface FitSettings extends ExpansionSettings {
  span: number;
  resolution: number;
}

/** The fits with 0, 1, 2, … terms, up to the first that is exact. */
export function* fitSequence(bath: Bath, { terminator, span, resolution }: FitSettings): Generator<Expansion> {
  if (bath.rotating) return yield* rotatingFits(bath, span, resolution);
  const target = targetOf(bath, span, resolution);
  const uncoupled = { modes: [], links: [], terminator: 0 };
  for (const exponents of target.samples.length > 0 ? fits(target, terminator) : [uncoupled]) {
    const terms = exponents.modes.length;
    const error = errorOf(exponents, target);
    yield { exponents, settings: { method: 'fit', terms, terminator, span, resolution }, error };
    if (error < EXACT || terms === MOST_TERMS) return;
  }
}

/** The fit with the given number of `terms`, fewer if those are exact, or else the first that is within `tolerance`. */
export function fitBath(bath: Bath, settings: FitSettings & { tolerance: number }, where: string): Expansion {
  const { terms, tolerance } = settings;
  if (terms !== undefined && terms > MOST_TERMS) {
    const problem = `a fit has at most ${MOST_TERMS} terms, but ${terms} are asked for`;
    throw new InputError(`${where}.terms`, problem, 'Use fewer, or leave terms out');
  }
  const passed: Expansion[] = [];
  for (const fit of fitSequence(bath, settings)) {
    if (terms === undefined ? fit.error <= tolerance : fit.settings.terms === terms) return fit;
    passed.push(fit);
  }
  const best = passed.reduce((a, b) => (b.error < a.error ? b : a));
  if (terms !== undefined) return best;
  const problem = `no fit is within ${tolerance}; the best, with ${best.settings.terms} terms, is within ${best.error.toPrecision(2)}`;
  throw new InputError(`${where}.tolerance`, problem, 'Raise the tolerance, or give terms');
}
