import type { Equation } from '../../hierarchy/equation.js';
import { spectralWidth } from '../../hierarchy/spectrum.js';
import { type ComplexMatrix, entriesOf } from '../../math/complex-matrix.js';

/**
 * The extended hierarchy ẋ_N = L₀ x_N − i [V, x_(N−1)] for N = 0 … order (Liu et al. 2018, Eq. 40, without its
 * factorials): x_N is the part of the state that is of order N in V. Node N·nodes + n is ADO n of x_N.
 */
export function extendedEquation(base: Equation, coupling: ComplexMatrix, order: number): Equation {
  const nodes = base.nodes * (order + 1);
  const edges = base.edgeStart[base.nodes] * (order + 1) + base.nodes * order;
  const damping = new Float64Array(nodes);
  const [edgeStart, edgeSource, edgeTerm] = [
    new Uint32Array(nodes + 1),
    new Uint32Array(edges),
    new Uint32Array(edges),
  ];
  for (let node = 0, edge = 0; node < nodes; node++) {
    const ado = node % base.nodes;
    damping[node] = base.damping[ado];
    for (let own = base.edgeStart[ado]; own < base.edgeStart[ado + 1]; own++, edge++) {
      edgeSource[edge] = node - ado + base.edgeSource[own];
      edgeTerm[edge] = base.edgeTerm[own];
    }
    if (node >= base.nodes) {
      edgeSource[edge] = node - base.nodes;
      edgeTerm[edge++] = base.terms.length;
    }
    edgeStart[node + 1] = edge;
  }
  return {
    ...base,
    nodes,
    damping,
    operators: [...base.operators, entriesOf(coupling)],
    terms: [...base.terms, { operator: base.operators.length, re: 1, im: 0, shift: 0 }],
    edgeStart,
    edgeSource,
    edgeTerm,
    levels: undefined,
    spectrum: { ...base.spectrum, frequency: base.spectrum.frequency + spectralWidth(coupling) },
  };
}
