// Units as files spell them.
import { FEMTOSECONDS_PER, KELVIN_WAVENUMBERS, WAVENUMBERS_PER } from '../model/units.js';
import { plainSigns } from './numbers.js';

export type Dimension = 'energy' | 'time';

export interface Unit {
  name: string;
  /** In cm⁻¹ or in fs. Left out where the name alone does not give a factor. */
  size?: number;
  /** Why it has no size: what else it may mean. */
  doubt?: string;
  /** Also a word or a symbol, so it counts only where a unit is expected. */
  isShort?: boolean;
}

const { hartree, eV, THz } = WAVENUMBERS_PER;
const RAD_PER_PS = WAVENUMBERS_PER['rad/ps'];
const KILOJOULES_PER_MOLE = 83.593472289;

/** The ways to write `top`/`bottom`. */
const per = (top: string, bottom: string) =>
  `${top} ?(?:/|per|_per_|_) ?${bottom}|${top}[ .*·]?${bottom}\\^?-1|${top}${bottom}`;
const inverse = (unit: string) => `${unit} ?\\^?[(_]?-1\\)?|1 ?/ ?${unit}|(?:inv(?:erse)?|per)[ _]?${unit}`;

/** A pattern in lower case matches either case. Longer spellings come before those that they contain. */
const SPELLINGS: Record<Dimension, [pattern: string, unit: Unit][]> = {
  energy: [
    [`${inverse('cm')}|cm[_ ]?1|cm_?inv|rcm|wave ?numbers?|kaysers?`, { name: 'cm-1', size: 1 }],
    ['me ?v|millielectron ?volts?', { name: 'meV', size: WAVENUMBERS_PER.meV }],
    ['[μu]ev', { name: 'µeV', size: eV / 1e6 }],
    ['evolts?|e ?v|electron[ -]?volts?', { name: 'eV', size: eV }],
    ['millihartrees?|meh|mha', { name: 'millihartree', size: hartree / 1000 }],
    ['hartrees?|hart|atomic[ _]units?', { name: 'hartree', size: hartree }],
    ['a\\. ?u\\.?|au', { name: 'a.u.', size: hartree, isShort: true }],
    ['e_?h|ha', { name: 'hartree', size: hartree, isShort: true }],
    ['ry|ryd|rydbergs?', { name: 'Ry', size: hartree / 2, isShort: true }],
    [per('kj', 'mole?'), { name: 'kJ/mol', size: KILOJOULES_PER_MOLE }],
    [per('kcal', 'mole?'), { name: 'kcal/mol', size: 4.184 * KILOJOULES_PER_MOLE }],
    ...Object.entries({ fs: 1e3, ps: 1, ns: 1e-3, s: 1e-12 }).flatMap(([time, rate]): [string, Unit][] => [
      [per('rad', time), { name: `rad/${time}`, size: rate * RAD_PER_PS }],
      [inverse(time), { name: `1/${time}`, doubt: `radians or cycles per ${time}, which differ by 2π` }],
    ]),
    ...Object.entries({ PHz: 1e3, THz: 1, GHz: 1e-3, MHz: 1e-6, kHz: 1e-9, Hz: 1e-12 }).map(
      ([name, terahertz]): [string, Unit] => [name.toLowerCase(), { name, size: terahertz * THz }],
    ),
    ['K|[Kk]elvins?', { name: 'K', size: KELVIN_WAVENUMBERS, isShort: true }],
  ],
  time: [
    ['fs|fsec|femtosec(?:ond)?s?', { name: 'fs', size: 1 }],
    ['ps|psec|picosec(?:ond)?s?', { name: 'ps', size: FEMTOSECONDS_PER.ps }],
    ['ns|nsec|nanosec(?:ond)?s?', { name: 'ns', size: FEMTOSECONDS_PER.ns }],
    ['[μu]s|microsec(?:ond)?s?', { name: 'µs', size: 1e9, isShort: true }],
    ['as|attosec(?:ond)?s?', { name: 'as', size: 1e-3, isShort: true }],
    ['s|[Ss]ec|[Ss]econds?', { name: 's', size: 1e15, isShort: true }],
    ['a\\. ?u\\.?|au|atomic[ _]units?', { name: 'a.u.', size: FEMTOSECONDS_PER.au, isShort: true }],
  ],
};

/** Without the markup of LaTeX, Grace and typesetting: `$\omega$ (cm$^{-1}$)` is `omega (cm^-1)`. */
export function plainLabel(text: string): string {
  return plainSigns(text.slice(0, 1000).replace(/²/g, '^2').normalize('NFKC'))
    .replace(/\\S(.*?)\\N/g, '^$1')
    .replace(/\\(?:mathrm|text|rm)\b|[\\${}"]/g, '')
    .replace(/\*\*/g, '^')
    .replace(/\b(omega|freq|frequency|energy|w|J|time)(m?eV|[GT]Hz|cm-?1|au|fs|ps)\b/gi, '$1_$2')
    .replace(/(?<=\p{Ll}{2})(MeV|E[Vv]|[GT]Hz|Hartree)\b/gu, '_$1')
    .replace(/\b(?:(t)era|(g)iga|(m)ega)hertz\b/gi, '$1$2$3Hz')
    .trim();
}

export interface Mention {
  unit: Unit;
  before: string;
  after: string;
}

const patterns = new Map<Dimension, [RegExp, Unit][]>();

/** Every unit that stands as a word of its own in a `plainLabel`. */
export function mentionsIn(text: string, dimension: Dimension): Mention[] {
  const known =
    patterns.get(dimension) ??
    SPELLINGS[dimension].map(([pattern, unit]): [RegExp, Unit] => [
      new RegExp(`(?<!\\p{L})(?:${pattern})(?![\\p{L}\\d])`, /[A-Z]/.test(pattern) ? 'gu' : 'giu'),
      unit,
    ]);
  patterns.set(dimension, known);
  const taken: [start: number, end: number][] = [];
  return known.flatMap(([pattern, unit]) =>
    [...text.matchAll(pattern)].flatMap(({ 0: spelt, index }) => {
      if (taken.some(([start, end]) => index < end && start < index + spelt.length)) return [];
      taken.push([index, index + spelt.length]);
      return { unit, before: text.slice(0, index), after: text.slice(index + spelt.length) };
    }),
  );
}

/** The unit that the whole text spells, perhaps in brackets. */
export function unitSpelt(text: string, dimension: Dimension): Unit | undefined {
  const bare = plainLabel(text)
    .replace(/^[([](.*)[)\]]$/, '$1')
    .replace(/^in (units of )?/, '')
    .trim();
  return mentionsIn(bare, dimension).find(({ before, after }) => before === '' && after === '')?.unit;
}

export function unitNames(dimension: Dimension): string[] {
  return [...new Set(SPELLINGS[dimension].flatMap(([, { name, size }]) => (size ? name : [])))];
}
