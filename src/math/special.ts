import { type Complex, complex, expComplex, over, plus, times } from './complex.js';

/** cot z, without overflow far from the real axis. */
export function cotangent({ re, im }: Complex): Complex {
  if (Math.abs(im) > 30) return complex(0, -Math.sign(im));
  const denominator = 2 * (Math.sin(re) ** 2 + Math.sinh(im) ** 2);
  return complex(Math.sin(2 * re) / denominator, -Math.sinh(2 * im) / denominator);
}

/** cot z − 1/z, which near 0 is Lambert's continued fraction −z / (3 − z²/(5 − …)). */
export function cotangentLessPole(z: Complex): Complex {
  if (Math.hypot(z.re, z.im) > 1) return plus(cotangent(z), over(complex(1), z), -1);
  const square = times(z, z);
  let tail = complex(23);
  for (let odd = 21; odd >= 3; odd -= 2) tail = plus(complex(odd), over(square, tail), -1);
  return over(complex(-z.re, -z.im), tail);
}

/** ln Γ(x) for x > 0, by Stirling's series after raising x past 15. */
export function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  const y = 1 / (x * x);
  const series = (1 / 12 - y * (1 / 360 - y * (1 / 1260 - y * (1 / 1680 - y / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}

/** φ₁(z) = (e^z − 1)/z or φ₂(z) = (e^z − 1 − z)/z², without cancellation near 0. */
export function phi(order: 1 | 2, z: Complex): Complex {
  const square = z.re * z.re + z.im * z.im;
  if (square > 0.01) {
    const power = z.re < -40 ? complex(0) : expComplex(z.re, z.im);
    const first = over(complex(power.re - 1, power.im), z);
    return order === 1 ? first : over(complex(first.re - 1, first.im), z);
  }
  let re = 1;
  let im = 0;
  for (let k = order + (square < 1e-8 ? 3 : 9); k > order; k--) {
    const next = 1 + (z.re * re - z.im * im) / k;
    im = (z.re * im + z.im * re) / k;
    re = next;
  }
  return complex(re / order, im / order);
}
