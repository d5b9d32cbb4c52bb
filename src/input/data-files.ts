// The readers of data files, for code that loads them all at once.
import { mentionsIn, plainLabel } from './unit-names.js';

export { readDensityFile, readModesFile } from './density-file.js';
export { readFieldFile, readListFile, readVectorsFile } from './list-files.js';
export { readMatrixFile } from './matrix-file.js';

/** The energy units that a title or label mentions, but for those of single values, as in "pumped at 3.1 eV". */
export function unitsNamedIn(text: string): string[] {
  const mentions = text.split('\n').flatMap((line) => mentionsIn(plainLabel(line), 'energy'));
  const isValue = (before: string) => /\d ?$/.test(before) && !/\d ?(-|to) ?[\d.]+ ?$/.test(before);
  const named = mentions.filter(({ unit, before }) => !unit.isShort && unit.size && !isValue(before));
  return [...new Set(named.map(({ unit }) => unit.name))];
}
