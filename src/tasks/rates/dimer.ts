import type { Equation } from '../../hierarchy/equation.js';
import { type Complex, complex, conjugate, plus, times } from '../../math/complex.js';
import type { ComplexMatrix } from '../../math/complex-matrix.js';
import type { Vector } from '../../math/gmres.js';
import { type SparseMatrix, SparseRows } from './resolvent.js';

/**
 * The hierarchy of two sites, split as L = L₀ + V with V the hopping. With diagonal couplings, L₀ acts on each of the
 * four elements of the ADOs separately. Nodes are numbered backwards, so that elimination starts from the deep tiers,
 * whose damping makes it stable, and the top ADO comes last.
 */
export interface DimerHierarchy {
  /** |H₁₂|² */
  hoppingSquared: number;
  /** −L₀ᵀ on ρ₁₂ and on ρ₂₁. */
  coherences: SparseMatrix[];
  /** −L₀ᵀ on ρ₁₁ and on ρ₂₂. The top ADO, which L₀ conserves, is cut off from the rest. */
  populations: SparseMatrix[];
  /** The population of site 1, and of site 2, in every ADO when the bath has relaxed around that site. */
  relaxed: Vector[];
}

/** `relaxed` holds the two relaxed states as the engine stores them. */
export function splitDimer(equation: Equation, relaxed: Float64Array[]): DimerHierarchy {
  const { hamiltonian, nodes } = equation;
  return {
    hoppingSquared: hamiltonian.re[1] ** 2 + hamiltonian.im[1] ** 2,
    coherences: [blockOf(equation, 0, 1), blockOf(equation, 1, 0)],
    populations: [blockOf(equation, 0, 0), blockOf(equation, 1, 1)],
    relaxed: relaxed.map((state, site) => {
      const vector = new Float64Array(2 * nodes);
      for (let node = 0; 4 * node < state.length; node++) vector[2 * (nodes - 1 - node)] = state[4 * node + 3 * site];
      return vector;
    }),
  };
}

const diagonalOf = ({ re, im }: ComplexMatrix, site: number) => complex(re[3 * site], im[3 * site]);

/** −L₀ᵀ on element (i, j). */
function blockOf(equation: Equation, i: number, j: number): SparseMatrix {
  const { nodes, hamiltonian, damping, edgeStart, edgeSource, edgeTerm } = equation;
  // i (X − X†) for X = Aρ, with A diagonal
  const commutator = (element: (site: number) => Complex) =>
    times(complex(0, 1), plus(element(i), conjugate(element(j)), -1));
  const weights = equation.terms.map((term) =>
    commutator((site) => {
      const entry = equation.operators[term.operator].find(({ row }) => row === site);
      return entry ? times(term, entry) : complex(0);
    }),
  );
  let local = plus(
    commutator((site) => diagonalOf(hamiltonian, site)),
    complex(equation.dephasing[2 * i + j]),
  );
  for (const { operator, rate } of equation.jumps) {
    local = plus(local, times(diagonalOf(operator, i), conjugate(diagonalOf(operator, j))), -rate);
  }

  const isCutOff = (node: number) => i === j && node === 0;
  const leaving: number[][] = Array.from({ length: nodes }, () => []);
  for (let node = 0; node < nodes; node++) {
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const { re, im } = weights[edgeTerm[edge]];
      if (isCutOff(node) || isCutOff(edgeSource[edge]) || (re === 0 && im === 0)) continue;
      leaving[edgeSource[edge]].push(nodes - 1 - node, re, im);
    }
  }
  const rows = new SparseRows();
  for (let node = nodes - 1; node >= 0; node--) {
    rows.add(nodes - 1 - node, isCutOff(node) ? 1 : local.re + damping[node], local.im);
    const entries = leaving[node];
    for (let k = 0; k < entries.length; k += 3) rows.add(entries[k], entries[k + 1], entries[k + 2]);
    rows.endRow();
  }
  return rows.matrix();
}
