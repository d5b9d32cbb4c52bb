// The package as a user gets it, outside the checkout. WEBHEOM_INSTALL=git takes it from a git URL, not the tarball.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { launchChromium } from '../../scripts/chromium.mjs';
import { drudeBath } from '../support/jobs.js';
import { startServe, startStaticHost } from '../support/serve.js';
import { execute, projectWithWebheom, ROOT } from './install.js';

/** The job of both host apps. */
const DIMER = {
  units: { energy: 'cm-1', time: 'fs' },
  temperature: 300,
  system: {
    hamiltonian: [
      [100, 80],
      [80, 0],
    ],
  },
  baths: [drudeBath('sites', 35, 106)],
  initial: { site: 1 },
  time: { end: 500, output_step: 100 },
  task: { type: 'dynamics' },
};

const folder = mkdtempSync(join(tmpdir(), 'webheom-installed-'));
let project: string;
let lastPopulation: number;
const inProject = (...command) => execute(project, ...command);
const tool = (path) => join(ROOT, 'node_modules', path);

beforeAll(async () => {
  project = await projectWithWebheom(folder, process.env.WEBHEOM_INSTALL);
  for (const name of ['node-script.mjs', 'vite-app/index.html', 'vite-app/main.js']) {
    cpSync(join(ROOT, 'examples', name), join(project, name));
  }
  writeFileSync(join(project, 'dimer.json'), JSON.stringify(DIMER));
  await inProject(
    'npx',
    '--no',
    'webheom',
    'run',
    'dimer.json',
    '-o',
    'out.json',
    '-o',
    'out.npz',
    '--plot',
    'out.svg',
  );
  lastPopulation = JSON.parse(readFileSync(join(project, 'out.json'), 'utf8')).populations.at(-1)[0];
}, 900_000);

afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe('the installed command line', () => {
  it('runs a job and draws it', () => {
    // By 500 fs the dimer has nearly relaxed to its Gibbs state, in which site 1 holds 0.39.
    expect(Math.abs(lastPopulation - 0.39)).toBeLessThan(0.03);
    expect(readFileSync(join(project, 'out.svg'), 'utf8')).toContain('population against time (fs)');
  });

  it('serves the page', async () => {
    const { url, stop } = await startServe(['npx', '--no', 'webheom'], project);
    try {
      const names = [...(await (await fetch(url)).text()).matchAll(/(?:src|href)="([^"]+)"/g)].map(([, name]) => name);
      expect(names).toContain('engine.js');
      for (const name of names) expect((await fetch(url + name, { method: 'HEAD' })).status).toBe(200);
    } finally {
      await stop();
    }
  });

  it('has the examples', async () => {
    const text = await inProject(join(project, 'node_modules/.bin/webheom'), 'example', 'fmo', '--out', '-');
    expect(text).toContain('preset: fmo');
  });
});

describe('the host apps', () => {
  it('the Node script runs, and ends by itself', async () => {
    expect(await inProject(process.execPath, 'node-script.mjs')).toContain(` 500  ${lastPopulation.toFixed(3)}`);
  });

  it('a Vite app that runs jobs in a worker builds with the setting in the manual', async () => {
    const app = join(project, 'worker-app');
    const [, config] = /`(export default \{ worker.*?)`/.exec(readFileSync(join(ROOT, 'docs/library.md'), 'utf8'));
    const start = "new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });";
    mkdirSync(app);
    writeFileSync(join(app, 'vite.config.js'), config);
    writeFileSync(join(app, 'index.html'), `<script type="module">${start}</script>`);
    writeFileSync(join(app, 'worker.js'), "import { run } from 'webheom'; onmessage = ({ data }) => run(data);");
    await execute(app, process.execPath, tool('vite/bin/vite.js'), 'build', '--minify', 'false');
    expect(readdirSync(join(app, 'dist/assets')).join()).toMatch(/worker-\S+\.js/);
  });

  it('the Vite app builds with no configuration, and runs', async () => {
    await execute(join(project, 'vite-app'), process.execPath, tool('vite/bin/vite.js'), 'build');
    const host = await startStaticHost(join(project, 'vite-app/dist'));
    const browser = await launchChromium({ webgpu: false, webgl: false });
    try {
      const page = await browser.newPage();
      const errors = [];
      page.on('pageerror', (error) => errors.push(error));
      await page.goto(host.url);
      const output = await page.waitForSelector('output:not(:empty)', { timeout: 100_000 });
      const held = Number(/holds ([\d.]+)/.exec(await output.evaluate(({ value }) => value))?.[1]);
      expect(Math.abs(held - lastPopulation)).toBeLessThan(2e-3);
      expect(errors).toEqual([]);
    } finally {
      await browser.close();
      host.stop();
    }
  });
});

describe('the installed library', () => {
  it('has types for each task, and a JSON Schema', async () => {
    cpSync(join(ROOT, 'test/package/typed.mts'), join(project, 'typed.mts'));
    const flags = '--noEmit --strict --resolveJsonModule --module nodenext --target es2022'.split(' ');
    expect(await inProject(process.execPath, tool('typescript/bin/tsc'), ...flags, 'typed.mts')).toBe('');
  });

  it('compiles and runs a program that was written against version 0.1.0', async () => {
    cpSync(join(ROOT, 'test/released/program.mts'), join(project, 'program.mts'));
    const flags = '--strict --module nodenext --target es2022'.split(' ');
    expect(await inProject(process.execPath, tool('typescript/bin/tsc'), ...flags, 'program.mts')).toBe('');
    expect(await inProject(process.execPath, 'program.mjs')).toBe('Every export works.\n');
  });

  it('does not bury an uncaught error under the line that threw it', async () => {
    const program = "import { run } from 'webheom'; await run({});";
    const failure = await inProject(process.execPath, '--input-type=module', '--eval', program).catch(String);
    expect(failure).toContain('InputError: units: it is missing');
    expect(Math.max(...failure.split('\n').map((line) => line.length))).toBeLessThan(500);
  });

  it('carries the licences of the packages bundled into it', () => {
    const notices = readFileSync(join(project, 'node_modules/webheom/dist/NOTICES.txt'), 'utf8');
    for (const name of ['acorn', 'commander', 'd3-scale', 'fflate', 'gpu.js', 'ml-matrix', 'yaml', 'zod']) {
      expect(notices.split(/^=+$/m).find((notice) => notice.startsWith(`\n${name} `))).toMatch(/Copyright/);
    }
    expect(readFileSync(join(project, 'node_modules/webheom/dist/page/NOTICES.txt'), 'utf8')).toBe(notices);
  });

  it('is under 250 kB gzipped in a browser, with gpu.js only on demand and no plotting', () => {
    const browser = join(project, 'node_modules/webheom/dist/browser');
    const textOf = (name) => readFileSync(join(browser, name), 'utf8');
    const eager = new Set(['index.js']);
    for (const name of eager) {
      for (const [, imported] of textOf(name).matchAll(/(?:from|import)\s*"\.\/([^"]+)"/g)) eager.add(imported);
    }
    const all = readdirSync(browser);
    const gpuJs = all.filter((name) => name.startsWith('gpu-browser'));
    expect(gpuJs).toHaveLength(1);
    expect(eager.size).toBeGreaterThan(1);
    expect(eager).not.toContain(gpuJs[0]);
    expect(all.filter((name) => textOf(name).includes('stroke-linecap'))).toEqual([]);
    expect([...eager].reduce((bytes, name) => bytes + gzipSync(textOf(name)).length, 0)).toBeLessThan(250_000);
  });
});
