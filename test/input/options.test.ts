import { expect, test } from 'vitest';
import { createHierarchy, InputError, plan, run } from '../../src/node/index.js';
import { spinBoson } from '../support/jobs.js';

test.each([
  [{ drive: [] }, /^options.drive: unknown key. Did you mean drives\?/],
  [{ drives: { field: Math.cos } }, /^drives: got a mapping with field/],
  [{ drives: [{ operator: [[1]], field: 3 }] }, /^drives: .*function of time/],
  [{ signal: new AbortController() }, /^signal: .*AbortSignal/],
  [{ onProgress: true }, /^onProgress: got true/],
  [{ device: 'gpu' }, /^device: got "gpu"/],
  ['cpu', /^options: got "cpu"/],
])('the options %j are refused', async (options, message) => {
  for (const call of [run, plan, createHierarchy]) {
    const error = await call(spinBoson(), options).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
});

test.each([
  [
    'is slightly asymmetric',
    [
      [0, 1],
      [1 + 2e-11, 0],
    ],
  ],
  [
    'is infinite',
    [
      [Infinity, 0],
      [0, 0],
    ],
  ],
  [
    'is NaN',
    [
      [Number.NaN, 0],
      [0, 0],
    ],
  ],
])('a drive whose operator %s is refused', async (_, operator) => {
  await expect(run(spinBoson(), { drives: [{ operator, field: () => 1 }] })).rejects.toThrow(
    /drives.0.operator: the matrix is not Hermitian/,
  );
});
