// Calls a module's exports in headless Chromium, or another browser, on a cross-origin isolated page served from loopback.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { bundle } from './bundle.mjs';
import { launchChromium } from './chromium.mjs';

const ISOLATION = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
const WORKER = `onmessage = ({ data: [name, values] }) => import('/module.js')
  .then((exports) => exports[name](...values))
  .then((value) => postMessage({ value }), (error) => postMessage({ error: error.stack ?? String(error) }));`;

/**
 * Arguments and results must be JSON. Calls must not overlap.
 * @param {string} entry the module, by its path from the project's root
 * @param {Parameters<typeof launchChromium>[0]} [options]
 */
export function openInChromium(entry, options) {
  return openInBrowser(entry, () => launchChromium(options));
}

/** The same in the browser that `launch` starts. */
export async function openInBrowser(entry, launch) {
  const scripts = { '/module.js': readFileSync(await bundle(entry, 'browser')), '/worker.js': WORKER };
  const browser = await launch();
  const server = createServer(({ url }, response) => {
    response.writeHead(200, { ...ISOLATION, 'content-type': url in scripts ? 'text/javascript' : 'text/html' });
    response.end(scripts[url] ?? '<!doctype html>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = await browser.newPage();
  const errors = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);

  return {
    page,
    /** What the console has shown as errors. */
    errors,
    call: (name, ...values) => page.evaluate(callOnPage, name, values),
    callInWorker: (name, ...values) => page.evaluate(callInWorker, name, values),
    async close() {
      await browser.close();
      server.close();
    },
  };
}

// As text, because a test runner rewrites import() in the functions that it loads.
const callOnPage = new Function('name', 'values', "return import('/module.js').then((all) => all[name](...values))");

function callInWorker(name, values) {
  globalThis.worker ??= new Worker('/worker.js', { type: 'module' });
  return new Promise((resolve, reject) => {
    globalThis.worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.value));
    globalThis.worker.onerror = ({ message }) => reject(new Error(message));
    globalThis.worker.postMessage([name, values]);
  });
}
