// Whole jobs whose files were once misread in silence. Each names its right value, and its source, in a comment.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parseJobText } from '../../src/input/job-text.js';
import { run } from '../../src/node/index.js';

const bytesOf = (name) => readFileSync(new URL(`../fixtures/inputs/${name}`, import.meta.url));

async function runOf(name, edit = (job) => job) {
  const text = String(bytesOf(`${name}.yaml`));
  const job = edit((await parseJobText(text, name)).value);
  const result = await run(job, { threads: 1, readFile: async (file) => bytesOf(file) });
  const [re, im] = [result.rho.re.at(-1), result.rho.im.at(-1)];
  const value = name.startsWith('ham') ? re[0][0] : Math.hypot(re[0][1], im[0][1]);
  return { ...result, error: Math.abs(value - Number(/= (0\.\d+)/.exec(text)[1])) };
}

it.each([
  ['control', /^$/],
  ['column-two-frequencies', /read with column 3/],
  ['unit-au', /ω converted from a.u. to cm-1.*J converted from a.u./],
  ['unit-mixed', /^unit-mixed.dat: J converted from eV to cm-1.$/],
  ['md-negative-noise', /negative noise/],
  ['ham-index-list', /list of i, j and value, for 3 sites/],
  ['ham-pigment-numbers-zero-corner', /601, 602, 603 are read as labels/],
  ['ham-rounding', /last printed digit/],
  ['ham-upper-triangle', /upper triangle/],
])('%s gives its right value, and says how it was read', async (name, note) => {
  const { error, job, warnings } = await runOf(name);
  expect(error).toBeLessThan(1e-3);
  expect((job.notes ?? []).join(' ')).toMatch(note);
  expect(warnings).toEqual([]);
  expect(job.system.labels).toEqual(name.includes('pigment') ? ['601', '602', '603'] : undefined);
});

const withDensity = (keys) => (job) => {
  Object.assign(job.baths[0].spectral_density, keys);
  return job;
};

it('a list of modes is refused as a table, and right as modes', async () => {
  await expect(runOf('column-huang-rhys')).rejects.toThrow(/Huang–Rhys factors. .*type: modes/);
  expect((await runOf('column-huang-rhys', withDensity({ type: 'modes', damping: 0.5 }))).error).toBeLessThan(2e-3);
});

it('unlabelled atomic units are doubted, and right once the job names them', async () => {
  expect((await runOf('unlabelled-au')).warnings.join()).toMatch(/another unit, such as atomic units/);
  const named = await runOf('unlabelled-au', withDensity({ units: 'hartree' }));
  expect([named.error < 1e-3, named.warnings]).toEqual([true, []]);
});

it('a table that is cut short is doubted', async () => {
  expect((await runOf('table-cut-short')).warnings.join()).toMatch(/stops at ω = 90 cm-1, where J is still 100%/);
});
