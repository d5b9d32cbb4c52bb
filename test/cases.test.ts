// Every reference case: a job, with values from QuTiP, an exact formula or an independent program (see each `source`).
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../src/node/index.js';
import { readCase } from './support/jobs.js';

const names = readdirSync(new URL('cases', import.meta.url)).map((file) => file.replace('.json', ''));

function mismatches(got, want, abs, rel, path) {
  if (!Array.isArray(want)) {
    return typeof got === 'number' && Math.abs(got - want) <= abs + rel * Math.abs(want)
      ? []
      : [`${path} is ${got}, not ${want}`];
  }
  if (got?.length !== want.length) return [`${path} is not a list of ${want.length}`];
  return want.flatMap((item, k) => mismatches(got[k], item, abs, rel, `${path}.${k}`));
}

test.each(names)('%s', { timeout: 300_000 }, async (name) => {
  const { job, expect: expectations } = readCase(name);
  const result = await run(job, { backend: 'cpu' });
  expect(result.run.converged).not.toBe(false);
  for (const { path, value, abs = 0, rel = 0 } of expectations) {
    const got = path.split('.').reduce((node, key) => node?.[key], result);
    expect(mismatches(got, value, abs, rel, path).slice(0, 3)).toEqual([]);
  }
});
