import { entriesOf } from '../math/complex-matrix.js';
import type { BlockHierarchy } from './assemble-blocks.js';
import { BlockBuilder } from './block-builder.js';
import { type Elements, productMap } from './block-maps.js';
import type { BlockEquation } from './blocks.js';
import { OscillatorSpace } from './oscillator-space.js';
import { inflowsOf, oscillatorsOf } from './oscillators.js';
import type { OpenSystem } from './system.js';

/** `withOscillators` for a hierarchy of blocks. Its own nodes come first, and are still the ADOs. */
export function blocksWithOscillators(
  { equation: base, nodeOf, elementsOf }: BlockHierarchy,
  system: OpenSystem,
): BlockEquation {
  const oscillators = oscillatorsOf(system);
  if (oscillators.length === 0) return base;
  const { rates, inflows } = inflowsOf(new OscillatorSpace(oscillators), oscillators, system.baths.length, 'density');
  const couplings = system.baths.map(({ coupling }) => entriesOf(coupling));
  const shapeOf = Array.from(nodeOf).flatMap((node, ado) => (node < 0 ? [] : [elementsOf(ado)]));
  const builder = new BlockBuilder();
  const baseMaps = base.maps.map((map) => builder.addMap(map));
  inflows.forEach((inflow, element) => {
    const added = new Map<Elements, { first: number; map: number; weight: number }[]>();
    for (const shape of new Set(shapeOf)) {
      const edges = [...inflow.values()].map(({ source, operator, re, im }) => {
        // −i (c Q ρ − c* ρ Q). Past the last bath, Q is the identity.
        const weight = Math.abs(re) > Math.abs(im) ? re : im;
        const [x, y] = [re / weight || 0, im / weight || 0];
        const products = [
          { left: couplings[operator], re: y, im: -x },
          { right: couplings[operator], re: y, im: x },
        ];
        return { first: source * base.nodes, map: builder.addMap(productMap(shape, shape, products)), weight };
      });
      added.set(shape, edges);
    }
    shapeOf.forEach((shape, own) => {
      const node = builder.addNode(shape.row.length, base.damping[own] + rates[element]);
      for (let edge = base.edgeStart[own]; edge < base.edgeStart[own + 1]; edge++) {
        builder.addEdge(node, node - own + base.edgeSource[edge], baseMaps[base.edgeMap[edge]], base.edgeWeight[edge]);
      }
      for (const { first, map, weight } of added.get(shape) ?? []) builder.addEdge(node, first + own, map, weight);
    });
  });
  return builder.finish({ driveCount: base.driveCount });
}
