import { type Complex, complex } from '../../math/complex.js';
import { adjoint, type ComplexMatrix, multiply } from '../../math/complex-matrix.js';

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

/** The couplings Q of one bath, in the exciton basis. Site projectors are read off the eigenvectors, and cost no memory. */
export class Couplings {
  readonly count: number;
  /** Squared elements up to this size are zero. */
  readonly floor: number;
  /** The one coupling, or for site projectors U† as [exciton][site]. */
  private readonly matrix: ComplexMatrix;

  /** `operators` is one matrix, or the projector on each site in turn. */
  constructor(basis: ComplexMatrix, operators: ComplexMatrix[]) {
    this.count = operators.length;
    this.matrix = this.count > 1 ? adjoint(basis) : inBasis(basis, operators[0]);
    const { re, im } = this.matrix;
    this.floor = NEGLIGIBLE * re.reduce((sum, value, k) => sum + value ** 2 + im[k] ** 2, 0);
  }

  /** ⟨to|Q|from⟩ */
  element(coupling: number, to: number, from: number): Complex {
    const { size, re, im } = this.matrix;
    const projected = this.count > 1;
    const a = to * size + coupling;
    const b = from * size + coupling;
    return {
      re: projected ? re[a] * re[b] + im[a] * im[b] : re[to * size + from],
      im: projected ? im[a] * re[b] - re[a] * im[b] : im[to * size + from],
    };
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
