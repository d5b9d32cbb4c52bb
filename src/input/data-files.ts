// The readers of data files, for code that loads them all at once.
import { mentionsIn, plainLabel } from './unit-names.js';

export { readDensityFile, readModesFile } from './density-file.js';
export { readFieldFile, readListFile, readVectorsFile } from './list-files.js';
export { readMatrixFile } from './matrix-file.js';

/** The energy units that a title or label mentions. */
export function unitsNamedIn(text: string): string[] {
  const mentions = text.split('\n').flatMap((line) => mentionsIn(plainLabel(line), 'energy'));
  return [...new Set(mentions.flatMap(({ unit }) => (unit.isShort || !unit.size ? [] : unit.name)))];
}
