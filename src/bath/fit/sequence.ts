import { InputError } from '../../errors.js';
import { peakExponents } from '../peaks.js';
import { rotatingFits } from '../rotating/fit.js';
import { errorOf, remainderOf, targetOf } from '../target.js';
import type { Bath, Expansion, ExpansionSettings, Exponents } from '../types.js';
import { fits } from './fit.js';

const MOST_TERMS = 60;
/** Below this error, rounding decides where further terms go. */
const EXACT = 1e-8;

interface FitSettings extends ExpansionSettings {
  span: number;
  resolution: number;
}

/** The fits with 0, 1, 2, … terms, up to the first that is exact. */
export function* fitSequence(bath: Bath, settings: FitSettings): Generator<Expansion> {
  const { terminator, span, resolution, periods, exact_peaks } = settings;
  if (bath.rotating) return yield* rotatingFits(bath, span, resolution);
  const further = { ...(periods && { periods }), ...(exact_peaks && { exact_peaks }) };
  const none = { modes: [], links: [], terminator: 0 };
  const peaks = exact_peaks ? peakExponents(bath) : none;
  const whole = targetOf(bath, span, resolution, periods);
  const target = exact_peaks ? remainderOf(whole, peaks) : whole;
  for (const fitted of target.samples.length > 0 ? fits(target, terminator) : [none]) {
    const terms = fitted.modes.length;
    const error = errorOf(fitted, target);
    const exponents = joined(peaks, fitted);
    yield { exponents, settings: { method: 'fit', terms, terminator, span, resolution, ...further }, error };
    if (error < EXACT || terms === MOST_TERMS) return;
  }
}

function joined(first: Exponents, second: Exponents): Exponents {
  const offset = first.modes.length;
  const moved = second.links.map(({ row, column, rate }) => ({ row: row + offset, column: column + offset, rate }));
  return { modes: [...first.modes, ...second.modes], links: [...first.links, ...moved], terminator: second.terminator };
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
