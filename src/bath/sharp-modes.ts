import { type Complex, complex } from '../math/complex.js';
import type { Exponents } from './types.js';

/**
 * A pair of exponents as a damped oscillator, with X = a + a† and P = i(a† − a):
 *
 *     C(t) = g e^(−κt) [(g (2n + 1) + 2 c_P) cos Ωt − 2 c_X sin Ωt]
 *
 * A Lindblad-damped oscillator coupled by gX has c_X = ig/2 and c_P = 0. A Brownian mode differs from that by about κ/Ω.
 */
export interface SharpMode {
  /** The index of the first of its two exponents. */
  first: number;
  /** Ω, κ, g and n. */
  frequency: number;
  decay: number;
  coupling: number;
  occupation: number;
  /** c_X and c_P. */
  kicks: Complex[];
  /** The first-tier ADOs of its two exponents are ⟨X⟩ and ⟨P⟩ times these. */
  scales: number[];
}

/** A sharp mode has κ/Ω below this. */
const BLUNTEST = 0.25;
/** It differs from a Lindblad-damped oscillator by less than this share of C(0). */
const MOST_MISMATCH = 0.4;

/** The pairs of exponents that are nearly oscillators, in order. Stored jobs count them, so the two limits are fixed. */
export function sharpModesOf({ modes, links, rotating }: Exponents): SharpMode[] {
  if (rotating) return [];
  return modes.flatMap(({ decay, up, downRe, downIm }, first) => {
    const own = links.filter(({ row, column }) => [row, column].some((k) => k === first || k === first + 1));
    const feed = -(own.find(({ row, column }) => row === first && column === first + 1)?.rate ?? 0);
    const back = own.find(({ row, column }) => row === first + 1 && column === first)?.rate ?? 0;
    const frequency = Math.sqrt(feed * back);
    if (own.length !== 2 || !(decay < BLUNTEST * frequency)) return [];
    const partner = modes[first + 1];
    const sine = complex((up * partner.downRe * feed) / frequency, (up * partner.downIm * feed) / frequency);
    const square = -sine.im;
    const variance = Math.max(square, up * downRe);
    const excess = complex(up * downRe - variance, up * downIm);
    const isSharp = square > 0 && Math.hypot(sine.re, excess.re, excess.im) < MOST_MISMATCH * variance;
    if (!isSharp || partner.up !== 0 || partner.decay !== decay) return [];
    const coupling = Math.sqrt(square);
    const over = ({ re, im }: Complex, sign: number) =>
      complex((sign * re) / (2 * coupling), (sign * im) / (2 * coupling));
    return {
      ...{ first, frequency, decay, coupling },
      occupation: (variance / square - 1) / 2,
      kicks: [over(sine, -1), over(excess, 1)],
      scales: [coupling / up, (coupling * frequency) / (up * feed)],
    };
  });
}
