import { type Complex, complex, magnitude } from '../math/complex.js';
import { dot, embedComplex } from '../math/real-matrix.js';
import { factorise, solveFactored } from '../math/real-matrix-solve.js';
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
function rateMatrix({ modes, links }: Exponents): Float64Array {
  const size = modes.length;
  const matrix = new Float64Array(size * size);
  for (let k = 0; k < size; k++) matrix[k * size + k] = modes[k].decay;
  for (const { row, column, rate } of links) matrix[row * size + column] += rate;
  return matrix;
}

/** ∫₀^∞ e^(−st) C(t) dt = Δ + upᵀ (s + Γ)⁻¹ down */
export function transformOf(exponents: Exponents, s: Complex): Complex {
  const { modes, terminator } = exponents;
  const size = modes.length;
  const [re, im] = [rateMatrix(exponents), new Float64Array(size * size)];
  for (let k = 0; k < size * size; k += size + 1) {
    re[k] += s.re;
    im[k] = s.im;
  }
  const down = Float64Array.from([...modes.map(({ downRe }) => downRe), ...modes.map(({ downIm }) => downIm)]);
  const solution = solveFactored(factorise(embedComplex(re, im)), down);
  const up = Float64Array.from(modes, (mode) => mode.up);
  return complex(terminator + dot(up, solution), dot(up, solution.subarray(size)));
}
