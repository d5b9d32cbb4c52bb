import { type Complex, complex, magnitude, over } from '../../math/complex.js';
import type { LeadExponents, LeadPair, LeadTerms } from './types.js';

/** A pair with `up` and `down` both of size √|amplitude|, which scales the ADOs. */
function pairOf(plus: LeadTerms['plus'][0], minus: LeadTerms['minus'][0]): LeadPair {
  const up = Math.sqrt(Math.max(magnitude(plus.amplitude), magnitude(minus.amplitude))) || 1;
  const downOf = ({ re, im }: Complex) => complex(re / up, im / up);
  return {
    up,
    plus: { rate: plus.rate, down: downOf(plus.amplitude) },
    minus: { rate: minus.rate, down: downOf(minus.amplitude) },
  };
}

export function exponentsOfTerms({ plus, minus }: LeadTerms): LeadExponents {
  return { pairs: plus.map((term, k) => pairOf(term, minus[k])), links: [] };
}

/** The same lead with all its energies raised: C^±(t) gains the factor exp(±i · energy · t). */
export function raisedBy({ pairs, links }: LeadExponents, energy: number): LeadExponents {
  const turned = ({ rate, down }: LeadPair['plus'], by: number) => ({ rate: complex(rate.re, rate.im + by), down });
  return {
    pairs: pairs.map(({ up, plus, minus }) => ({ up, plus: turned(plus, -energy), minus: turned(minus, energy) })),
    links,
  };
}

/** Γ(ω) f(ω) for `plus` and Γ(ω) (1 − f(ω)) for `minus`, as the exponents have them: 2 Re ∫₀^∞ e^(∓iωt) C^±(t) dt. */
export function filledDensity({ pairs, links }: LeadExponents, sign: 'plus' | 'minus', frequency: number): number {
  const pivots = pairs.map(({ [sign]: { rate } }) =>
    complex(rate.re, rate.im + (sign === 'plus' ? frequency : -frequency)),
  );
  const own = pairs.map((pair, k) => over(pair[sign].down, pivots[k]));
  const direct = pairs.reduce((sum, { up }, k) => sum + up * own[k].re, 0);
  return (
    2 *
    links.reduce((sum, { row, column, rate }) => sum - rate * pairs[row].up * over(own[column], pivots[row]).re, direct)
  );
}
