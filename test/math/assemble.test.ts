import { expect, test, vi } from 'vitest';
import compile from 'watr/compile';
import { WasmBackend } from '../../src/engine/wasm/backend.js';
import { diagonal, outer } from '../../src/math/complex-matrix.js';
import { MatrixMemory } from '../../src/math/matrix-memory.js';
import { assemble } from '../../src/math/wasm/assemble.js';
import { nodePlatform } from '../../src/node/platform.js';
import { randomBlocks } from '../support/block-models.js';
import { layoutOf, siteSystem } from '../support/systems.js';

vi.mock('../../src/math/wasm/assemble.js', { spy: true });

test('every kind of kernel is assembled to the bytes that watr gives', async () => {
  const lossy = { ...siteSystem(3, 1, diagonal([1, 2, 3])), channels: [{ operator: outer(3, 0, 1), rate: 1 }] };
  const equations = [
    layoutOf(lossy, 2).equation,
    layoutOf(siteSystem(2, 1), 2).equation,
    layoutOf(siteSystem(4, 1), 2, 'density', true).equation,
    layoutOf(siteSystem(7, 1), 8).equation,
    randomBlocks(),
  ];
  const backend = new WasmBackend({
    ...nodePlatform(),
    threads: 2,
    pieceBytes: 2 ** 22,
    startThread: () => ({ post() {}, async stop() {} }),
  });
  for (const equation of equations) await backend.load(equation, { members: 3, probes: [0] });
  new MatrixMemory(16);
  const { calls, results } = vi.mocked(assemble).mock;
  expect(calls.length).toBeGreaterThan(equations.length + 1);
  calls.forEach(([text, memory], k) => {
    const imported = memory ? `(import "host" "memory" (memory 0 65536 ${memory.shared ? 'shared' : ''}))` : '';
    expect(Buffer.from(results[k].value).equals(compile(`(module ${imported} ${text})`)), text.slice(0, 80)).toBe(true);
  });
});

test('an unknown instruction or name is refused', () => {
  expect(() => assemble('(func (f32.neg))')).toThrow('f32.neg');
  expect(() => assemble('(func (local.get $x))')).toThrow('$x');
});
