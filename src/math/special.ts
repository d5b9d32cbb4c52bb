import { type Complex, complex, over, plus, times } from './complex.js';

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
