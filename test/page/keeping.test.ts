// What outlasts a reload, a crash and a choice of example.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { launchChromium } from '../../scripts/chromium.mjs';
import { run } from '../../src/node/index.js';
import { toNpz } from '../../src/output/npz.js';
import { distance } from '../support/jobs.js';
import { startServe } from '../support/serve.js';
import { Driver } from './driver.js';
import { JOBS, LARGE } from './jobs.js';

let server: Awaited<ReturnType<typeof startServe>>;
let browser: Awaited<ReturnType<typeof launchChromium>>;

beforeAll(async () => {
  [server, browser] = await Promise.all([startServe(), launchChromium({ webgpu: false, webgl: false })]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

/** A browser profile of its own, and a way to open tabs in it. */
async function profile() {
  const context = await browser.createBrowserContext();
  return (prepare?) => Driver.open(context, server.url, prepare);
}

async function reload(user) {
  await user.page.reload();
  await user.checked();
}

/** The kinds of record in the page's storage. A checkpoint counts once it holds a propagation that is under way. */
function storedKinds({ page }) {
  return page.evaluate(async () => {
    const answer = (request) =>
      new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
    const store = (await answer(indexedDB.open('webheom'))).transaction('records').objectStore('records');
    const [keys, values] = await Promise.all([answer(store.getAllKeys()), answer(store.getAll())]);
    return keys.flatMap(([kind], k) =>
      kind === 'checkpoint' && !values[k].entries.some(({ status }) => status === 'running') ? [] : kind,
    );
  });
}

it('jobs with their files, and results, outlast a reload, an example and the tab', async () => {
  const open = await profile();
  const user = await open();
  await user.write({ ...JOBS.redfield, title: 'Mine' });
  await user.drop({ 'h.csv': `# ${'large '.repeat(20_000)}\n0,50\n50,100\n` });
  await user.until('#notice', /is now the Hamiltonian/);
  await user.run();
  const [text, result] = [await user.job(), await user.result()];
  await reload(user);
  await user.until('#results[data-state=done] [data-figure=populations]');
  expect([await user.job(), await user.result()]).toEqual([text, result]);
  expect(await user.count('#job-error[hidden]')).toBe(1);

  await user.page.click('#open-gallery');
  await user.until('#gallery[open]');
  await user.page.click('#example-heat-current');
  await user.close();
  const later = await open();
  await later.page.click('#open-gallery');
  await later.until('#gallery[open] .own-job', /^Mine/);
  await later.page.click('.own-job .card');
  await later.until('#files', /h\.csv/);
  expect(await later.job()).toBe(text);
  await later.page.click('#show-1');
  await later.until('#results[data-state=done]');
  await later.page.click('#remove-run');
  await expect.poll(() => storedKinds(later)).not.toContain('run');
  await reload(later);
  await expect.poll(() => storedKinds(later)).toEqual(['files', 'job']);
  await later.close();
});

it('a run goes on by itself after a reload, and at a press of Resume after a crash', async () => {
  const open = await profile();
  const user = await open();
  const job = { ...LARGE, hierarchy: { depth: 12 } };
  await user.write(job);
  await user.page.click('#run');
  await expect.poll(() => storedKinds(user), { timeout: 100_000 }).toContain('checkpoint');
  await reload(user);
  await user.until('#results[data-state=running] #report', /Resuming from its checkpoint/);
  const other = await open();
  expect(await other.count('#show-1')).toBe(0);
  await other.close();

  const crashed = new Promise((resolve) => user.page.once('error', resolve));
  (await user.page.createCDPSession()).send('Page.crash').catch(() => {});
  await crashed;
  await user.page.close();
  const later = await open();
  await later.until('#results[data-state=interrupted]');
  await later.page.click('#resume-run');
  await later.until('#results[data-state=running] [data-figure=populations]');
  await later.page.click('#stop');
  await later.until('#results[data-state=stopped] #report', /Reused/);
  const { populations } = await later.result();
  const direct = await run({ ...job, time: { end: 50, output_step: 5 } }, { threads: 1 });
  expect(distance(populations.slice(0, 11), direct.populations)).toBeLessThan(1e-8);
  await later.close();
});

it('saved results open with their figures and their job, from JSON and NPZ', async () => {
  const user = await (await profile())();
  const [dynamics, gme] = [await run(JOBS.dynamics), await run(JOBS.gme)];
  await user.drop({ 'map.npz': toNpz(gme), 'dimer.json': JSON.stringify(dynamics) });
  await user.until('#notice', /Opened dimer.json/);
  expect(await user.count('#results[data-state=done] [data-figure=populations]')).toBe(1);
  expect(JSON.parse(await user.job())).toEqual(dynamics.job);
  await reload(user);
  await user.page.click('#show-1');
  await user.until('#results[data-state=done]');
  expect(await user.text('#show-1')).toBe('1 · map.npz');
  expect((await user.result()).kernel).toEqual(gme.kernel);
  await user.drop({ 'changed.json': JSON.stringify({ ...dynamics, populations: undefined }) });
  await user.until('#notice', /changed.json: the result is incomplete/);
  await user.close();
});

it('a browser that stores nothing still runs jobs, and warns', async () => {
  const refuse = () =>
    Object.defineProperty(globalThis, 'indexedDB', {
      get() {
        throw new DOMException('denied', 'SecurityError');
      },
    });
  const user = await (await profile())((page) => page.evaluateOnNewDocument(refuse));
  await user.write(JOBS.dynamics);
  await user.run();
  expect(await user.text('#report .warning')).toMatch(/would not store this run/);
  expect(await user.page.evaluate(() => dispatchEvent(new Event('beforeunload', { cancelable: true })))).toBe(false);
  await user.close();
});
