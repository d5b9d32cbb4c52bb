import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { layOutFrugally } from '../../src/hierarchy/layout.js';
import { translationOrbits } from '../../src/hierarchy/symmetry.js';
import { upOf } from '../../src/hierarchy/tree.js';
import { countAdos } from '../../src/hierarchy/truncation.js';
import { quantaOf, siteSystem, treeOf, truncation } from '../support/systems.js';

function* allQuanta(modes, most) {
  if (modes === 0) yield [];
  else for (let n = 0; n <= most; n++) for (const rest of allQuanta(modes - 1, most - n)) yield [n, ...rest];
}

test.each([
  [1, 0, 1],
  [7, 1, 8],
  [7, 8, 6435],
  [1, 256, 257],
  [2, 256, 33_153],
  [1, 60_000, 60_001],
  [100, 3, 176_851],
])('%i modes at depth %i have %i ADOs', (modes, depth, count) => {
  const system = siteSystem(1, modes);
  expect(treeOf(system, truncation(system, depth)).count).toBe(count);
  expect(countAdos(system, truncation(system, depth))).toBe(count);
});

test('any truncation gives exactly the ADOs that pass its tests, with down(up(n)) = n', () => {
  const perMode = (values) => fc.array(fc.constantFrom(...values), { minLength: 6, maxLength: 6 });
  const shapes = fc.constantFrom([1, 1], [1, 4], [2, 3], [3, 2], [6, 1]);
  const property = fc.property(
    shapes,
    fc.nat(6),
    perMode([1, 1, 1.5, 2.1, 3]),
    perMode([0, 1, 2, 9, 9]),
    fc.integer({ min: 1, max: 4 }),
    ([baths, each], depth, w, c, maxExcitedBaths) => {
      const modes = baths * each;
      const system = siteSystem(baths, each);
      const limits = truncation(system, depth, {
        weights: w.slice(0, modes),
        caps: c.slice(0, modes),
        maxExcitedBaths,
      });
      const wanted = [...allQuanta(modes, depth)].filter(
        (n) =>
          n.reduce((sum, count, k) => sum + count * w[k], 0) <= depth + 1e-9 &&
          n.every((count, k) => count <= c[k]) &&
          new Set(n.flatMap((count, k) => (count > 0 ? Math.floor(k / each) : []))).size <= maxExcitedBaths,
      );
      const tree = treeOf(system, limits);
      expect(Array.from({ length: tree.count }, (_, ado) => quantaOf(tree, ado, modes))).toEqual(wanted);
      expect(countAdos(system, limits)).toBe(wanted.length);
      const index = new Map(wanted.map((n, ado) => [n.join(), ado]));
      const ups = wanted.map((_, ado) => Array.from({ length: modes }, (_, k) => upOf(tree, ado, k)));
      expect(ups).toEqual(wanted.map((n) => n.map((count, k) => index.get(n.with(k, count + 1).join()) ?? -1)));
      const roundTrips = [...tree.up].map((_, slot) => tree.down[tree.upEntry[slot]]);
      expect(roundTrips).toEqual(ups.flatMap((row, ado) => row.filter((up) => up >= 0).map(() => ado)));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('a higher importance threshold keeps fewer ADOs, and drops fast modes first', () => {
  const system = siteSystem(2, 2);
  const trees = [0, 1e-6, 1e-3].map((importance) => treeOf(system, truncation(system, 8, { importance })));
  expect(trees[1].count).toBeLessThan(trees[0].count);
  expect(trees[2].count).toBeLessThan(trees[1].count);
  const most = (mode) =>
    Math.max(...Array.from({ length: trees[2].count }, (_, ado) => quantaOf(trees[2], ado, 4)[mode]));
  expect([most(0), most(1)]).toEqual([4, 1]);
});

test('every ADO of a ring is a translate of the stored one', () => {
  const system = siteSystem(4, 2);
  const tree = treeOf(system, truncation(system, 4));
  const { stored, node, shift } = translationOrbits(system, tree);
  expect(stored.length).toBeLessThan(tree.count / 3.5);
  for (let ado = 0; ado < tree.count; ado++) {
    const source = quantaOf(tree, stored[node[ado]], 8);
    expect(quantaOf(tree, ado, 8)).toEqual(source.map((_, k) => source[(k + 8 - 2 * shift[ado]) % 8]));
  }
});

test('a large tree that was collected is built again', () => {
  const system = siteSystem(7, 1);
  const grow = vi.fn(() => treeOf(system, truncation(system, 14)));
  const layout = layOutFrugally(system, 'ket', grow);
  expect([layout.tree.count, grow.mock.calls.length]).toEqual([116_280, 1]);
  vi.spyOn(WeakRef.prototype, 'deref').mockReturnValueOnce(undefined);
  expect([layout.tree.count, grow.mock.calls.length]).toEqual([116_280, 2]);
});
