import { type Complex, complex, magnitude, over, plus } from '../../math/complex.js';

const ONE = complex(1);

/**
 * The convergents of k⁽²⁾ / (1 + δ₂ / (1 + δ₄ / (1 + …))), whose series matches the terms one by one (Gong et al. 2015,
 * Eqs. 19–21). The corrections δ come from Viskovatov's recurrence.
 */
export function convergents(terms: Complex[]): Complex[] {
  const corrections = [terms[0]];
  let older = terms.map((_, k) => complex(k === 0 ? 1 : 0));
  let rest = terms;
  // A correction that vanishes ends the fraction.
  while (rest.length > 1 && magnitude(rest[0]) > 1e-140) {
    const newer = rest.map((term) => over(term, rest[0]));
    rest = newer.slice(1).map((term, k) => plus(older[k + 1], term, -1));
    older = newer;
    corrections.push(rest[0]);
  }
  return terms.map((_, k) =>
    corrections.slice(0, k + 1).reduceRight((tail, correction) => over(correction, plus(ONE, tail)), complex(0)),
  );
}

/** k⁽²⁾ (1 − e⁻ˣ)/x, with x = −2k⁽⁴⁾/k⁽²⁾ so that it is right to fourth order. */
export function landauZener(second: number, fourth: number): number {
  return fourth === 0 ? second : (second ** 2 * Math.expm1((2 * fourth) / second)) / (2 * fourth);
}
