// Every command, flag and route of version 0.1.0, in its long and its short spelling.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { version } from '../../package.json';
import { workspace } from '../support/cli.js';
import { spinBoson } from '../support/jobs.js';
import { startServe } from '../support/serve.js';
import { mockCluster } from '../support/slurm.js';

const OUTPUTS = ['-o, --out', '--plot'];
const ENGINE = ['--backend', '--threads'];
const FLAGS = {
  run: [...OUTPUTS, ...ENGINE, '--checkpoint', '--shard', '-q, --quiet'],
  plan: [...ENGINE, '--json'],
  merge: OUTPUTS,
  slurm: [...OUTPUTS, ...ENGINE, '--shards', '--at-once', '--dry-run'],
  example: ['-o, --out', '--force'],
  serve: ['-p, --port'],
};
const sweep = spinBoson({ sweep: { temperature: [1, 2] } });

it.each(Object.entries(FLAGS))('%s lists its flags', (command, flags) => {
  const { stdout } = workspace().webheom('help', command);
  for (const flag of [...flags, '-h, --help']) expect(stdout).toContain(`  ${flag} `);
});

it.each(['-V', '--version'])('%s gives the version', (flag) => {
  expect(workspace().webheom(flag).stdout).toBe(`${version}\n`);
});

it('run takes its flags', () => {
  const { write, path, webheom } = workspace();
  write('job.json', spinBoson());
  const files = '-o a.json --out a.npz --out a.csv --plot a.svg --checkpoint a.ckpt'.split(' ');
  const quiet = webheom('run', 'job.json', ...files, '--backend', 'cpu', '--threads', '1', '--quiet');
  expect(quiet).toMatchObject({ status: 0, stderr: '' });
  for (const name of files.filter((word) => word.startsWith('a.'))) expect(existsSync(path(name))).toBe(true);
  const piped = webheom('run', 'job.json', '-q', '--out', '-', '--backend', 'auto');
  expect(JSON.parse(piped.stdout).run.backend).toBe('cpu');
});

it('plan takes its flags', () => {
  const { write, webheom } = workspace();
  write('job.json', spinBoson());
  const plan = JSON.parse(webheom('plan', 'job.json', '--backend', 'cpu', '--threads', '1', '--json').stdout);
  expect(plan).toMatchObject({ backend: 'cpu', ados: 21, runs: 1, provisional: false, hierarchy: { depth: 5 } });
});

it('merge takes its flags, and the shards of run', () => {
  const { write, read, path, webheom } = workspace();
  write('job.json', sweep);
  for (const index of [1, 2]) webheom('run', 'job.json', '--shard', `${index}/2`, '-o', `shard-${index}.json`);
  expect(webheom('merge', '.', '-o', 'all.json', '--out', 'all.npz', '--plot', 'all.svg').status).toBe(0);
  expect(read('all.json').axes).toEqual({ temperature: [1, 2] });
  expect(['all.npz', 'all.svg'].map(path).every(existsSync)).toBe(true);
});

it('slurm takes its flags', () => {
  const { webheom, path, submitted } = mockCluster(sweep, 'all.json');
  const flags = '-o all.json --plot all.svg --backend cpu --threads 1 --shards 2 --at-once 1 --dry-run'.split(' ');
  const { status, stdout } = webheom('slurm', 'job.json', ...flags, '--', '--time=1:00');
  expect([status, submitted()]).toEqual([0, []]);
  expect(stdout).toMatch(/1-2%1.*--time=1:00|--time=1:00.*1-2%1/);
  expect(readFileSync(path('all.json.shards/shard.sh'), 'utf8')).toMatch(/backend.*cpu.*threads/s);
});

it('example takes its flags', () => {
  const { path, webheom } = workspace();
  writeFileSync(path('mine.yaml'), 'edited');
  expect(webheom('example', 'fmo', '-o', 'mine.yaml').status).toBe(2);
  expect(webheom('example', 'fmo', '--out', 'mine.yaml', '--force').status).toBe(0);
  expect(readFileSync(path('mine.yaml'), 'utf8')).toContain('preset: fmo');
});

it('serve has its routes', async () => {
  const { url, stop } = await startServe();
  try {
    for (const route of ['', 'index.html', 'main.js', 'engine.js', 'style.css', 'icon.svg', 'NOTICES.txt']) {
      expect([route, (await fetch(url + route, { method: 'HEAD' })).status]).toEqual([route, 200]);
    }
  } finally {
    await stop();
  }
});
