import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../scripts/chromium.mjs';
import { startServe } from '../support/serve.js';
import { Driver } from './driver.js';
import { JOBS } from './jobs.js';

test('a slider moves one map through the waiting times, from the keyboard', async () => {
  const [server, browser] = await Promise.all([startServe(), launchChromium({ webgpu: false, webgl: false })]);
  onTestFinished(() => Promise.all([browser.close(), server.stop()]));
  const user = await Driver.open(browser, server.url);
  const job = JOBS['2d-spectrum'];
  await user.write({ ...job, task: { ...job.task, waiting_times: [0, 50, 300] } });
  await user.run();
  await user.until('.slides [data-figure=absorptive-0]');
  await user.page.focus('.slides input');
  for (const _ of [1, 2]) await user.page.keyboard.press('ArrowRight');
  expect(await user.text('.slides output')).toBe('300 fs');
  expect(await user.text('.slides figure')).toMatch(/Absorptive spectrum at t₂ = 300 fs/);
  expect(await user.count('[data-figure^=absorptive]')).toBe(1);
  await user.close();
});
