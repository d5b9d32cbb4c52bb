import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BUILT_CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

/** Starts `webheom serve` on a free port. `stop` resolves to its exit status. */
export async function startServe([program, ...words] = [process.execPath, BUILT_CLI], cwd = '.') {
  // In a group of its own, so that the signal also reaches a server that npx has started.
  const child = spawn(program, [...words, 'serve', '--port', '0'], { cwd, detached: true });
  const exited = once(child, 'exit');
  let said = '';
  const url = await new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => {
      said += text;
      const address = /http:\S+\//.exec(said);
      if (address) resolve(address[0]);
    });
    exited.then(() => reject(new Error(`webheom serve ended: ${said}`)));
  });
  const stop = async () => {
    process.kill(-child.pid, 'SIGINT');
    return (await exited)[0];
  };
  return { url, stop };
}

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/** An ordinary static host, with no special headers, that has `folder` at the path `base`. */
export async function startStaticHost(folder, base = '/') {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const name = pathname.slice(base.length) || 'index.html';
    const body = pathname.startsWith(base) && (await readFile(join(folder, name)).catch(() => undefined));
    response.writeHead(body ? 200 : 404, { 'Content-Type': TYPES[extname(name)] ?? 'text/plain' }).end(body || '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}${base}`, stop: () => server.close().closeAllConnections() };
}
