import type { AnyEquation, BlockEquation } from '../../../hierarchy/blocks.js';
import type { Equation } from '../../../hierarchy/equation.js';
import { blockKernel, lanesFor } from './block.js';
import { elementKernel } from './element.js';
import type { StageKernel } from './kernel.js';
import { nodeKernel, suitsNodeKernel } from './node.js';
import { pairKernel, suitsPairKernel } from './pair.js';

const DENSE_KERNELS = [
  { name: 'element', suits: () => true, make: elementKernel },
  { name: 'pair', suits: suitsPairKernel, make: pairKernel },
  { name: 'node', suits: suitsNodeKernel, make: nodeKernel },
];

/** Builds one kernel, for the equation that it was offered for or for a sample of that. */
export interface KernelMaker {
  name: string;
  make(equation: AnyEquation): StageKernel;
}

/** The kernels that can apply an equation. The first serves a small one. If `only` names one, that is all. */
export function kernelsFor(equation: AnyEquation, only?: string): KernelMaker[] {
  const all = everyKernelFor(equation);
  const named = all.filter(({ name }) => name === only);
  return named.length > 0 ? named : all;
}

function everyKernelFor(equation: AnyEquation): KernelMaker[] {
  if (equation.form === 'blocks') {
    const lanes = lanesFor(equation);
    return [4, 12].map((together) => ({
      name: `block-${together}`,
      make: (sample) => blockKernel(sample as BlockEquation, { lanes, together }),
    }));
  }
  return DENSE_KERNELS.filter(({ suits }) => suits(equation)).map(({ name, make }) => ({
    name,
    make: (sample) => make(sample as Equation),
  }));
}
