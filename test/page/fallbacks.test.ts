import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { launchChromium } from '../../scripts/chromium.mjs';
import { run } from '../../src/node/index.js';
import { rhoDistance } from '../support/jobs.js';
import { startServe, startStaticHost } from '../support/serve.js';
import { Driver } from './driver.js';
import { JOBS, LARGE, THREADED } from './jobs.js';

const PAGE = new URL('../../dist/page/', import.meta.url);
const JOB = { ...JOBS.dynamics, time: { end: 40, output_step: 10 } };
let server: Awaited<ReturnType<typeof startServe>>;

beforeAll(async () => {
  server = await startServe();
});
afterAll(() => server.stop());

function inChromium(options) {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  beforeAll(async () => {
    browser = await launchChromium(options);
  });
  afterAll(() => browser.close());
  return async (url, look, prepare) => {
    const user = await Driver.open(browser, url, prepare);
    await user.until('#devices', /./);
    await look(user).finally(() => user.close());
  };
}

async function expectRun(user, job, backend, error) {
  await user.write(job);
  await user.run();
  const result = await user.result();
  expect(result.run.backend).toBe(backend);
  expect(rhoDistance(result, await run(job, { backend: 'cpu' }))).toBeLessThan(error);
  return result.run;
}

/** Gives the page's workers a WebGL whose renderer has the name of real hardware. */
function disguiseSoftwareAsHardware(page) {
  return page.evaluateOnNewDocument(() => {
    const disguise = `{ const { prototype } = WebGL2RenderingContext, { getParameter } = prototype;
      prototype.getParameter = function (key) { return key === 0x9246 ? 'Mock GPU' : getParameter.call(this, key); }; }`;
    globalThis.Blob = class extends Blob {
      constructor(parts, options) {
        super(options?.type === 'text/javascript' ? [disguise, ...parts] : parts, options);
      }
    };
  });
}

describe('with WebGPU on a software adapter', () => {
  const visit = inChromium({});

  it('the page says so, and uses it only when asked', () =>
    visit(server.url, async (user) => {
      expect(await user.text('#devices')).toMatch(/only a software adapter/);
      await user.write(LARGE);
      await user.until('#plan', /100,947.*DeviceProcessor/);
      await user.page.select('#backend', 'webgpu');
      await expectRun(user, JOB, 'webgpu', 2e-5);
    }));
});

describe('without WebGPU', () => {
  const visit = inChromium({ webgpu: false });

  it('WebGL2 on a hardware GPU is offered', () =>
    visit(
      server.url,
      async (user) => {
        expect(await user.text('#devices')).toMatch(/no WebGPU, so large jobs may run in WebGL2 on Mock GPU/);
        await user.page.select('#backend', 'webgl');
        await user.write(LARGE);
        await user.until('#plan', /100,947.*DeviceWebGL2/);
        await expectRun(user, JOB, 'webgl', 2e-5);
      },
      disguiseSoftwareAsHardware,
    ));

  it('and to threads when WebGL2 is only software', () =>
    visit(server.url, async (user) => {
      const threads = await user.page.evaluate(() => crossOriginIsolated && navigator.hardwareConcurrency);
      const said = threads > 1 ? `${threads} threads` : 'one thread';
      expect(await user.text('#devices')).toBe(`This browser has no WebGPU, so jobs run in WebAssembly on ${said}.`);
      expect((await expectRun(user, THREADED, 'cpu', 1e-10)).device).toMatch(threads > 1 ? /\d+ threads/ : /1 thread/);
    }));
});

describe('with no GPU at all', () => {
  const visit = inChromium({ webgpu: false, webgl: false });

  it('a plain host gives threads, under any path, and is not needed again once the page has loaded', async () => {
    const host = await startStaticHost(fileURLToPath(PAGE), '/group/tools/');
    await visit(`${host.url}#example=heat-current`, async (user) => {
      host.stop();
      await user.page.reload();
      await user.checked();
      expect(await user.text('#field-task')).toBe('steady-state');
      const threads = await user.page.evaluate(() => crossOriginIsolated && navigator.hardwareConcurrency);
      expect(threads).toBeGreaterThan(0);
      await user.until('#devices', /no WebGPU/);
      expect(await user.count('#backend option:disabled')).toBe(2);
      expect((await expectRun(user, THREADED, 'cpu', 1e-10)).device).toMatch(threads > 1 ? /\d+ threads/ : /1 thread/);
      await user.page.goto(await user.page.$eval('#manual', ({ href }) => href));
      expect(await user.count('section[id="tasks/gme"] table')).toBeGreaterThan(0);
      const isBroken = (links) =>
        links.map(({ hash }) => decodeURIComponent(hash.slice(1))).filter((id) => !document.getElementById(id));
      expect(await user.page.$$eval('a[href^="#"]', isBroken)).toEqual([]);
    }).finally(host.stop);
  });

  it('the page runs straight from a disk, and so does the benchmark until it is stopped', () =>
    visit(new URL('index.html', PAGE).href, async (user) => {
      await expectRun(user, JOB, 'cpu', 1e-10);
      expect(await user.text('#devices')).toMatch(/one thread, since the page is not cross-origin isolated/);
      await user.page.click('#open-benchmark');
      await user.page.click('#benchmark-start');
      await user.until('#benchmark-tables td', /FMO/);
      await user.page.click('#benchmark-stop');
      await user.until('#benchmark-status', /Stopped/);
    }));
});
