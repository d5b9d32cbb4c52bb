// The two ways in which a file's Hermitian matrix falls short of being one: a triangle left out, and rounding.

export interface Parts {
  re: number[][];
  im: number[][];
}

/** Relative to the largest coupling: a difference within a pair that is surely rounding, and one that surely is not. */
const SURELY_ROUNDING = 1e-6;
const SURELY_NOT = 1e-2;
const UNNOTICED = 1e-10;

function* pairsOf(size: number): Generator<[number, number]> {
  for (let i = 0; i < size; i++) for (let j = i + 1; j < size; j++) yield [i, j];
}

/** The triangle that holds the couplings, if the other has only zeros or NaN. */
export function loneTriangle({ re, im }: Parts): 'upper' | 'lower' | undefined {
  let [upper, lower] = [false, false];
  for (const [i, j] of pairsOf(re.length)) {
    upper ||= Boolean(re[i][j] || im[i][j]);
    lower ||= Boolean(re[j][i] || im[j][i]);
  }
  return upper === lower ? undefined : upper ? 'upper' : 'lower';
}

export function mirrorInPlace({ re, im }: Parts, triangle: 'upper' | 'lower'): void {
  for (const pair of pairsOf(re.length)) {
    const [i, j] = triangle === 'upper' ? pair : pair.reverse();
    [re[j][i], im[j][i]] = [re[i][j], 0 - im[i][j]];
  }
}

/**
 * The largest difference within a pair, if every one is at most one unit of the last digit that the table prints; 0 if
 * none is worth a word; undefined if one is more than rounding.
 */
export function roundingOf({ re, im }: Parts): number | undefined {
  let [largest, worst] = [0, 0];
  const gapAt = (i: number, j: number) => Math.max(Math.abs(re[i][j] - re[j][i]), Math.abs(im[i][j] + im[j][i]));
  for (const [i, j] of pairsOf(re.length)) {
    largest = Math.max(largest, Math.hypot(re[i][j], im[i][j]));
    worst = Math.max(worst, gapAt(i, j));
  }
  if (worst <= SURELY_ROUNDING * largest) return worst <= UNNOTICED * largest ? 0 : worst;
  if (!(worst <= SURELY_NOT * largest)) return undefined;
  let [digits, decimals] = [1, 0];
  for (const [i, j] of pairsOf(re.length)) {
    for (const value of [re[i][j], re[j][i], im[i][j], im[j][i]].filter(Boolean)) {
      const [mantissa, exponent] = Math.abs(value).toExponential().replace('.', '').split('e');
      digits = Math.max(digits, mantissa.length);
      decimals = Math.max(decimals, mantissa.length - 1 - Number(exponent));
    }
  }
  for (const [i, j] of pairsOf(re.length)) {
    // A table has either a fixed number of decimals or a fixed number of digits.
    const leading = Math.floor(Math.log10(Math.max(...[re[i][j], re[j][i], im[i][j], im[j][i]].map(Math.abs))));
    if (gapAt(i, j) > 1.001 * 10 ** Math.max(-decimals, leading + 1 - digits)) return undefined;
  }
  return worst;
}

export function averageInPlace({ re, im }: Parts): void {
  for (const [i, j] of pairsOf(re.length))
    [re[i][j], im[i][j]] = [(re[i][j] + re[j][i]) / 2, (im[i][j] - im[j][i]) / 2];
  mirrorInPlace({ re, im }, 'upper');
}
