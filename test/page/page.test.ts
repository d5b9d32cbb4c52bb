import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { launchChromium } from '../../scripts/chromium.mjs';
import { TASKS } from '../../src/library/catalogue.js';
import { shippedExamples } from '../../src/node/examples.js';
import { distance } from '../support/jobs.js';
import { numbersOf } from '../support/results.js';
import { BUILT_CLI, startServe } from '../support/serve.js';
import { Driver } from './driver.js';
import { JOBS, LARGE, SWEEP } from './jobs.js';

const folder = mkdtempSync(join(tmpdir(), 'webheom-page-'));
let server: Awaited<ReturnType<typeof startServe>>;
let browser: Awaited<ReturnType<typeof launchChromium>>;
let user: Driver;

beforeAll(async () => {
  [server, browser] = await Promise.all([startServe(), launchChromium({ webgpu: false, webgl: false })]);
  user = await Driver.open(browser, server.url);
});

afterEach(() => expect(user.errors.splice(0)).toEqual([]));

afterAll(async () => {
  await Promise.all([browser?.close(), server?.stop()]);
  rmSync(folder, { recursive: true });
});

/** The files that the command line writes for a job, by extension. */
function fromCommandLine(job) {
  writeFileSync(join(folder, 'job.json'), JSON.stringify(job));
  const outputs = ['--out', 'out.json', '--out', 'out.csv', '--plot', 'out.svg'];
  execFileSync(process.execPath, [BUILT_CLI, 'run', 'job.json', ...outputs], { cwd: folder, stdio: 'pipe' });
  return (extension) => readFileSync(join(folder, `out.${extension}`), 'utf8');
}

/**
 * Node and Chromium differ in the last bits of exp and sin, and in fused multiplication. A nonlinear fit stops on a
 * flat minimum, so its parameters keep only half of the digits that its residual does.
 */
function expectAlike(ours, theirs, key = 'result') {
  if (typeof theirs === 'number') {
    const tolerance = /\.fits\.(?!.*residual)/.test(key) ? 1e-4 : 1e-8;
    if (!(Math.abs(ours - theirs) <= tolerance * Math.max(1, Math.abs(theirs)))) expect(ours, key).toBe(theirs);
  } else if (typeof theirs === 'object' && theirs !== null) {
    expect(Object.keys(ours), key).toEqual(Object.keys(theirs));
    for (const name of Object.keys(theirs)) expectAlike(ours[name], theirs[name], `${key}.${name}`);
  } else expect(ours, key).toBe(theirs);
}

const descriptionsIn = (svg) => svg.match(/<desc>.*?<\/desc>/g);

