import { type Complex, complex } from '../../math/complex.js';
import { adjoint, type ComplexMatrix, entriesOf, multiply } from '../../math/complex-matrix.js';

/** A matrix element |to⟩⟨from| between excitons. */
interface Transition {
  to: number;
  from: number;
}

/** Squared matrix elements below this share of the couplings' Σ Tr Q†Q are rounding errors. */
const NEGLIGIBLE = 1e-26;

/** U† · operator · U, in an order that spares the zeros of a sparse operator. */
export function inBasis(basis: ComplexMatrix, operator: ComplexMatrix): ComplexMatrix {
  return multiply(adjoint(multiply(adjoint(operator), basis)), basis);
}

/** `weight` |site⟩⟨site| */
interface OnSite {
  site: number;
  weight: number;
}

/** The couplings Q of one bath, in the exciton basis. Those on one site are read off the eigenvectors, and cost no memory. */
export class Couplings {
  readonly count: number;
  /** Squared elements up to this size are zero. */
  readonly floor: number;
  /** U† as [exciton][site]. */
  private readonly amplitudes: ComplexMatrix;
  private readonly operators: (OnSite | ComplexMatrix)[];

  constructor(basis: ComplexMatrix, operators: ComplexMatrix[]) {
    this.count = operators.length;
    this.amplitudes = adjoint(basis);
    const entries = operators.map(entriesOf);
    this.operators = entries.map(([first, second], k) =>
      first && !second && this.count > 1 ? { site: first.row, weight: first.re } : inBasis(basis, operators[k]),
    );
    this.floor = NEGLIGIBLE * entries.flat().reduce((sum, { re, im }) => sum + re ** 2 + im ** 2, 0);
  }

  /** ⟨to|Q|from⟩ */
  element(coupling: number, to: number, from: number): Complex {
    const operator = this.operators[coupling];
    const { size, re, im } = this.amplitudes;
    if ('size' in operator) return { re: operator.re[to * size + from], im: operator.im[to * size + from] };
    const { site, weight } = operator;
    const a = to * size + site;
    const b = from * size + site;
    return { re: weight * (re[a] * re[b] + im[a] * im[b]), im: weight * (im[a] * re[b] - re[a] * im[b]) };
  }

  /** Σ Q(first) · Q(second)* over the couplings. */
  overlap(first: Transition, second: Transition): Complex {
    let re = 0;
    let im = 0;
    for (let coupling = 0; coupling < this.count; coupling++) {
      const a = this.element(coupling, first.to, first.from);
      const b = this.element(coupling, second.to, second.from);
      re += a.re * b.re + a.im * b.im;
      im += a.im * b.re - a.re * b.im;
    }
    return complex(re, im);
  }
}
