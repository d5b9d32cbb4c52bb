import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { bin, version } from '../../package.json';
import { readArrays } from '../../src/input/arrays.js';
import { readTable } from '../../src/input/table.js';
import { DIMER_YAML } from '../input/samples.js';

const CLI = resolve(bin.webheom);
const folder = mkdtempSync(join(tmpdir(), 'webheom-cli-'));
afterAll(() => rmSync(folder, { recursive: true }));

const read = (name) => readFileSync(join(folder, name));
const write = (name, text) => writeFileSync(join(folder, name), text);
const webheom = (line) => spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd: folder, encoding: 'utf8' });

mkdirSync(join(folder, 'jobs'));
write('jobs/h.csv', '100,80\n80,0');
write('jobs/dimer.yaml', DIMER_YAML.replace('[[100, 80], [80, 0]]', '{ file: h.csv }'));
write('small.json', '{}');
write('typo.yaml', DIMER_YAML.replace('cutoff', 'cutof'));
write(
  'endless.yaml',
  DIMER_YAML.replace('depth: 3', 'depth: 20').replace('end: 100, output_step: 10', 'end: 1e8, output_step: 1e3'),
);

describe('webheom run', () => {
  it('writes the same numbers in every format, and sums the run up', () => {
    const { status, stdout, stderr } = webheom(
      'run jobs/dimer.yaml -o r.json -o r.npz -o r.csv --plot r.svg --threads 1',
    );
    expect([status, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(
      /backend +cpu.*\n +device .*\n +ADOs +35\n +depth +3\n +baths.0 +λ = 35 cm-1, 2 modes\n +time .* s\n/,
    );
    const { time, populations, rho } = JSON.parse(read('r.json'));
    const arrays = readArrays(read('r.npz'), 'r.npz');
    expect([arrays.get('rho').shape, [...arrays.get('rho').im]]).toEqual([[11, 2, 2], rho.im.flat(2)]);
    expect(readTable(read('r.csv'), 'r.csv').re.map((row) => row.slice(0, 3))).toEqual(
      time.map((t, k) => [t, ...populations[k]]),
    );
    expect(read('r.svg').toString()).toContain('</svg>');
  });

  it('pipes JSON on without --out, and its job reruns with no files', () => {
    const first = webheom('run jobs/dimer.yaml --quiet');
    expect(first.stderr).toBe('');
    const { job, rho } = JSON.parse(first.stdout);
    write('resolved.json', JSON.stringify(job));
    expect(JSON.parse(webheom('run resolved.json').stdout).rho).toEqual(rho);
  });

  it.each([
    [
      'run typo.yaml -o x.json',
      /^error: typo.yaml:7: baths.0.spectral_density.cutof: unknown key. Did you mean cutoff/,
    ],
    ['run absent.yaml -o x.json', /absent.yaml: the file cannot be read/],
    ['run endless.yaml -o absent/x.json', /--out: cannot write absent\/x.json/],
    ['run endless.yaml -o x.json --plot absent/x.svg', /--plot: cannot write/],
    ['run endless.yaml -o x.txt', /\.json, \.npz or \.csv/],
    ['run small.json -o small.json', /also an input/],
    ['run jobs/dimer.yaml -o jobs/h.csv', /also an input/],
    ['run endless.yaml --backend cuda', /auto, webgpu, cpu/],
    ['run endless.yaml --threads 0', /whole number/],
    ['rnu', /Did you mean run/],
  ])('exits 2 on `%s`', (line, message) => {
    const { status, stderr } = webheom(line);
    expect([status, existsSync(join(folder, 'x.json'))]).toEqual([2, false]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n +at /);
  });

  it('exits 1 when the hierarchy blows up, and leaves the earlier result', () => {
    write('kept.json', 'earlier');
    write('unstable.yaml', DIMER_YAML.replace('end: 100, output_step: 10', 'end: 1e5, output_step: 1000, step: 100'));
    expect(webheom('run unstable.yaml -o kept.json').status).toBe(1);
    expect(read('kept.json').toString()).toBe('earlier');
  });

  it('exits 3 with the best result when the budget runs out', () => {
    write(
      'tight.yaml',
      DIMER_YAML.replace('hierarchy: { depth: 3 }', 'budget: { seconds: 0.001 }').replace('1e-3', '1e-12'),
    );
    expect(webheom('run tight.yaml -o best.json').status).toBe(3);
    expect(JSON.parse(read('best.json')).run.converged).toBe(false);
  });

  it('stops on SIGTERM without touching --out', async () => {
    write('stopped.json', 'earlier');
    const options = ['-o', 'stopped.json', '--checkpoint', 'stopped.ckpt', '--threads', '1'];
    const child = spawn(process.execPath, [CLI, 'run', 'endless.yaml', ...options], { cwd: folder, stdio: 'ignore' });
    const exit = once(child, 'exit');
    // The checkpoint is this large once it holds a state.
    const running = () => expect(statSync(join(folder, 'stopped.ckpt')).size).toBeGreaterThan(100_000);
    await vi.waitFor(running, { timeout: 60_000 }).finally(() => child.kill('SIGTERM'));
    expect([(await exit)[0], read('stopped.json').toString()]).toEqual([143, 'earlier']);
    expect(JSON.parse(read('stopped.partial.json')).run.converged).toBe(false);
  });
});

it('plans without running', () => {
  const { status, stdout } = webheom('plan endless.yaml');
  expect(status).toBe(0);
  // 24 choose 4 ADOs; the Drude pole's amplitude is λγ (cot(γ/2kT) − i).
  expect(stdout).toMatch(/ADOs +10,626\n +memory .*B\n +time +roughly/);
  expect(stdout).toMatch(/1 +106 +14280(\.\d)? - 3710i/);
});

it('gives its version and its commands', () => {
  expect(webheom('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(webheom('--help')).toMatchObject({ status: 0, stdout: expect.stringMatching(/run.*plan.*serve/s) });
});
