import { InputError } from '../../errors.js';

/** Relative to the largest J: how far below zero rounding may take it, and how far J(−ω) may be from ±J(ω). */
const ROUNDING = 1e-9;
const MIRROR_MISMATCH = 0.05;

type Point = [frequency: number, density: number];

/**
 * The points with ω ≥ 0, ascending, of a table that may run either way and may include negative frequencies.
 * `placeOf` names a row for error messages.
 */
export function checkedPoints(rows: Point[], placeOf: (row: number) => string): Point[] {
  const direction = rows.length > 1 && rows[0][0] > rows[1][0] && rows[0][0] > rows[rows.length - 1][0] ? -1 : 1;
  const peak = rows.reduce((most, [frequency, density]) => (frequency > 0 ? Math.max(most, density) : most), 0);
  rows.forEach(([frequency, density], row) => {
    const before = rows[row - 1]?.[0];
    if (frequency === before) {
      throw new InputError(placeOf(row), `the frequency ${frequency} is repeated`, 'Keep one row for each frequency');
    }
    if (direction * (frequency - before) < 0) {
      const problem = `the frequencies are not sorted: ${frequency} follows ${before}`;
      throw new InputError(placeOf(row), problem, 'Sort the rows by increasing frequency');
    }
    if (frequency > 0 && density < -ROUNDING * peak) {
      const problem = `J is ${density} at the frequency ${frequency}, but a spectral density cannot be negative`;
      throw new InputError(placeOf(row), problem, 'Set it to 0 if it is noise');
    }
    if (frequency === 0 && Math.abs(density) > ROUNDING * peak) {
      const problem = `J is ${density} at the frequency 0, which makes the reorganization energy infinite`;
      throw new InputError(placeOf(row), problem, 'Set J(0) to 0; if the column holds J/ω, multiply it by ω');
    }
  });
  const ascending = direction > 0 ? rows : rows.toReversed();
  const kept = ascending.filter(([frequency]) => frequency >= 0);
  if (kept.filter(([frequency]) => frequency > 0).length < 2) {
    throw new InputError(placeOf(0), 'the table has fewer than two rows with ω > 0', 'Give rows of ω and J');
  }
  const stray = firstUnmirrored(ascending, kept, peak);
  if (stray) {
    throw new InputError(
      placeOf(rows.indexOf(stray)),
      `J(${stray[0]}) = ${stray[1]} does not mirror J(${-stray[0]}), so this looks like a thermal spectrum`,
      'Give the temperature-independent J(ω), or remove the negative frequencies if it is that already',
    );
  }
  return kept.map(([frequency, density]) => {
    const isRounding = Math.abs(density) <= ROUNDING * peak && (density < 0 || frequency === 0);
    return [frequency + 0, isRounding ? 0 : density];
  });
}

/** Negative frequencies may hold zeros or ±J(|ω|). Anything else has the Bose factor in it. */
function firstUnmirrored(ascending: Point[], kept: Point[], peak: number): Point | undefined {
  let above = kept.length - 1;
  return ascending.find(([frequency, density]) => {
    if (density === 0 || -frequency <= kept[0][0] || -frequency > kept[kept.length - 1][0]) return false;
    while (kept[above - 1][0] > -frequency) above--;
    const neighbours = [kept[above - 1][1], kept[above][1]];
    const outside = Math.max(Math.min(...neighbours) - Math.abs(density), Math.abs(density) - Math.max(...neighbours));
    return density > 0 && outside > MIRROR_MISMATCH * peak;
  });
}

/** Noise may reach this share of the peak below zero, and removing it may add this share to λ. */
const NOISE = 0.05;
/** J(0) is noise below this share of the peak. */
const NOISE_AT_ZERO = 1e-3;

/** Sets J to 0 where sampling noise, as from molecular dynamics, has taken it slightly below. More is left, to be refused. */
export function withoutNoise(rows: Point[], note: (text: string) => void): Point[] {
  const peak = rows.reduce((most, [frequency, density]) => (frequency > 0 ? Math.max(most, density) : most), 0);
  const isNoise = ([frequency, density]: Point) =>
    Math.abs(density) > ROUNDING * peak &&
    ((frequency >= 0 && density < 0) || (frequency === 0 && density < NOISE_AT_ZERO * peak));
  const noisy = rows.filter(isNoise);
  const lowest = noisy.reduce((least, [, density]) => Math.min(least, density), 0);
  let [whole, removed] = [0, 0];
  rows.forEach(([frequency, density], row) => {
    if (frequency <= 0) return;
    const width = Math.abs((rows[row + 1]?.[0] ?? frequency) - (rows[row - 1]?.[0] ?? frequency));
    whole += (density * width) / frequency;
    removed -= (Math.min(density, 0) * width) / frequency;
  });
  if (noisy.length === 0 || lowest < -NOISE * peak || removed > NOISE * whole) return rows;
  const places = noisy.length === 1 ? `ω = ${Number(noisy[0][0].toPrecision(6))}` : `${noisy.length} frequencies`;
  const share = Number(((100 * removed) / whole).toPrecision(2));
  note(
    `J is set to 0 at ${places}, where it has ${lowest < 0 ? 'slight negative ' : ''}noise; this adds ${share}% to λ`,
  );
  return rows.map((row) => (isNoise(row) ? [row[0], 0] : row));
}
