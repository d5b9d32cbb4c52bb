import elementSource from '../../../../shaders/stages/element.wgsl?raw';
import densitySource from '../../../../shaders/stages/element-density.wgsl?raw';
import ketSource from '../../../../shaders/stages/element-ket.wgsl?raw';
import { type Equation, nodeSize } from '../../../hierarchy/equation.js';
import { tablesOf } from '../../gpu/tables.js';
import { type StageKernel, stageCode, UNPACKED } from './kernel.js';
import { rowLinks } from './row-links.js';

/** One thread for each real. It takes any dense equation, and has the most threads to offer a small one. */
export function elementKernel(equation: Equation): StageKernel {
  const { variant, matrices, entries, termRows, cost } = tablesOf(equation);
  const source = elementSource + (variant.ket ? ketSource : densitySource);
  return {
    code: stageCode(source, { ...variant, valueSize: 1, values: 1 }),
    valueSize: 1,
    packing: UNPACKED,
    cost,
    matrices,
    entries,
    elementWords: { matrices: 1, entries: 4, rows: 1, links: 2 },
    threads: ({ count }) => count * nodeSize(equation),
    ...rowLinks(equation, termRows),
  };
}
