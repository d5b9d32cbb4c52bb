import { expect, test } from 'vitest';
import { Evolution } from '../../src/engine/evolution.js';
import { NO_JOURNAL } from '../../src/engine/journal.js';
import { WasmBackend } from '../../src/engine/wasm/backend.js';
import { adjointEquation, applyBlocks } from '../../src/hierarchy/block-algebra.js';
import { BlockBuilder } from '../../src/hierarchy/block-builder.js';
import { mapOf, productMap, rectangle } from '../../src/hierarchy/block-maps.js';
import { stateSize } from '../../src/hierarchy/blocks.js';
import { entriesOf, hermitianParts, multiply, scaled } from '../../src/math/complex-matrix.js';
import { largestDifference } from '../../src/math/vector.js';
import { nodePlatform } from '../../src/node/platform.js';
import { randomBlocks, scattered } from '../support/block-models.js';
import { applyEquation } from '../support/oracle.js';

const dense = (seed) => ({ size: 3, re: scattered(9, seed), im: scattered(9, seed + 0.5) });
const picked = ({ re, im }, { row, column }) =>
  Float64Array.from(row.flatMap((i, k) => [re[3 * i + column[k]], im[3 * i + column[k]]]));

test('the host applies an equation and its adjoint', () => {
  const equation = randomBlocks();
  const [a, b] = [1, 2].map((seed) => scattered(stateSize(equation), seed));
  const dot = (x, y) => x.reduce((sum, value, k) => sum + value * y[k], 0);
  expect(largestDifference(applyBlocks(equation, b, [0.3]), applyEquation(equation, b, [0.3]))).toBeLessThan(1e-13);
  expect(dot(applyBlocks(adjointEquation(equation), a, [0.3]), b)).toBeCloseTo(
    dot(a, applyBlocks(equation, b, [0.3])),
    11,
  );
});

test('a product map takes one triangle of a Hermitian matrix to a block of A X B', () => {
  const [left, right, x] = [dense(1), dense(2), hermitianParts(dense(3))[0]];
  const [triangle, block] = [
    { row: [0, 0, 0, 1, 1, 2], column: [0, 1, 2, 1, 2, 2], hermitian: true },
    rectangle([0, 2], 3),
  ];
  const builder = new BlockBuilder();
  const map = productMap(block, triangle, [{ left: entriesOf(left), right: entriesOf(right), re: 0.5, im: -2 }]);
  builder.addEdge(builder.addNode(6), builder.addNode(6), builder.addMap(map));
  expect(builder.addMap(structuredClone(map))).toBe(0);
  const rate = applyBlocks(builder.finish(), Float64Array.of(...new Float64Array(12), ...picked(x, triangle)));
  const exact = picked(scaled(multiply(multiply(left, x), right), 0.5, -2), block);
  expect(largestDifference(rate.subarray(0, 12), exact)).toBeLessThan(1e-14);
});

test('a map that is too large for its nodes is refused', () => {
  const builder = new BlockBuilder();
  builder.addEdge(0, builder.addNode(1), builder.addMap(mapOf([{ target: 0, source: 1, re: 1, im: 0 }])));
  expect(() => builder.finish()).toThrow('does not fit');
});

test.each([false, true])('nodes of unequal size follow their exact solution (driven: %s)', async (driven) => {
  // ȧ = −(0.2 + 3i + i cos t) a, and ḃ₁ = a in the undriven case.
  const builder = new BlockBuilder();
  const [a, b] = [builder.addNode(1, 0.2), builder.addNode(2)];
  builder.addEdge(a, a, builder.addMap(mapOf([{ target: 0, source: 0, re: 0, im: -1 }])), 3);
  builder.addEdge(a, a, builder.addMap(mapOf([{ target: 0, source: 0, re: 0, im: -1 }], 0)));
  builder.addEdge(b, a, builder.addMap(mapOf([{ target: 1, source: 0, re: 1, im: 0 }])));
  const usage = { ados: 0, applications: 0, propagations: 0, precision: 'double' };
  const session = { backend: new WasmBackend(nodePlatform(), 1), journal: NO_JOURNAL, report() {}, usage };
  const drives = driven
    ? [{ operator: { size: 1, re: Float64Array.of(1), im: Float64Array.of(0) }, field: Math.cos, bandwidth: 1 }]
    : [];
  const { samples } = await new Evolution(session, builder.finish(), drives).propagate(
    { members: [Float64Array.of(2), Float64Array.of(1)] },
    { times: [0, 1, 2], probes: [b, a] },
  );
  const phase = 6 + (driven ? Math.sin(2) : 0);
  const [re, im] = [Math.exp(-0.4) * Math.cos(phase), -Math.exp(-0.4) * Math.sin(phase)];
  const last = samples[0][2].subarray(6);
  expect(largestDifference(last.subarray(4), [re, im])).toBeLessThan(1e-7);
  if (!driven) expect(last[2]).toBeCloseTo((0.2 * (1 - re) - 3 * im) / 9.04, 8);
  expect(usage.applications).toBeGreaterThan(0);
});
