import { distance } from 'fastest-levenshtein';

const LONGEST_QUOTE = 40;

/** Text from the user, without the control characters that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

export function shortened(text: string): string {
  const start = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return printable(start.replace(/\s/g, ' '));
}

/** A value as an error message shows it. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return `"${shortened(value)}"`;
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : `a list of ${grouped(value.length)}`;
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object') return String(value);
  const keys = Object.keys(value);
  return keys.length === 0 ? 'an empty mapping' : `a mapping with ${shortened(keys.slice(0, 5).join(', '))}`;
}

/** 1,000,000. `toLocaleString` would spend 20 ms on loading its tables. */
export function grouped(count: number): string {
  return count < 1e15 ? String(count).replace(/\B(?=(\d{3})+$)/g, ',') : count.toPrecision(3);
}

export function mebibytes(bytes: number): string {
  return `${grouped(Math.ceil(bytes / 2 ** 20))} MiB`;
}

/** a, b or c */
export function alternatives(names: readonly string[]): string {
  return names.length < 2 ? names.join('') : `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;
}

/** The name that `word` is most likely a slip for, if any. */
export function closest(word: string, names: readonly string[]): string | undefined {
  const typed = word.slice(0, LONGEST_QUOTE).toLowerCase();
  const [best] = names
    .map((name) => ({ name, edits: distance(typed, name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  const allowed = typed.length < 4 ? 1 : Math.max(2, typed.length / 3);
  if (best && best.edits <= allowed && best.edits < typed.length) return best.name;
  return names.find(
    (name) => Math.min(typed.length, name.length) > 2 && (name.includes(typed) || typed.includes(name)),
  );
}
