// The indices of a hierarchy of complex ADOs, bosonic and fermionic alike.
import type { LeadExponents } from '../bath/leads/types.js';
import { type Complex, complex } from '../math/complex.js';
import { adjoint, type ComplexMatrix, entriesOf, type MatrixEntry } from '../math/complex-matrix.js';
import { modesOf, type OpenSystem } from './system.js';

/** ρ ↦ left · X ρ + right · ρ X, with X the operator. */
export interface TierCoupling {
  operator: MatrixEntry[];
  left: Complex;
  right: Complex;
}

/**
 * An index k adds to the equation of the ADO ρ_n:
 *
 *     −n_k rate ρ_n + √(n_k + 1) above(ρ_{n+k}) + √n_k below(ρ_{n−k}) − Σ_links √(n_k (n_l + 1)) Γ_kl ρ_{n−k+l}
 *
 * A fermionic index holds 0 or 1 quanta. With p = 1 for odd parity and 0 for even, its `above` and `below` have the sign
 * (−1)^(p + fermionic quanta before k), and their `right` the further sign (−1)^(1 + p + all fermionic quanta of n).
 */
export interface HierarchyIndex {
  fermionic: boolean;
  rate: Complex;
  above: TierCoupling;
  below: TierCoupling;
  /** Γ_kl, by l − k. A fermionic link joins the same sign of two neighbouring pairs. */
  links: { offset: number; rate: number }[];
}

/** One channel of a lead, which adds Σ t (c† D + D† c) with D the coupling. */
export interface LeadChannel {
  coupling: ComplexMatrix;
  exponents: LeadExponents;
}

/** The real modes of the dense hierarchy: −i up [Q, ρ] from above, and −i (down Q ρ − down* ρ Q) from below. */
export function bosonIndices(system: Pick<OpenSystem, 'baths'>): HierarchyIndex[] {
  const operators = system.baths.map(({ coupling }) => entriesOf(coupling));
  return modesOf(system).map(({ bath, decay, up, downRe, downIm, links }) => ({
    fermionic: false,
    rate: complex(decay),
    above: { operator: operators[bath], left: complex(0, -up), right: complex(0, up) },
    below: { operator: operators[bath], left: complex(downIm, -downRe), right: complex(downIm, downRe) },
    links: links.map(({ row, column, rate }) => ({ offset: column - row, rate })),
  }));
}

/**
 * Channel by channel and pair by pair, + before − (Jin, Zheng and Yan 2008), with QuTiP's signs. For +, they are
 * −i up (D ρ ± ρ D) from above and −i (down₊ D† ρ ∓ down₋* ρ D†) from below. An ADO is QuTiP's divided by Π up.
 */
export function fermionIndices(channels: LeadChannel[]): HierarchyIndex[] {
  return channels.flatMap(({ coupling, exponents: { pairs, links } }) => {
    const operators = [entriesOf(coupling), entriesOf(adjoint(coupling))];
    return pairs.flatMap(({ up, plus, minus }, pair) =>
      [plus, minus].map(({ rate, down }, sign) => {
        const partner = sign === 0 ? minus.down : plus.down;
        return {
          fermionic: true,
          rate,
          above: { operator: operators[sign], left: complex(0, -up), right: complex(0, -up) },
          below: {
            operator: operators[1 - sign],
            left: complex(down.im, -down.re),
            right: complex(partner.im, partner.re),
          },
          links: links.flatMap(({ row, column, rate }) => (row === pair ? { offset: 2 * (column - row), rate } : [])),
        };
      }),
    );
  });
}
