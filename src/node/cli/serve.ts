import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import type { Command } from 'commander';
import { describeError, InputError, RunError } from '../../errors.js';
import { packaged } from '../package-folder.js';
import { wholeNumber } from './engine-options.js';
import { say } from './status.js';

const LOOPBACK = '127.0.0.1';
const DEFAULT_PORT = 8642;

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const HEADERS = {
  // These two make the page cross-origin isolated, without which its threads cannot share memory.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('serve the page, to this machine only')
    .option('-p, --port <n>', `the port; 0 for any (default: ${DEFAULT_PORT} if it is free)`, wholeNumber(0, 65535))
    .action(({ port }: { port?: number }) => serve(port));
}

async function serve(port: number | undefined): Promise<void> {
  const folder = packaged('dist/page');
  if (!existsSync(join(folder, 'index.html'))) throw new RunError('The page is not built. Run npm run build.');
  const server = createServer((request, response) => void respond(folder, request, response));
  await listen(server, port ?? DEFAULT_PORT).catch((error) =>
    port === undefined ? listen(server, 0) : Promise.reject(error),
  );
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close().closeAllConnections());
  say(`The page is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/ until you press Ctrl-C.`);
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'EADDRINUSE' ? 'it is in use' : describeError(error);
    throw new InputError('--port', `cannot listen on port ${port}: ${reason}`, 'Choose another, or leave --port out');
  });
}

/** A request picks from the folder's list of plain files. No path is ever made from it, and no link is followed. */
async function respond(folder: string, { method, url = '' }: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = (status: number, body: string | Buffer, type = 'text/plain; charset=utf-8') => {
    response
      .writeHead(status, { ...HEADERS, 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) })
      .end(body);
  };
  if (method !== 'GET' && method !== 'HEAD') {
    response.setHeader('Allow', 'GET, HEAD');
    return send(405, 'Only GET and HEAD are served.\n');
  }
  const [path] = url.split('?');
  const wanted = path === '/' ? '/index.html' : path;
  try {
    const file = readdirSync(folder, { withFileTypes: true }).find(
      (entry) => entry.isFile() && wanted === `/${entry.name}`,
    );
    if (file) send(200, await readFile(join(folder, file.name)), MEDIA_TYPES[extname(file.name)]);
    else send(404, 'There is no such file.\n');
  } catch {
    send(500, 'The page cannot be read.\n');
  }
}
