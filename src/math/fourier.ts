import type { Complex } from './complex.js';
import { piecesThrough } from './interpolation.js';

/** Widths this close share their moments. */
const SAME_WIDTH = 1e-9;

/**
 * ω ↦ ∫ f(x) e^(iωx) dx over the range of an ascending grid, which need not be even. The samples' quintic interpolant
 * is integrated exactly (Filon's method), so the grid must resolve f, but not ω.
 */
export function fourierTransform(
  x: ArrayLike<number>,
  re: ArrayLike<number>,
  im?: ArrayLike<number>,
): (frequency: number) => Complex {
  const real = piecesThrough(x, re);
  const imaginary = im && piecesThrough(x, im);
  const order = real[0]?.coefficients.length ?? 0;
  const [cosines, sines] = [new Float64Array(order), new Float64Array(order)];
  return (frequency) => {
    const total = { re: 0, im: 0 };
    let known = 0;
    for (let interval = 0; interval < real.length; interval++) {
      const { start, width, coefficients } = real[interval];
      if (Math.abs(width - known) > SAME_WIDTH * width) {
        setMoments(frequency * width, cosines, sines);
        known = width;
      }
      let sumRe = 0;
      let sumIm = 0;
      for (let k = 0; k < order; k++) {
        const other = imaginary ? imaginary[interval].coefficients[k] : 0;
        sumRe += coefficients[k] * cosines[k] - other * sines[k];
        sumIm += coefficients[k] * sines[k] + other * cosines[k];
      }
      const cosine = width * Math.cos(frequency * start);
      const sine = width * Math.sin(frequency * start);
      total.re += sumRe * cosine - sumIm * sine;
      total.im += sumRe * sine + sumIm * cosine;
    }
    return total;
  };
}

/** m_k = ∫₀¹ uᵏ e^(iθu) du. The recurrence iθ m_k = e^(iθ) − k m_(k−1) is stable upwards for large θ, else downwards. */
function setMoments(angle: number, cosines: Float64Array, sines: Float64Array): void {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  if (Math.abs(angle) > 1) {
    cosines[0] = sine / angle;
    sines[0] = (1 - cosine) / angle;
    for (let k = 1; k < cosines.length; k++) {
      cosines[k] = (sine - k * sines[k - 1]) / angle;
      sines[k] = (k * cosines[k - 1] - cosine) / angle;
    }
    return;
  }
  let re = 0;
  let im = 0;
  for (let k = cosines.length + 14; k > 0; k--) {
    const lower = (cosine + angle * im) / k;
    im = (sine - angle * re) / k;
    re = lower;
    if (k <= cosines.length) {
      cosines[k - 1] = re;
      sines[k - 1] = im;
    }
  }
}
