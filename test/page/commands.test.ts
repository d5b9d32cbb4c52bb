import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { shippedExamples } from '../../src/node/examples.js';
import { BUILT_CLI, startServe } from '../support/serve.js';

const folder = mkdtempSync(join(tmpdir(), 'webheom-example-'));
const webheom = (...words) => spawnSync(process.execPath, [BUILT_CLI, ...words], { cwd: folder, encoding: 'utf8' });
afterAll(() => rmSync(folder, { recursive: true }));

describe('webheom serve', () => {
  let server: Awaited<ReturnType<typeof startServe>>;
  beforeAll(async () => {
    server = await startServe();
  });
  afterAll(async () => expect(await server.stop()).toBe(0));

  /** Unlike fetch, this sends the path as it is written. */
  async function ask(path, method = 'GET') {
    const [response] = await once(request(server.url, { path, method }).end(), 'response');
    return response.resume();
  }

  it('serves the page on loopback, cross-origin isolated', async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect((await ask('/?from=mail')).headers).toMatchObject({
      'content-type': 'text/html; charset=utf-8',
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
  });

  it.each(['/../cli.js', '/%2e%2e/cli.js', '/..%2fcli.js', '/..\\cli.js', '//cli.js', '/%', '/main.js%00', '/..'])(
    'has nothing at %s',
    async (path) => expect((await ask(path)).statusCode).toBe(404),
  );

  it('takes no uploads', async () => expect((await ask('/main.js', 'PUT')).statusCode).toBe(405));

  it('refuses a port that is in use, or is none', () => {
    const { status, stderr } = webheom('serve', '--port', new URL(server.url).port);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/in use/)]);
    expect(webheom('serve', '--port', '70000').status).toBe(2);
  });
});

describe('webheom example', () => {
  const examples = shippedExamples();

  it('lists every job by its title', () => {
    const { stdout } = webheom('example');
    for (const { title } of examples) expect(stdout).toContain(title);
  });

  it('writes one out, and replaces an edited file only when forced', () => {
    const path = join(folder, 'fmo.yaml');
    expect(webheom('example', 'fmo').status).toBe(0);
    writeFileSync(path, 'mine');
    expect(webheom('example', 'fmo').status).toBe(2);
    expect(readFileSync(path, 'utf8')).toBe('mine');
    expect(webheom('example', 'fmo', '--force').status).toBe(0);
    expect(readFileSync(path, 'utf8')).toBe(examples.find(({ name }) => name === 'fmo').text);
  });

  it('writes the data that a job needs beside it', () => {
    const { name, files } = examples.find((example) => Object.keys(example.files).length > 0);
    expect(webheom('example', name).status).toBe(0);
    expect(readdirSync(join(folder, 'data')).map((file) => `data/${file}`)).toEqual(Object.keys(files));
    expect(webheom('plan', `${name}.yaml`).status).toBe(0);
  });

  it('suggests a name for a misspelt one', () => {
    const { status, stderr } = webheom('example', 'fom');
    expect(status).toBe(2);
    expect(stderr).toMatch(/webheom example for the list/);
    expect(webheom('example', 'heat-curent').stderr).toMatch(/Did you mean heat-current/);
  });
});
