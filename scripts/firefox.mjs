// Headless Firefox for the tests: a second compiler of WGSL (naga) on a second driver (Mesa's lavapipe, if installed).
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';

const DRIVERS = '/usr/share/vulkan/icd.d';

/** No name is ever looked up, so only loopback addresses can be reached. */
const LOOPBACK_ONLY = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'browser.region.update.enabled': false,
  'browser.region.network.url': '',
  'app.normandy.enabled': false,
  'dom.push.connection.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'toolkit.telemetry.enabled': false,
};
const WEBGPU = { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true };

/** The executable in `FIREFOX_PATH`, or else an installed one. */
export function findFirefox() {
  const { FIREFOX_PATH, PATH = '' } = process.env;
  const installed = PATH.split(delimiter).flatMap((folder) =>
    ['firefox-esr', 'firefox'].map((name) => join(folder, name)),
  );
  return FIREFOX_PATH ?? installed.find((path) => existsSync(path));
}

export function launchFirefox() {
  const executablePath = findFirefox();
  if (!executablePath) throw new Error('Firefox was not found. Install firefox-esr, or set FIREFOX_PATH.');
  const lavapipe = existsSync(DRIVERS) && readdirSync(DRIVERS).find((name) => name.startsWith('lvp_icd'));
  return puppeteer.launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { ...LOOPBACK_ONLY, ...WEBGPU },
    env: {
      ...(lavapipe && { VK_ICD_FILENAMES: join(DRIVERS, lavapipe) }),
      ...process.env,
      MOZ_CRASHREPORTER_DISABLE: '1',
    },
    timeout: 120_000,
    protocolTimeout: 1_800_000,
  });
}
