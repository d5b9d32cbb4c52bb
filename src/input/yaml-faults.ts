// The causes of the faults that people make in YAML.
import { isScalar, type YAMLError } from 'yaml';
import { InputError } from '../errors.js';
import { codePageError } from './decode.js';
import { plainSigns } from './numbers.js';
import { printable } from './wording.js';

const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put quotes around text that contains a colon',
  TAG_RESOLVE_FAILED: 'Write plain numbers and lists, without tags',
};

export function syntaxError({ pos, code, message }: YAMLError, source: string, placeOf: (offset: number) => string) {
  const fence = source.search(/^[ \t]*(```|~~~)/m);
  if (fence >= 0) {
    const remedy = 'Remove both lines of ``` and any text outside them';
    return new InputError(placeOf(fence), 'the job is inside a Markdown code fence', remedy);
  }
  const offset = Math.min(pos[0], source.trimEnd().length);
  const line = source
    .slice(source.lastIndexOf('\n', offset - 1) + 1)
    .split('\n', 1)[0]
    .replace(/(^|\s)#.*/, '');
  const wide = /[\uff0c\uff1a\uff3b\uff3d\uff5b\uff5d]/.exec(line)?.[0];
  const remedy = wide
    ? `Type ${plainSigns(wide)} in place of the full-width ${wide}`
    : (REMEDIES[code] ?? 'Check the brackets, commas and indentation here and just above');
  const problem = `this is not valid YAML or JSON: ${printable(message.split('\n')[0].slice(0, 200))}`;
  return codePageError(placeOf(offset), line) ?? new InputError(placeOf(offset), problem, remedy);
}

/**
 * In [1,000, 2,500] the commas without a space group thousands. Returns the place of such a number, unless the list
 * reads more naturally as one typed with few spaces.
 */
export function groupedNumberIn(items: unknown[]): { text: string; offset: number } | undefined {
  const tight = items.flatMap((item, k) => {
    const before = items[k - 1];
    if (!isScalar(item) || !isScalar(before) || before.range?.[1] !== (item.range?.[0] ?? 0) - 1) return [];
    const earlier = items[k - 2];
    const falls = isScalar(earlier) && Number(earlier.value) > Number(before.value);
    return [{ text: `${before.source},${item.source}`, offset: item.range?.[0] ?? 0, falls }];
  });
  const grouping = tight.filter(({ text }) => /^[+-]?[1-9]\d{0,2},\d{3}(\.\d*)?$/.test(text));
  const isSpacedElsewhere = tight.length < items.length - 1 && grouping.length === tight.length;
  const short = grouping.filter(({ text }) => /^[+-]?\d\d?,/.test(text));
  return (
    grouping.find(({ text }) => text.includes(',0')) ??
    short.find(({ falls }) => isSpacedElsewhere && (falls || short.length > 1))
  );
}
