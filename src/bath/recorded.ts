// A resolved job holds the exponents of its fits, so that it gives the same numbers however the fit may change.
import { InputError } from '../errors.js';
import { complex } from '../math/complex.js';
import { exactTransform } from './correlation.js';
import { peakExponents } from './peaks.js';
import type { Bath, Expansion, ExpansionSettings, RecordedFit } from './types.js';

/** Well above the error of `exactTransform`, and well below any change that a user would make. */
const SAME = 1e-8;

/** The settings, and the exact transform of C(t) from the slowest rate that they resolve to the fastest. */
function fittedTo(bath: Bath, settings: ExpansionSettings): number[] {
  const { terms = 0, terminator, span = 1, resolution = 1, periods = [], exact_peaks = false } = settings;
  const sharpness = [Number(exact_peaks), periods.reduce((sum, period) => sum + period, 0)];
  const points = [1 / span, 1 / Math.sqrt(span * resolution), 1 / resolution].map((rate) => complex(rate, -rate));
  const values = exactTransform(bath, points).map(({ re, im }) => Math.hypot(re, im));
  return [
    terms,
    Number(terminator),
    Number(bath.rotating ?? false),
    span,
    resolution,
    bath.temperature,
    ...values,
    ...sharpness,
  ];
}

export function recordOf(bath: Bath, { exponents, settings, error }: Expansion): RecordedFit {
  return {
    // Adding 0 turns −0, which JSON cannot hold, into 0.
    modes: exponents.modes.map(({ decay, up, downRe, downIm }) => [decay, up + 0, downRe + 0, downIm + 0]),
    links: exponents.links.map(({ row, column, rate }) => [row, column, rate + 0]),
    terminator: exponents.terminator + 0,
    error,
    fitted_to: fittedTo(bath, settings).map((value) => Number(value.toPrecision(10))),
  };
}

/** The recorded fit, unless the bath or the settings have been edited since: they are then to be fitted afresh. */
export function recordedExpansion(bath: Bath, given: ExpansionSettings, where: string): Expansion | undefined {
  const { exponents: record, tolerance: _, ...settings } = given;
  const isSame = (value: number, k: number) => Math.abs(value - (record?.fitted_to[k] ?? Number.NaN)) <= SAME * value;
  if (!record || !fittedTo(bath, settings).every(isSame)) return undefined;
  const modes = record.modes.map(([decay, up, downRe, downIm]) => ({ decay, up, downRe, downIm }));
  const links = record.links.map(([row, column, rate]) => ({ row, column, rate }));
  const isSound =
    modes.length - (settings.exact_peaks ? peakExponents(bath).modes.length : 0) === settings.terms &&
    modes.every(({ decay }) => decay >= 0) &&
    links.every(({ row, column }) => row !== column && modes[row] && modes[column]);
  if (!isSound) {
    const remedy =
      'Remove them to have the bath fitted again, or give your own as exponents in place of spectral_density';
    throw new InputError(`${where}.exponents`, 'they are not as a run wrote them', remedy);
  }
  const exponents = { modes, links, terminator: record.terminator, ...(bath.rotating && { rotating: true }) };
  return { exponents, settings, error: record.error };
}
