import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

/** A folder that lasts for one test, with the built command line working in it. */
export function workspace(prefix = 'webheom-', env = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const options = () => ({ cwd: folder, env: { ...process.env, ...env }, encoding: 'utf8' });
  const path = (name) => join(folder, name);
  return {
    path,
    write: (name, data) => writeFileSync(path(name), JSON.stringify(data)),
    read: (name) => JSON.parse(readFileSync(path(name), 'utf8')),
    webheom: (...args) => spawnSync(process.execPath, [CLI, ...args], options()),
    start: (...args) => spawn(process.execPath, [CLI, ...args], { ...options(), stdio: ['ignore', 'ignore', 'pipe'] }),
  };
}
