import { setTabMemory, tabMemory } from './tab-memory.js';

/** How long the page waits for its service worker before it starts on one thread. */
const PATIENCE_MS = 5000;

/**
 * Installs the service worker. On a host without the headers that threads need, the page must then be loaded once more,
 * through that worker. Returns true if it is being reloaded, and so should not start.
 */
export async function reloadsForThreads(): Promise<boolean> {
  const hasTried = tabMemory('reloaded') !== undefined;
  setTabMemory('reloaded', undefined);
  if (!location.protocol.startsWith('http')) return false;
  const installed = install().then(
    () => true,
    () => false,
  );
  // A page in a frame is isolated only if the page around it is.
  if (crossOriginIsolated || hasTried || window !== window.top) return false;
  const isReady = await Promise.race([installed, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, false))]);
  if (!isReady) return false;
  setTabMemory('reloaded', 'yes');
  // Without that note, a browser that ignores the headers would reload for ever.
  if (!tabMemory('reloaded')) return false;
  location.reload();
  return true;
}

async function install(): Promise<void> {
  await navigator.serviceWorker.register('service-worker.js');
  await navigator.serviceWorker.ready;
}
