import { InputError } from '../errors.js';
import { alternatives, closest, shortened } from './wording.js';

/** Other spellings of names, folded, with the folded name that each stands for. */
const SPELLINGS = new Map([
  ...['1cm', 'percm', 'invcm', 'wavenumber', 'wavenumbers'].map((name) => [name, 'cm1'] as const),
  ...['debye', 'drudelorentz'].map((name) => [name, 'drude'] as const),
  ...['reorganisation', 'reorganisationenergy', 'reorganizationenergy'].map((n) => [n, 'reorganization'] as const),
  ['femtosecond', 'fs'],
  ['femtoseconds', 'fs'],
  ['picosecond', 'ps'],
  ['picoseconds', 'ps'],
  ['nanosecond', 'ns'],
  ['nanoseconds', 'ns'],
  ...['hartrees', 'eh', 'ha', 'au'].map((name) => [name, 'hartree'] as const),
  ['centre', 'center'],
  ['tunnelling', 'tunneling'],
]);

/** What other programs and the papers call a key. Their conventions differ, so these are suggested and never taken. */
const OTHER_NAMES: Record<string, string[]> = {
  reorganization: ['lambda', 'lam', 'λ'],
  cutoff: ['gamma', 'γ', 'omegac', 'wc'],
  damping: ['gamma', 'γ'],
  frequency: ['omega', 'w0', 'omega0'],
  correlation_time: ['tau', 'tauc', 'τ'],
  temperature: ['t', 'kt', 'beta'],
  hamiltonian: ['h', 'hsys'],
  coupling: ['q', 'operator'],
  depth: ['l', 'maxdepth', 'nc', 'tiers', 'levels'],
  terms: ['k', 'nk'],
  end: ['tmax', 'tend', 'stop'],
  output_step: ['dt'],
  type: ['kind', 'name', 'method'],
};

/** Letters and digits alone, in lower case and without accents: `cm⁻¹` and `CM^-1` both become `cm1`. */
function folded(name: string): string {
  return name
    .slice(0, 100)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The one of `names` that `typed` spells, if any. */
export function nameSpelt(typed: string, names: readonly string[]): string | undefined {
  if (names.includes(typed)) return typed;
  const wanted = [folded(typed), SPELLINGS.get(folded(typed))];
  return names.find((name) => wanted.includes(folded(name)));
}

/** `homes` are the places elsewhere in a job where a key of this name belongs. */
export function unknownKey(parent: string, typed: string, names: string[], homes: string[]): InputError {
  const where = parent ? `${parent}.${shortened(typed)}` : shortened(typed);
  const meant = names.find((name) => OTHER_NAMES[name]?.includes(folded(typed))) ?? closest(typed, names);
  const hints = [
    ...(meant ? [`Did you mean ${meant}?`] : []),
    ...(homes.length > 0 ? [`It belongs under ${alternatives(homes.slice(0, 3))}.`] : []),
  ];
  return new InputError(
    where,
    'unknown key',
    [...hints, `The keys here are ${names.filter((name) => name !== '$schema').join(', ')}`].join(' '),
  );
}
