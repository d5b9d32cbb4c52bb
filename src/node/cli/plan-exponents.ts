import { transformOf } from '../../bath/exponents.js';
import type { Exponents } from '../../bath/types.js';
import { type Complex, complex, expComplex, magnitude, plus, times } from '../../math/complex.js';

const CONTOUR_POINTS = 8;
/** The contour's radius, as a share of the distance to the next pole. Its error is this to the power of the points. */
const CONTOUR_RADIUS = 0.05;
/** Poles closer than this share of their size are one double pole. */
const COINCIDENT = 1e-6;

/** The terms amplitude · exp(−rate · t) of C(t). A double pole, with its t · exp(−rate · t), has no such amplitudes. */
export function complexExponents(exponents: Exponents): { rate: Complex; amplitude: Complex | null }[] {
  const rates = ratesOf(exponents);
  return rates.map((rate, k) => {
    const distances = rates.map((other, j) => magnitude(j === k ? rate : plus(other, rate, -1)));
    const radius = CONTOUR_RADIUS * Math.min(...distances);
    if (Math.min(...distances) <= COINCIDENT * magnitude(rate)) return { rate, amplitude: null };
    // The amplitude is the residue of C's Laplace transform at −rate.
    let amplitude = complex(0);
    for (let point = 0; point < CONTOUR_POINTS; point++) {
      const offset = expComplex(Math.log(radius), (2 * Math.PI * (point + 0.5)) / CONTOUR_POINTS);
      amplitude = plus(amplitude, times(offset, transformOf(exponents, plus(offset, rate, -1))), 1 / CONTOUR_POINTS);
    }
    return { rate, amplitude };
  });
}

/** The eigenvalues of Γ, which is triangular but for pairs of modes with one decay that are linked both ways. */
function ratesOf({ modes, links }: Exponents): Complex[] {
  const rates = modes.map(({ decay }) => complex(decay));
  for (const { row, column, rate } of links.filter((link) => link.row > link.column)) {
    const splitting = rate * (links.find((link) => link.row === column && link.column === row)?.rate ?? 0);
    const shift = splitting > 0 ? complex(Math.sqrt(splitting)) : complex(0, Math.sqrt(-splitting));
    [rates[column], rates[row]] = [plus(rates[column], shift), plus(rates[row], shift, -1)];
  }
  return rates;
}
