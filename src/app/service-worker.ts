// Serves the page's files with the two headers that threads need, which a plain static host does not send, and from a
// cache when the host cannot be reached. The host comes first, so a new release is never hidden behind an old one.

interface LifeEvent {
  waitUntil(work: Promise<unknown>): void;
}

interface ServiceWorkerScope {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  oninstall(event: LifeEvent): void;
  onactivate(event: LifeEvent): void;
  onfetch(event: { request: Request; respondWith(response: Promise<Response>): void }): void;
}

const worker = self as unknown as ServiceWorkerScope;
const { scope } = worker.registration;
const PREFIX = `webheom ${scope} `;
const CACHE = PREFIX + WEBHEOM_PAGE.version;

async function cacheFiles(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(WEBHEOM_PAGE.files.map((name) => new Request(name, { cache: 'no-cache' })));
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
}

async function answer(request: Request, name: string): Promise<Response> {
  const fetched = await fetch(request).catch(() => undefined);
  const cached = fetched && fetched.status < 500 ? undefined : await caches.match(name, { ignoreVary: true });
  const response = cached ?? fetched ?? Response.error();
  // A redirection or a failure, whose headers cannot be read.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set('Cross-Origin-Opener-Policy', 'same-origin');
  headers.set('Cross-Origin-Embedder-Policy', 'require-corp');
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

// Without room for the cache, the headers are still worth having.
worker.oninstall = (event) =>
  event.waitUntil(
    cacheFiles().then(
      () => worker.skipWaiting(),
      () => worker.skipWaiting(),
    ),
  );
worker.onactivate = (event) => event.waitUntil(worker.clients.claim());
worker.onfetch = (event) => {
  const { method, url } = event.request;
  const name = url.split(/[?#]/)[0].slice(scope.length) || 'index.html';
  if (method === 'GET' && url.startsWith(scope) && WEBHEOM_PAGE.files.includes(name))
    event.respondWith(answer(event.request, name));
};
