import { type Complex, complex, magnitude, over, plus, times } from '../math/complex.js';
import { dot, product } from '../math/real-matrix.js';
import { exponential } from '../math/real-matrix-solve.js';
import type { Exponents, Mode } from './types.js';

/** The mode for amplitude · exp(−decay · t). */
export function singleMode(decay: number, amplitude: Complex): Mode {
  const up = Math.sqrt(magnitude(amplitude));
  return { decay, up, downRe: up && amplitude.re / up, downIm: up && amplitude.im / up };
}

/** Appends two linked modes for exp(−decay · t) · [even · cosh δt + odd · sinh(δt)/δ], where δ² = `splitting`. */
export function appendPair(
  { modes, links }: Pick<Exponents, 'modes' | 'links'>,
  { decay, splitting, even, odd }: { decay: number; splitting: number; even: Complex; odd: Complex },
) {
  // A plain rotation when well underdamped; a Jordan block, with nothing large in it, at critical damping.
  const feed = Math.max(Math.sqrt(Math.abs(splitting)), decay);
  const up = Math.sqrt(Math.hypot(magnitude(even), magnitude(odd) / feed));
  const first = modes.length;
  modes.push(
    { decay, up, downRe: up && even.re / up, downIm: up && even.im / up },
    { decay, up: 0, downRe: up && odd.re / (feed * up), downIm: up && odd.im / (feed * up) },
  );
  links.push({ row: first, column: first + 1, rate: -feed });
  if (splitting !== 0) links.push({ row: first + 1, column: first, rate: -splitting / feed });
}

/** Γ, row-major. */
export function rateMatrix({ modes, links }: Exponents): Float64Array {
  const size = modes.length;
  const matrix = new Float64Array(size * size);
  for (let k = 0; k < size; k++) matrix[k * size + k] = modes[k].decay;
  for (const { row, column, rate } of links) matrix[row * size + column] += rate;
  return matrix;
}

/** The modes' C(t), which leaves out the terminator's spike at t = 0. */
export function correlationOf(exponents: Exponents, time: number): Complex {
  const decayed = exponential(rateMatrix(exponents), -time);
  const column = (part: 'up' | 'downRe' | 'downIm') => Float64Array.from(exponents.modes, (mode) => mode[part]);
  const overlap = (part: 'downRe' | 'downIm') => dot(column('up'), product(decayed, column(part)));
  return exponents.modes.length > 0 ? complex(overlap('downRe'), overlap('downIm')) : complex(0);
}

/**
 * ∫₀^∞ e^(−st) C(t) dt = Δ + upᵀ (s + Γ)⁻¹ down, by back substitution.
 * The only links below the diagonal of Γ are those of `appendPair`.
 */
export function transformOf({ modes, links, terminator }: Exponents, s: Complex): Complex {
  const pivots = modes.map(({ decay }) => complex(s.re + decay, s.im));
  const values = modes.map(({ downRe, downIm }) => complex(downRe, downIm));
  let sum = complex(terminator);
  for (let k = modes.length - 1; k >= 0; k--) {
    const back = links.find(({ row, column }) => row === k && column === k - 1);
    if (back) {
      const feed = links.find(({ row, column }) => row === k - 1 && column === k)?.rate ?? 0;
      const factor = over(complex(back.rate), pivots[k - 1]);
      pivots[k] = plus(pivots[k], factor, -feed);
      values[k] = plus(values[k], times(factor, values[k - 1]), -1);
    }
    const solved = over(values[k], pivots[k]);
    sum = plus(sum, solved, modes[k].up);
    for (const { row, column, rate } of links)
      if (column === k && row < k) values[row] = plus(values[row], solved, -rate);
  }
  return sum;
}
