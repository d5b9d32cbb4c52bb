// "Where new things go" in docs/architecture.md, done to a copy of the project.
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from './support/cli.js';
import { distance, spinBoson } from './support/jobs.js';

test('a task and a spectral density are one file and one line each', () => {
  const { path, write, read, webheom } = workspace();
  for (const name of ['src', 'shaders', 'scripts', 'package.json', 'tsconfig.json'])
    cpSync(name, path(name), { recursive: true });
  symlinkSync(resolve('node_modules'), path('node_modules'), 'junction');
  cpSync('test/fixtures/toy/task.ts', path('src/tasks/purity/index.ts'));
  appendFileSync(path('src/tasks/index.ts'), "export { purity } from './purity/index.js';\n");
  cpSync('test/fixtures/toy/density.ts', path('src/bath/densities/quadratic.ts'));
  appendFileSync(path('src/bath/densities/index.ts'), "export { quadratic } from './quadratic.js';\n");
  const node = (...words) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, words, { cwd: path('.'), encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
    return stderr;
  };
  node('node_modules/typescript/bin/tsc', '--noEmit', '--incremental', 'false', '--tsBuildInfoFile', 'null');
  node('scripts/check-layers.mjs');
  node('scripts/build.mjs', 'cli');

  const jobWith = (spectral_density, task) =>
    spinBoson({
      hierarchy: undefined,
      baths: [{ coupling: 'sigma_z', spectral_density }],
      sweep: { temperature: [1, 2] },
      task,
    });
  write('toy.json', jobWith({ type: 'quadratic', reorganization: 0.05, width: 2 }, { type: 'purity' }));
  const outputs = '-o out.json -o out.csv --plot out.svg --checkpoint run.ckpt'.split(' ');
  node('dist/cli.cjs', 'run', 'toy.json', ...outputs);
  expect(node('dist/cli.cjs', 'run', 'toy.json', ...outputs)).toMatch(/Reused from the checkpoint/);

  write('known.json', jobWith({ type: 'ohmic', reorganization: 0.05, cutoff: 2, exponent: 2 }, { type: 'dynamics' }));
  const { rho } = JSON.parse(webheom('run', 'known.json').stdout);
  const squares = (matrix) => matrix.flat().reduce((sum, value) => sum + value * value, 0);
  const purity = rho.re.map((states, point) => states.map((re, t) => squares(re) + squares(rho.im[point][t])));
  expect(read('out.json').run.converged).toBe(true);
  expect(distance(read('out.json').purity, purity)).toBeLessThan(3e-3);
  for (const name of ['out.csv', 'out.svg']) expect(readFileSync(path(name), 'utf8')).toContain('purity');
}, 300_000);
