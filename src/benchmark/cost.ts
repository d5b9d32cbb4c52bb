import { type AnyEquation, type BlockEquation, stateSize } from '../hierarchy/blocks.js';
import type { Equation } from '../hierarchy/equation.js';
import { entriesOf } from '../math/complex-matrix.js';

/**
 * The least that a stage takes for each node. Its bytes are the input and the base read, the output written, the sum
 * every other stage, and the equation's own tables. A multiply-add counts as two operations.
 */
export function costOf(equation: AnyEquation, bytesPerReal: number): { bytes: number; flops: number } {
  const { nodes, edgeSource, form } = equation;
  const reals = stateSize(equation) / nodes;
  const edgeBytes = form === 'blocks' ? 8 + bytesPerReal : 8;
  return {
    bytes: 4 * reals * bytesPerReal + (edgeBytes * edgeSource.length) / nodes + 4 + bytesPerReal,
    flops: (form === 'blocks' ? blockFlops(equation) : denseFlops(equation)) + 8 * reals,
  };
}

const parts = (re: number, im: number) => Number(re !== 0) + Number(im !== 0);

function denseFlops({ form, dimension, nodes, edgeTerm, terms, operators, hamiltonian }: Equation): number {
  const own = entriesOf(hamiltonian).reduce((count, { re, im }) => count + parts(re, im), 0);
  const perTerm = terms.map(({ operator, re, im }) => parts(re, im) * operators[operator].length);
  const coupled = edgeTerm.reduce((count, term) => count + perTerm[term], 0);
  return 4 * (form === 'ket' ? 1 : dimension) * (own + coupled / nodes);
}

function blockFlops({ nodes, maps, edgeMap }: BlockEquation): number {
  const perMap = maps.map(({ re, im }) => re.reduce((count, value, k) => count + parts(value, im[k]), 0));
  return (4 * edgeMap.reduce((count, map) => count + perMap[map], 0)) / nodes;
}
