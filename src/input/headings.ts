// What the labels and titles of a table say about its units.
import { InputError } from '../errors.js';
import { type Dimension, mentionsIn, plainLabel, type Unit, unitNames, unitSpelt } from './unit-names.js';
import { alternatives, shown } from './wording.js';

/** In brackets after a quantity, these are its argument or a remark, and no unit. */
const ARGUMENT = /^((ħ|hbar ?|h)?(omega|ω|w|nu|ν\p{M}?)|f|e|t|x|[ijknm](, ?[ijknm])?|\d{1,4})(_\w)?$/iu;
const REMARK =
  /\d ?K\b|=|\b(total|sum|fit\w*|raw|exp\w*|calc\w*|sim\w*|smooth\w*|site|modes?|pigment|b?chl\w*|md|qm|dft|mean|av\w*|model|drude|ohmic|classical|quantum|harmonic|real|re|im|bath|int(ra|er)\w*|dimensionless|unitless)\b|^-$/i;
/** A suffix that has the form of a unit. */
const LIKE_UNIT = /^(?:[kMGTPmμunpfaz](?:Hz|eV|J|cal|s|m)|cm\S*|[Jj]oules?|ergs?|k_?B?T|arb\w*|rad\w*|V\/\w+)$/;
/** After these, a word in the place of a unit is one, unless it names a medium or a molecule. */
const ENERGY_WORD = /(?<!\p{L})(omega|ω|freq\w*|energy|energies)\s*$/iu;
const MEDIUM = /^(water|vacuo|vacuum|solution|protein|order|diagonal|\p{Lu}.*)$/u;
const POWER_OF_TEN = String.raw`(?:10\^-?\d+|1e[-+]?\d+|10+)`;
/** The factor in "S × 1000" or "1000 J". */
const FACTOR = new RegExp(
  String.raw`(?:\sx|[×*/]) ?${POWER_OF_TEN}$|^${POWER_OF_TEN}(?= ?[*x×]? ?(?:[SJEwωλ]|HR|omega|lambda)$)`,
);
/** What follows these is the unit that the numbers were converted from. */
const FORMER = /\b(from|(originally|formerly|previously|was|were)( in)?) $/i;
const OTHER_QUANTITY = /temp|\bT\b|dipole|position|distance|coordinate|length/i;

export interface Label {
  /** Without its unit and argument: `J` of `J(ω) [eV]`. */
  quantity: string;
  /** The text that stands where a unit does. */
  unit?: string;
}

