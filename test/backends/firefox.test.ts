// The backend suite on a second compiler and driver. Where Firefox is missing it is skipped, unless CI requires it.
import { afterAll, describe, expect, test } from 'vitest';
import { findFirefox, launchFirefox } from '../../scripts/firefox.mjs';
import { openInBrowser } from '../../scripts/in-chromium.mjs';
import { testBackend, testKernels } from './suite.js';

const wanted = Boolean(process.env.WEBHEOM_REQUIRE_FIREFOX || findFirefox());
const firefox = wanted ? await openInBrowser('test/backends/host-browser.ts', launchFirefox) : undefined;
afterAll(() => firefox?.close());

describe.runIf(wanted)('Firefox', () => {
  const host = (...message) => firefox.call(...message);

  describe.each(['cpu', 'webgpu'])('%s', (backend) => testBackend(backend, host));
  testKernels(host);

  test('showed no error', () => expect(firefox.errors).toEqual([]));
});
