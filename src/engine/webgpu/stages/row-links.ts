import type { Equation } from '../../../hierarchy/equation.js';
import { countLinks, linksOf, type TermRows } from '../../gpu/links.js';
import type { StageKernel } from './kernel.js';

/** Tables that give, for each node, the bits of its damping, where the links of each row start, and where the last end. */
export function rowLinks(equation: Equation, termRows: TermRows): Pick<StageKernel, 'graph' | 'graphWords'> {
  const { rowCount } = termRows;
  const width = rowCount + 2;
  return {
    graphWords: (into, from) => ({ rows: into.count * width, links: 2 * countLinks(equation, termRows, into, from) }),
    graph({ nodes, from, linkWords }) {
      const { starts, pairs } = linksOf(equation, termRows, nodes, from);
      const rows = new Uint32Array(nodes.count * width);
      const floats = new Float32Array(rows.buffer);
      for (let node = 0; node < nodes.count; node++) {
        floats[node * width] = equation.damping[nodes.first + node];
        for (let row = 0; row <= rowCount; row++) {
          rows[node * width + 1 + row] = linkWords / 2 + starts[node * rowCount + row];
        }
      }
      return { rows, links: pairs };
    },
  };
}
