import { BlockBuilder } from '../../src/hierarchy/block-builder.js';
import { mapOf } from '../../src/hierarchy/block-maps.js';

export const scattered = (length, seed) => Float64Array.from({ length }, (_, k) => Math.sin(seed + 1.7 * k * k));

/** Nodes of the given sizes, joined at random by real, imaginary, complex, conjugating and driven maps, and by multiples of the identity. */
export function randomBlocks({ nodes = 30, sizes = [1, 2, 5, 12], edges = 5, variants = 12, seed = 1 } = {}) {
  let draws = seed;
  const real = () => Math.sin(1.7 * (++draws) ** 2);
  const below = (count) => Math.floor(Math.abs(real()) * 1e6) % count;
  const builder = new BlockBuilder();
  const sizeOf = Array.from({ length: nodes }, () => sizes[below(sizes.length)]);
  for (const size of sizeOf) builder.addNode(size, 1 + real());
  for (let edge = 0; edge < nodes * edges; edge++) {
    const target = below(nodes);
    const [source, variant] = [edge % 3 === 0 ? target : below(nodes), below(variants)];
    const kind = variant % 6;
    const entry = () => ({
      target: below(sizeOf[target]),
      source: below(sizeOf[source]),
      re: kind === 1 || (kind === 2 && real() > 0) ? 0 : real(),
      im: kind === 0 ? 0 : real(),
      conjugate: kind >= 4 && real() > 0,
    });
    const scalar = () => {
      const first = entry();
      return Array.from({ length: 1 + below(Math.min(sizeOf[target], sizeOf[source])) }, (_, k) => ({
        ...first,
        target: k,
        source: k,
      }));
    };
    const make = () =>
      mapOf(
        variant % 12 < 6 ? Array.from({ length: 1 + below(3 * sizeOf[target]) }, entry) : scalar(),
        kind === 5 ? 0 : undefined,
      );
    builder.addEdge(target, source, builder.mapFor(`${sizeOf[target]} ${sizeOf[source]} ${variant}`, make), real());
  }
  return builder.finish({ driveCount: 1 });
}
