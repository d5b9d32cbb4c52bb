// A rotating-wave bath as real hierarchy indices.
//
// With A = Q₁ + iQ₂, the coupling A†B + AB† is Q₁X + Q₂P, where X = B + B† and P = i(B† − B). For one complex rate
// ν = γ + iΩ, let ⟨B(t)B†⟩ = f e^(−νt) and ⟨B†(t)B⟩* = g e^(−νt). Then, with a = f + g* and b = i(f − g*),
//
//     ⟨X(t)X⟩  ⟨X(t)P⟩               cos Ωt  sin Ωt      a  b
//     ⟨P(t)X⟩  ⟨P(t)P⟩  = e^(−γt)  −sin Ωt  cos Ωt  ·  −b  a
//
// which is two linked real modes that each act through both operators, so every ADO stays Hermitian.
import { type Complex, complex, conjugate, magnitude, plus, times } from '../../math/complex.js';
import type { Exponents } from '../types.js';

export interface RotatingTerm {
  rate: Complex;
  /** f */
  emission: Complex;
  /** g */
  absorption: Complex;
}

/** The modes with their coefficients for Q₁. */
export function rotatingExponents(terms: RotatingTerm[]): Exponents {
  const exponents: Exponents = { modes: [], links: [], terminator: 0, rotating: true };
  for (const { rate, emission, absorption } of terms) {
    const a = plus(emission, conjugate(absorption));
    const b = times(complex(0, 1), plus(emission, conjugate(absorption), -1));
    const up = Math.sqrt(Math.hypot(magnitude(a), magnitude(b)));
    const first = exponents.modes.length;
    exponents.modes.push(
      { decay: rate.re, up, downRe: up && a.re / up, downIm: up && a.im / up },
      { decay: rate.re, up: 0, downRe: up && -b.re / up, downIm: up && -b.im / up },
    );
    exponents.links.push(
      { row: first, column: first + 1, rate: -rate.im },
      { row: first + 1, column: first, rate: rate.im },
    );
  }
  return exponents;
}

/** The same modes with their coefficients for Q₂: those for Q₁, turned by a right angle within each pair. */
export function quadratureExponents(exponents: Exponents): Exponents {
  const modes = exponents.modes.map(({ decay }, k) => {
    const [{ up, downRe, downIm }, sign] = [exponents.modes[k ^ 1], k % 2 === 0 ? -1 : 1];
    return { decay, up: sign * up, downRe: sign * downRe, downIm: sign * downIm };
  });
  return { ...exponents, modes };
}
