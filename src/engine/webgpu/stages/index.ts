import type { AnyEquation, BlockEquation } from '../../../hierarchy/blocks.js';
import type { Equation } from '../../../hierarchy/equation.js';
import { blockKernel, usualWidth } from './block.js';
import { elementKernel } from './element.js';
import type { StageKernel } from './kernel.js';
import { nodeKernel, suitsNodeKernel } from './node.js';
import { pairKernel, suitsPairKernel } from './pair.js';

/** The width of the block kernel that needs few registers. */
const NARROW = 4;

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
    const width = usualWidth(equation);
    return [
      { name: 'block', make: (sample) => blockKernel(sample as BlockEquation, NARROW) },
      { name: 'block-wide', make: (sample) => blockKernel(sample as BlockEquation, width) },
    ];
  }
  return DENSE_KERNELS.filter(({ suits }) => suits(equation)).map(({ name, make }) => ({
    name,
    make: (sample) => make(sample as Equation),
  }));
}