describe('on opening', () => {
  it('the page shows FMO with its size and device, and has run nothing', async () => {
    expect(await user.text('#job-title')).toMatch(/FMO/);
    expect(await user.text('#plan')).toMatch(/ADOs≈ [\d,]+Memory≈ [\d.]+ [kM]B.*DeviceProcessor/);
    await user.until('[data-figure="spectral density"]');
    expect(await user.count('#show-1')).toBe(0);
  });

  it('a job shortened in the form runs from the keyboard', async () => {
    await user.page.click('[id="field-time.end"]', { count: 3 });
    await user.page.keyboard.type('20');
    expect(await user.job()).toMatch(/\(edited\)\n# The seven-site.*time: \{ end: 20, output_step: 5 \}/s);
    await user.withControl('Enter');
    await user.until('#results[data-state=done]');
    expect(await user.text('#report')).toMatch(/Error estimate\d\.\de-\d+Hierarchyconverged/);
    expect(await user.text('.used')).toMatch(/depth\d+baths\.0λ = 35 cm-1, \d mode.*error from depth\d/);
    expect((await user.result()).time).toEqual([0, 5, 10, 15, 20]);
  });
});

describe('the page gives the numbers and figures of the command line', () => {
  it('has a job here for every task', () => {
    expect(Object.keys(JOBS).sort()).toEqual(Object.keys(TASKS).sort());
  });

  it.each([...Object.entries(JOBS), ['a sweep', SWEEP]])('for %s', async (_, job) => {
    await user.write(job);
    await user.run();
    const file = fromCommandLine(job);
    expectAlike(numbersOf(await user.result()), numbersOf(JSON.parse(file('json'))));
    const drawn = await user.page.$eval('#figures', ({ innerHTML }) => innerHTML);
    expect(descriptionsIn(drawn)).toEqual(descriptionsIn(file('svg')));
    expect(descriptionsIn(drawn).length).toBeGreaterThan(job.baths ? 2 : 0);
    expect(drawn).not.toMatch(/NaN|Infinity|undefined|no values to draw/);
    expect(String(await user.download('#save-csv')).split('\n')[0]).toBe(file('csv').split('\n')[0]);
  });

  it('and a figure for a paper, of chosen curves and ranges', async () => {
    await user.page.click('#open-export');
    await user.page.click('#export-curves input');
    await user.page.type('#export-x', '9:1');
    expect(await user.text('#export-preview .error')).toMatch(/x range: .*no range/);
    await user.page.type('#export-x', '00');
    const svg = String(await user.download('#export-svg'));
    expect(svg).toMatch(/width="85mm"/);
    expect(descriptionsIn(svg).length).toBeLessThan(await user.count('#figures desc'));
    expect((await user.download('#export-png')).readUInt32BE(16)).toBeCloseTo((85 / 25.4) * 600, -1);
    await user.page.click('#export .close');
  });

  it('and offers them as NPZ and SVG', async () => {
    expect(Object.keys(unzipSync(await user.download('#save-npz')))).toContain('populations.npy');
    const parse = (svg) =>
      new DOMParser().parseFromString(svg, 'image/svg+xml').querySelector('parsererror, desc').tagName;
    expect(await user.page.evaluate(parse, String(await user.download('#save-svg')))).toBe('desc');
  });
});

describe('runs', () => {
  it('can be overlaid: HEOM against Redfield', async () => {
    await user.page.click('#show-7');
    await user.page.click('#overlay-2');
    expect(await user.text('[data-figure=populations]')).toMatch(/site 1site 2run 7: redfield.*run 2: HEOM/s);
    expect(await user.count('[data-figure=populations] path[stroke-dasharray="6 4"]')).toBe(3);
    await user.page.click('#overlay-2');
  });

  it('of 100,000 ADOs grow live, leave the page responsive, and keep their curves at Stop', async () => {
    await user.write(LARGE);
    await user.until('#plan', /ADOs100,947/);
    await user.page.click('#run');
    await user.until('#results[data-state=running] [data-figure=populations]');
    const curve = () => user.page.$eval('[data-figure=populations] svg', ({ innerHTML }) => innerHTML);
    const first = await curve();
    await expect.poll(curve, { timeout: 100_000 }).not.toBe(first);
    await user.until('#remaining', /remaining/);
    await user.page.type('#field-temperature', '0');
    expect(JSON.parse(await user.job()).temperature).not.toBe(300);
    await user.page.click('#stop');
    await user.until('#results[data-state=stopped]');
    const { time, populations, job, run } = await user.result();
    expect([job.temperature, run.ados, run.converged]).toEqual([300, 100_947, false]);
    expect(time.at(-1)).toBeGreaterThan(0);
    expect(populations.at(-1).reduce((a, b) => a + b)).toBeCloseTo(1, 9);
    expect(await user.text('#report .warning')).toMatch(/stopped/);
  });

  it('of a sweep keep the points that were done at Stop', async () => {
    await user.write({ ...LARGE, sweep: { 'hierarchy.depth': [0, 17] }, time: { end: 200_000, output_step: 2000 } });
    await user.page.click('#run');
    await user.until('#stage', /point 2 of 2/);
    await user.page.keyboard.press('Escape');
    await user.until('#results[data-state=stopped]');
    expect((await user.result()).sweep.points.map(({ run }) => run?.ados)).toEqual([1, undefined]);
  });

  it('that diverge say so, and offer no result', async () => {
    await user.write({ ...JOBS.dynamics, time: { end: 5000, output_step: 100, step: 100 } });
    await user.run();
    expect(await user.text('#report .error')).toMatch(/diverged/);
    expect(await user.count('#save-json')).toBe(0);
  });
});

describe('a run of hours', () => {
  it('starts only once the user has agreed', async () => {
    const tabs = await user.count('.tab');
    await user.write({ ...LARGE, time: { end: 2e8, output_step: 2e6 } });
    await user.page.click('#run');
    await user.until('#confirm[open]', /would take about [\d.]+ (h|days)/);
    await user.page.keyboard.press('Escape');
    await user.until('#run:enabled');
    expect(await user.count('.tab')).toBe(tabs);
  });

  it('and so does one beyond the memory', async () => {
    await user.write({ ...LARGE, hierarchy: { depth: 80 } });
    await user.page.click('#run');
    await user.until('#confirm[open]', /needs about .*GB/);
    await user.page.click('#confirm-run');
    await user.until('#run:enabled');
    expect(await user.text('#report .error')).toMatch(/ADOs/);
  });
});

describe('the editor', () => {
  it('completes keys and values from the schema', async () => {
    await user.write('units: natural\ntask: ');
    for (const [typed, offered] of [
      ['{ type: gm', /^gme/],
      [', proj', /^projector/],
      ['pop', /^populations/],
    ]) {
      await user.page.keyboard.type(typed);
      await user.until('.cm-tooltip-autocomplete [aria-selected]', offered);
      await user.page.click('.cm-tooltip-autocomplete [aria-selected]');
    }
    expect(await user.job()).toBe('units: natural\ntask: { type: gme, projector: populations');
  });
});

describe('a bad job', () => {
  const text = shippedExamples().find(({ name }) => name === 'fmo').text;
  const lineOf = (word) => text.split('\n').findIndex((line) => line.includes(word)) + 1;

  it.each([
    ['site: 1', 'site: 0', /initial\.site/],
    ['reorganization', 'reorganisaton', /reorganization/],
    ['temperature: 300', 'temperature: 300: 2', /not valid YAML/],
    ['preset: fmo', 'hamiltonian: { file: h.csv }', /h\.csv.*Drop it/],
  ])('with %s turned into %s is shown at its line', async (good, bad, message) => {
    await user.write(text.replace(good, bad));
    await user.until('#job-error', message);
    expect(await user.text('#job-error button')).toBe(`Line ${lineOf(good)}`);
    const marked = await user.page.$$eval('.cm-lintRange-error', (parts) =>
      parts.map((part) => part.textContent).join(''),
    );
    expect(marked).toMatch(/\w: \S/);
    expect(text.replace(good, bad).split('\n')[lineOf(good) - 1]).toContain(marked);
  });

  it('does not run, and leaves the earlier runs', async () => {
    const tabs = await user.count('.tab');
    await user.run();
    expect(await user.count('.tab')).toBe(tabs);
    expect(await user.text('#job-error')).toMatch(/h\.csv/);
  });
});

describe('dropped files', () => {
  it('become the job, its Hamiltonian and its density', async () => {
    await user.drop({ 'mine.json': JSON.stringify({ ...JOBS.redfield, title: 'Mine' }) });
    await user.until('#job-title', /Mine/);
    await user.drop({ 'my H.csv': '0;50;0\n50;100;20\n0;20;200\n' });
    await user.until('#notice', /my H.csv is now the Hamiltonian/);
    await user.drop({ 'j.dat': '0 0\n50 20\n100 25\n200 10\n400 0\n' });
    await user.until('#notice', /j.dat is now the spectral density/);
    await user.run();
    const { job } = await user.result();
    expect(job.system.hamiltonian[1]).toEqual([50, 100, 20]);
    expect(job.baths[0].spectral_density.points).toHaveLength(5);
  });
});

describe('a link', () => {
  const linkTo = (text) => `${server.url}#job=${deflateSync(text).toString('base64url')}`;

  async function visit(url, look) {
    const visitor = await Driver.open(await browser.createBrowserContext(), url);
    await look(visitor).finally(() => visitor.close());
  }

  it('carries the job and its files, and starts nothing', async () => {
    const [text, { populations }] = [await user.job(), await user.result()];
    await user.page.click('#copy-link');
    await user.until('#notice', /carries the job/);
    await visit(await user.page.evaluate(() => location.href), async (visitor) => {
      expect(await visitor.job()).toBe(text);
      expect(await visitor.count('#results[data-state=preview] #runs[hidden]')).toBe(1);
      await visitor.run();
      expect(distance((await visitor.result()).populations, populations)).toBe(0);
    });
  });

  it('keeps its text as text', async () => {
    const title = '<img src=x onerror="document.title=1"></text><script>document.title=1</script>';
    const job = { ...SWEEP, title, sweep: { [title]: { keys: ['temperature'], values: [200, 300] } } };
    await visit(linkTo(JSON.stringify({ text: JSON.stringify(job), files: { [title]: '' } })), async (visitor) => {
      expect(await visitor.text('#job-title')).toBe(title);
      await visitor.run();
      expect(await visitor.count('main img, main script')).toBe(0);
      expect(String(await visitor.download('#save-svg'))).toMatch(/^(?!.*<(img|script)).*&lt;img/s);
    });
  });

  it.each([
    ['cut short', () => linkTo(JSON.stringify({ text: 'title: cut', files: {} })).slice(0, -9), /damaged/],
    ['too large', () => linkTo(' '.repeat(2e7)), /over the limit/],
  ])('that is %s is refused, and the job stays', async (_, link, message) => {
    const text = await user.job();
    await user.page.evaluate((address) => location.assign(address), link());
    await user.until('#notice', message);
    expect(await user.job()).toBe(text);
  });
});

describe('the gallery', () => {
  it('has every example, and gives back an edited job', async () => {
    await user.write('title: My edits');
    await user.page.click('#open-gallery');
    await user.until('#gallery[open]');
    expect(await user.count('.cards > .card')).toBe(shippedExamples().length);
    await user.page.click('#example-heat-current');
    await user.checked();
    expect(await user.text('#plan')).toMatch(/ADOs/);
    await user.page.click('#notice button');
    expect(await user.job()).toBe('title: My edits');
  });
});

describe('on a phone, in the dark', () => {
  it('nothing overflows, and the figures follow', async () => {
    await user.page.click('#show-3');
    await user.page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
    await user.page.setViewport({ width: 340, height: 640 });
    await user.until('#figures svg[width="324"] rect[fill="#171b21"]');
    expect(await user.page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
  });
});