export function labelOf(text: string): Label {
  let unit: string | undefined;
  let rest = plainLabel(text).replace(/\s*\/?\s*[([]((?:[^()[\]]|\([^()]*\))*)[)\]]/g, (all, content: string) => {
    const inner = content.trim();
    const isKnown = isUnit(inner);
    if (!isKnown && all.includes('/') && /^\s*\//.test(all) && /omega|ω|\bw\b|pi|π/.test(inner)) return `/${inner}`;
    if (isKnown || !(inner === '' || ARGUMENT.test(inner) || REMARK.test(inner))) unit = inner;
    else if (!ARGUMENT.test(inner) && !/^(dimensionless|unitless|-)$/i.test(inner)) {
      unit ??= inner.split(/[,;]/).find(isUnit)?.trim();
      return ` ${inner}`;
    }
    return '';
  });
  if (unit === undefined && rest.length > 1 && isUnit(rest))
    return { quantity: /^wave/i.test(rest) ? rest : '', unit: rest };
  for (const { 0: joint, index } of unit === undefined ? rest.matchAll(/[_ ]in[_ ]|\s*[_/,:]\s*|\s+/g) : []) {
    const suffix = rest.slice(index + joint.length);
    const isValue = /\d$/.test(rest.slice(0, index)) && joint === ' ' && /^K$/.test(suffix);
    const isSubscript = /^(s|as|us)$/.test(suffix) && !/^t/i.test(rest);
    if (
      isValue ||
      isSubscript ||
      !(
        isUnit(suffix) ||
        LIKE_UNIT.test(suffix) ||
        (joint.includes('/') && ENERGY_WORD.test(rest.slice(0, index))) ||
        hasUnitWithin(suffix)
      )
    )
      continue;
    // A name such as omega_cm leaves out the power.
    [rest, unit] = [rest.slice(0, index), joint === '_' && suffix === 'cm' ? 'cm-1' : suffix];
    break;
  }
  const quantity = rest.trim();
  unit ??= /^wave ?numbers?$/i.test(quantity) ? 'cm-1' : /^wave ?lengths?$/i.test(quantity) ? 'nm' : undefined;
  // A factor is made part of the unit, which is then refused: authors differ on whether it multiplies or divides.
  const factor = FACTOR.exec(quantity)?.[0].trim();
  return { quantity, unit: factor ? `${factor} ${unit ?? ''}`.trim() : unit };
}

function isUnit(text: string): boolean {
  return unitSpelt(text, 'energy') !== undefined || unitSpelt(text, 'time') !== undefined;
}

/** A unit with a power or a factor, such as eV^2 or 10^3 cm-1, which must not pass for no unit at all. */
function hasUnitWithin(text: string): boolean {
  const isScaled = ({ before, after }: { before: string; after: string }) =>
    (before === '' && /^(\^|-\d|\/)/.test(after)) || /^([x×] ?)?(10+|1e)\S* ?$|^1\/$/.test(before);
  return mentionsIn(text, 'energy').some((mention) => !mention.unit.isShort && isScaled(mention));
}

/** The unit that `text` spells, or an error. `where` is the file or the key that gave the text. */
export function requireUnit(text: string, dimension: Dimension, where: string): Unit & { size: number } {
  const unit = unitSpelt(text, dimension);
  if (unit?.size) return { ...unit, size: unit.size };
  const problem = unit
    ? `${shown(text)} is ambiguous: it may mean ${unit.doubt}`
    : `${shown(text)} seems to be a unit, but it is not a known unit of ${dimension}`;
  const remedy = `Give units beside file in the job, or correct the heading. The units are ${alternatives(unitNames(dimension))}`;
  throw new InputError(where, problem, remedy);
}

/**
 * The unit that the lines above a table give for its numbers, if any. A phrase that matches `subject` is asked first.
 * `usual` is the job's unit: one that is only mentioned in passing is in doubt unless it is this.
 */
export function unitInTitles(
  heading: string,
  dimension: Dimension,
  { name, usual, subject }: { name: string; usual?: string; subject?: RegExp },
): string | undefined {
  const phrases = heading
    .split('\n')
    .slice(-MOST_TITLES)
    .flatMap((line) => plainLabel(line).split(/[,;\t]|\s(?:and|vs\.?|versus)\s|(?<=[)\]])\s+(?![([])|\s{2,}(?![([\s])/))
    .filter((phrase) => !OTHER_QUANTITY.test(phrase) || /energ|hamilt|freq/i.test(phrase));
  const found = phrases.flatMap((phrase) => unitsInPhrase(phrase, dimension));
  const stated = found.filter(({ isStated }) => isStated);
  const own = stated.filter(({ phrase }) => subject?.test(phrase));
  const candidates = [own, stated, found].find(({ length }) => length > 0) ?? [];
  const names = [...new Set(candidates.map(({ text }) => text))];
  if (names.length === 1 && (stated.length > 0 || usual === undefined)) return names[0];
  if (stated.length === 0 && (usual === undefined || names.length === 0 || names.includes(usual))) return undefined;
  const readings = alternatives(names.length > 1 ? names : [names[0], `the job's ${usual}`]);
  const problem = `the heading leaves the unit ambiguous: the numbers may be in ${readings}`;
  throw new InputError(name, problem, 'Give units beside file in the job');
}

/** The unit that titles state outright, as "time in ps" does, for a file whose job has no key to settle a doubt. */
export function statedUnit(titles: string, dimension: Dimension, name: string): string | undefined {
  const phrases = titles
    .split('\n')
    .slice(-MOST_TITLES)
    .flatMap((line) => plainLabel(line).split(/[,;\t]/));
  const stated = phrases.flatMap((phrase) => unitsInPhrase(phrase, dimension)).filter(({ isStated }) => isStated);
  const names = [...new Set(stated.map(({ text }) => text))];
  if (names.length < 2) return names[0];
  const problem = `the heading leaves the unit ambiguous: the numbers may be in ${alternatives(names)}`;
  throw new InputError(name, problem, 'Put the unit in the label of its column');
}

const MOST_TITLES = 200;

function unitsInPhrase(phrase: string, dimension: Dimension): { text: string; isStated: boolean; phrase: string }[] {
  const mentions = mentionsIn(phrase, dimension).flatMap(({ unit, before, after }) => {
    if (FORMER.test(before) || (unit.name === 'cm-1' && /^ ?[([]/.test(after) && before.trim() === '')) return [];
    const scaled = /(?:\bin|\bof|[([]) ?((?:[x×] ?)?(?:10+|1e)\S* ?)$/.exec(before)?.[1];
    if (scaled || /^\^?-?\d/.test(after))
      return { text: `${scaled ?? ''}${unit.name}${after.replace(/[)\] ].*/, '')}`, isStated: true, phrase };
    const isValue = /\d ?$/.test(before);
    const isIntroduced = /(\b(in|to|of|units?( ?(are|is))?) |[([/_] ?|units? ?[:=] ?)$/i.test(before);
    const endsPhrase = /^\s*([)\].:]|units?\b|$)/.test(after);
    const isStated =
      !isValue && (isIntroduced ? endsPhrase || !unit.isShort : endsPhrase && (!unit.isShort || before.trim() === ''));
    const isNoUnit = !isStated && (unit.isShort || !unit.size) && !(unit.name === 'a.u.' && phrase.includes('.'));
    return isNoUnit ? [] : { text: unit.name, isStated, phrase };
  });
  if (mentions.length > 0 || dimension === 'time' || mentionsIn(phrase, 'time').some(({ unit }) => !unit.isShort))
    return mentions;
  const announced = /\bunits? ?(?:[:=]|of\b) ?(\S.*)|\b(arb\S* units?)/i.exec(phrase);
  const last = /(?:\bin |[([])([^\s()[\]]+)[)\].]?\s*$/.exec(phrase);
  const [suffix, index] = [last?.[1] ?? '', last?.index ?? 0];
  const isRemark = [ARGUMENT, REMARK, MEDIUM].some((pattern) => pattern.test(suffix));
  const seemsUnit = LIKE_UNIT.test(suffix) || (ENERGY_WORD.test(phrase.slice(0, index)) && !isRemark);
  const text = announced?.[1] ?? announced?.[2] ?? (seemsUnit ? suffix : undefined);
  return text ? [{ text, isStated: true, phrase }] : [];
}

/** Splits labels that only single spaces separate, keeping each unit and each name of two words together. */
export function labelsBetweenSpaces(line: string): string[] {
  const labels: string[] = [];
  for (const [word] of line
    .replace(/^\s*(columns?|cols|fields)\s*:/i, '')
    .matchAll(/(?:[([][^()[\]]{0,80}[)\]]|\S)+/g)) {
    const last = labels.at(-1) ?? '';
    const continues =
      /^([([/]|(in|density|factors?|rhys)\b)/i.test(word) ||
      /(\/| in|^reorgani[sz]ation|^angular)$/i.test(last) ||
      (word.length > 1 && isUnit(word) && labelOf(last).unit === undefined);
    if (labels.length > 0 && continues) labels[labels.length - 1] += ` ${word}`;
    else labels.push(word);
  }
  return labels;
}

/** A row such as `eV, eV` or `(cm-1) (-)`, under a row of names. */
export function isRowOfUnits(labels: string[]): boolean {
  return labels.some(isUnit) && labels.every((label) => isUnit(label) || /^([([].*[)\]]|-?)$/.test(label));
}
